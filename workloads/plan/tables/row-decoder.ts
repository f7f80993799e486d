import type { Header } from '../../../lib/kafka/port.ts';
import type { Decoder } from '../../formats/format.ts';

/** Decodes a row from its stored bytes alone, long after its record is gone. */
export interface RowDecoder {
  toStore(value: Buffer, headers: readonly Header[]): Buffer;
  decode(stored: Buffer): ReturnType<Decoder['decode']>;
}

type StoredHeader = [name: string, latin1: string | null];

/** If a format reads headers, such as the code page of a copybook's record, a line with those precedes the value. */
export function rowDecoder(decoder: Decoder): RowDecoder {
  if (!decoder.readsHeader) return { toStore: (value) => value, decode: (stored) => decoder.decode(stored, []) };
  return {
    toStore(value, headers) {
      const kept = headers
        .filter(([name]) => decoder.readsHeader?.(name))
        .map(([name, bytes]): StoredHeader => [name, bytes && bytes.toString('latin1')]);
      return Buffer.concat([Buffer.from(`${JSON.stringify(kept)}\n`), value]);
    },
    decode(stored) {
      const end = stored.indexOf('\n');
      const kept = JSON.parse(stored.toString('utf8', 0, end)) as StoredHeader[];
      const headers = kept.map(([name, text]): Header => [name, text === null ? null : Buffer.from(text, 'latin1')]);
      return decoder.decode(stored.subarray(end + 1), headers);
    },
  };
}
