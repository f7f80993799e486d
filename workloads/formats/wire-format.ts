// Confluent's wire format: a zero byte, the schema's id in four bytes, and the data.
import type { Type } from 'avsc';
import { readDocument } from './document.ts';
import type { ReadJson } from './json.ts';
import { refuse, type Refusal } from './refusal.ts';
import type { Schema, Schemas } from './schemas.ts';

const prefixBytes = 5;
const avroType = async (schema: Schema): Promise<Type> => (await import('./avro.ts')).avroType(schema);

export function schemaIdPrefix(id: number): Buffer {
  const prefix = Buffer.alloc(prefixBytes);
  prefix.writeUInt32BE(id, 1);
  return prefix;
}

export const isRegistered = (bytes: Buffer): boolean => bytes[0] === 0 && bytes.length >= prefixBytes;

/** Rejects if the registry is unavailable, because that is no reason to dead-letter the value. */
export async function decodeRegistered(bytes: Buffer, schemas: Schemas | undefined): Promise<ReadJson | Refusal> {
  if (!schemas) return refuse('UnreadableBody', 'the value names a schema, and the spec has no output.registry');
  const id = bytes.readUInt32BE(1);
  const schema = await schemas.byId(id);
  if (!schema) return refuse('UnreadableBody', `the registry has no schema with the id ${id}`);
  const data = bytes.subarray(prefixBytes);
  if (schema.schemaType === 'JSON') return readDocument(data);
  try {
    return { outcome: 'read', json: (await avroType(schema)).fromBuffer(data) };
  } catch {
    return refuse('UnreadableBody', `the value is not Avro by the schema with the id ${id}`);
  }
}
