// Confluent's wire format: a zero byte, the schema's id in four bytes, and the data.
import { refuse, type Refusal } from './refusal.ts';

export const prefixBytes = 5;

export function schemaIdPrefix(id: number): Buffer {
  const prefix = Buffer.alloc(prefixBytes);
  prefix.writeUInt32BE(id, 1);
  return prefix;
}

/** Returns nothing if the value has no prefix. */
export function schemaIdOf(bytes: Uint8Array): number | undefined {
  if (bytes[0] !== 0 || bytes.length < prefixBytes) return undefined;
  let id = 0;
  for (let at = 1; at < prefixBytes; at++) id = id * 256 + (bytes[at] ?? 0);
  return id;
}

export const unknownSchema = (id: number): Refusal =>
  refuse('UnreadableBody', `the registry has no schema with the id ${id}`);
