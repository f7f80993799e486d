// Reads back what a route wrote, for webhooks, `lifeline tail` and previews.
import type { Header } from '../../lib/kafka/port.ts';
import { isFields, type Value } from '../../lib/values/value.ts';
import { structuredType, type Body } from './cloud-events.ts';
import type { Decoder } from './format.ts';
import { headerText } from './headers.ts';
import { readOutput } from './json/read.ts';
import { writeValue } from './json/write.ts';
import { refuse, type Refusal } from './refusal.ts';
import type { Schemas } from './schemas.ts';
import { prefixBytes, schemaIdOf, unknownSchema } from './wire-format.ts';

/** A route's XML always has a declaration. */
const xmlStart = '<?xml ';

export interface Decoded {
  outcome: 'read';
  value: Value;
  /** Set if the data is XML. `value` then has its fields as far as they can be told without the schema. */
  xml?: string;
  /** Set if the record is a CloudEvent. */
  attributes?: Record<string, unknown>;
}

/**
 * Detects the format from the record itself, because the record may have been written under an older spec. It rejects if
 * the registry is unavailable, because that is no reason for a dead letter. Data that does not show its format, such as
 * a copybook's record, needs `decoder`.
 */
export async function decodeOutput(
  record: Body,
  schemas: Schemas | undefined,
  decoder?: Decoder,
): Promise<Decoded | Refusal> {
  if (record.value === null) return refuse('MalformedJson', 'there is no body');
  const read = async (bytes: Buffer): ReturnType<typeof decodeData> =>
    decoder ? decoder.decode(bytes, record.headers) : decodeData(bytes, schemas);
  if (!headerText(record, 'content-type')?.startsWith(structuredType)) {
    return withAttributes(await read(record.value), binaryAttributes(record.headers));
  }
  const envelope = readOutput(record.value);
  if (envelope.outcome === 'dead') return envelope;
  if (!isFields(envelope.value)) return refuse('UnreadableBody', 'the value is not a CloudEvent');
  const { data = null, data_base64: encoded, datacontenttype, ...rest } = Object.fromEntries(envelope.value);
  const attributes = JSON.parse(writeValue(new Map(Object.entries(rest)))) as Decoded['attributes'];
  if (typeof encoded !== 'string') return { outcome: 'read', value: data, attributes };
  return withAttributes(await read(Buffer.from(encoded, 'base64')), attributes);
}

const withAttributes = (data: Decoded | Refusal, attributes: Decoded['attributes']): Decoded | Refusal =>
  data.outcome === 'dead' ? data : { ...data, attributes };

async function decodeData(bytes: Buffer, schemas: Schemas | undefined): Promise<Decoded | Refusal> {
  if (bytes.toString('latin1', 0, xmlStart.length) === xmlStart) {
    const xml = bytes.toString();
    return { outcome: 'read', value: (await import('./xml/output.ts')).readXmlOutput(xml), xml };
  }
  const id = schemaIdOf(bytes);
  if (id === undefined) return readOutput(bytes);
  if (!schemas) return refuse('UnreadableBody', 'the value names a schema, and the spec has no output.registry');
  const schema = await schemas.byId(id);
  if (!schema) return unknownSchema(id);
  if (schema.schemaType === 'JSON') return readOutput(bytes.subarray(prefixBytes));
  return (await import('./avro/decode.ts')).decodeAvroOutput(bytes, id, schema);
}

function binaryAttributes(headers: readonly Header[]): Decoded['attributes'] {
  const found = headers.filter(([name]) => name.startsWith('ce_'));
  if (found.length === 0) return undefined;
  return Object.fromEntries(found.map(([name, value]) => [name.slice('ce_'.length), value?.toString()]));
}
