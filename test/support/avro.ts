// Lifeline's Avro format, with values as JSON text.
import { loadFormat } from '../../workloads/formats/formats.ts';
import { readValue } from '../../workloads/formats/json/read.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { schemaIdPrefix } from '../../workloads/formats/wire-format.ts';

const avro = await loadFormat('Avro');

export const record = (name: string, fields: Record<string, unknown>, more: object[] = []) => ({
  type: 'record',
  name,
  fields: [...Object.entries(fields).map(([field, type]) => ({ name: field, type })), ...more],
});

export const logical = (type: string, logicalType: string, more = {}) => ({ type, logicalType, ...more });

/** Returns the bytes, or the reason and the message. */
export async function written(schema: unknown, json: string): Promise<Buffer | string> {
  const encoder = await avro.encoder({ field: 'output', schema: JSON.stringify(schema) });
  const result = encoder.encode(readValue(Buffer.from(json)).value);
  return Buffer.isBuffer(result) ? result : `${result.reason}: ${result.message}`;
}

/** Returns JSON text, or the reason and the message. With a reader's schema, the writer's comes from a registry. */
export async function read(writer: unknown, data: Buffer, reader?: unknown): Promise<string> {
  const stored = { schemaType: 'AVRO', schema: JSON.stringify(writer) };
  const registry = reader === undefined ? undefined : { idOf: async () => 1, byId: async () => stored };
  const decoder = await avro.decoder({ field: 'input', schema: JSON.stringify(reader ?? writer), registry });
  const bytes = registry ? Buffer.concat([schemaIdPrefix(1), data]) : data;
  await decoder.prepare?.(bytes);
  const result = decoder.decode(bytes, []);
  return result.outcome === 'read' ? writeValue(result.value) : `${result.reason}: ${result.message}`;
}
