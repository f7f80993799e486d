import { Cursor } from './cursor.ts';
import type { Header, KafkaRecord, PackedRecord } from './port.ts';

const NO_HEADERS: readonly Header[] = Object.freeze([]);
const everyHeader = (): boolean => true;

/** What the records of one batch share. */
export interface RecordBytes {
  buffer: Buffer;
  /** The header names of the record that was unpacked last. */
  names: string[];
}

/** A place in a batch's bytes. Each field would cost a view of 100 bytes, more than the whole of this. */
export class StoredRecord implements PackedRecord {
  readonly offset: number;
  readonly timestamp: number;
  readonly #bytes: RecordBytes;
  readonly #keyAt: number;

  /** Takes the cursor from the key to the last header, so that damage shows now and `unpack` cannot fail. */
  constructor(bytes: RecordBytes, cursor: Cursor, offset: number, timestamp: number) {
    this.offset = offset;
    this.timestamp = timestamp;
    this.#bytes = bytes;
    this.#keyAt = cursor.at;
    cursor.skipField();
    cursor.skipField();
    for (let left = cursor.varint(); left > 0; left--) {
      cursor.skip(cursor.varint());
      cursor.skipField();
    }
  }

  unpack(wanted: (header: string) => boolean = everyHeader): KafkaRecord {
    const { buffer, names } = this.#bytes;
    const cursor = new Cursor(buffer, this.#keyAt);
    const key = cursor.field();
    const value = cursor.field();
    let headers: Header[] | undefined;
    for (let index = 0, count = cursor.varint(); index < count; index++) {
      const name = (names[index] = readName(cursor, names[index]));
      if (wanted(name)) (headers ??= []).push([name, cursor.field()]);
      else cursor.skipField();
    }
    return { offset: this.offset, timestamp: this.timestamp, key, value, headers: headers ?? NO_HEADERS };
  }
}

export const unpackAll = (records: readonly PackedRecord[]): KafkaRecord[] => records.map((one) => one.unpack());

/** Neighbouring records mostly have the same header names, and comparing is much cheaper than making a string. */
function readName(cursor: Cursor, likely = ''): string {
  const { buffer } = cursor;
  const length = cursor.varint();
  const start = cursor.skip(length);
  let same = length === likely.length;
  for (let index = 0; same && index < length; index++) {
    const code = likely.charCodeAt(index);
    same = code < 0x80 && code === buffer[start + index];
  }
  return same ? likely : buffer.toString('utf8', start, start + length);
}
