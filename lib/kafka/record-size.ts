import { AT } from './batch-layout.ts';
import type { Content } from './port.ts';

const NAMES_KEPT = 256;
const names = new Map<string, Buffer>();

/** The same few header names recur in every record, and looking one up costs less than encoding it. */
export function encodedName(name: string): Buffer {
  let bytes = names.get(name);
  if (bytes === undefined) {
    if (names.size === NAMES_KEPT) names.clear();
    names.set(name, (bytes = Buffer.from(name)));
  }
  return bytes;
}

/** The size of a number that is not negative, as a zigzag varint. */
export function varintBytes(value: number): number {
  return value < 64 ? 1 : Math.ceil((33 - Math.clz32(value)) / 7);
}

function fieldBytes(field: Buffer | null): number {
  return field === null ? 1 : varintBytes(field.length) + field.length;
}

/** What a record's length prefix counts, when it is at `index` in a batch whose records share a timestamp. */
export function bodyBytes({ key, value, headers }: Content, index: number): number {
  let bytes = 2 + varintBytes(index) + fieldBytes(key) + fieldBytes(value) + varintBytes(headers.length);
  for (const header of headers) bytes += fieldBytes(encodedName(header[0])) + fieldBytes(header[1]);
  return bytes;
}

/** The size of a batch that holds this record alone, which is what a topic's limit applies to. */
export function recordBytes(content: Content): number {
  const body = bodyBytes(content, 0);
  return AT.records + varintBytes(body) + body;
}
