// Reads and writes records by a copybook, with values as JSON and bytes as hex.
import type { CopybookSettings } from '../../crds/copybook.ts';
import type { Header } from '../../lib/kafka/port.ts';
import { charsetOf } from '../../workloads/formats/copybook/charset.ts';
import { readCopybook } from '../../workloads/formats/copybook/copybook.ts';
import { copybookDecoder } from '../../workloads/formats/copybook/decoder.ts';
import { copybookEncoder } from '../../workloads/formats/copybook/encoder.ts';
import { textHeaders } from '../../workloads/formats/headers.ts';
import { parseValue } from '../../workloads/formats/json/parser.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';

/** The hex of a text in a code page. */
export const hexOf = (text: string, ccsid = 37): string => charsetOf(ccsid)!.encode(text)!.toString('hex');

export const mqHeaders = (format: string, ccsid: number | string, encoding?: number | string): Header[] =>
  textHeaders({ 'mq.format': format, 'mq.ccsid': ccsid, 'mq.encoding': encoding });

/** `read` and `write` give a refusal as its reason and message. */
export function recordsOf(schema: string, settings: CopybookSettings = {}) {
  const copybook = readCopybook({ field: 'input', schema, copybook: settings });
  const decoder = copybookDecoder(copybook);
  const encoder = () => copybookEncoder(copybook);
  return {
    decoder,
    encoder,
    read(hex: string, headers: Header[] = []): string {
      const result = decoder.decode(Buffer.from(hex.replaceAll(' ', ''), 'hex'), headers);
      return result.outcome === 'read' ? writeValue(result.value) : `${result.reason}: ${result.message}`;
    },
    write(json: string): string {
      const result = encoder().encode(parseValue(json, 100));
      return Buffer.isBuffer(result) ? result.toString('hex') : `${result.reason}: ${result.message}`;
    },
  };
}
