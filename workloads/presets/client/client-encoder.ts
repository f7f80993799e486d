import type { Type } from 'avsc';
import type { Output } from '../../../crds/output.ts';
import type { Route } from '../../../crds/route.ts';
import { jsonType } from '../../formats/cloud-events.ts';
import type { Encoder } from '../../formats/format.ts';
import { avroSchemaOf } from './avro-schema.ts';
import { outputJsonSchema } from './output-schemas.ts';

const json: Encoder<object> = { contentType: jsonType, encode: (output) => Buffer.from(JSON.stringify(output)) };

/** A client's fields are known, so the schema of a route's output is derived from the route. */
export async function clientEncoder(format: Output['format'], route: Route): Promise<Encoder<object>> {
  if (format === 'Json') return json;
  const schema = outputJsonSchema(route);
  if (format === 'JsonSchema') return { ...json, registered: { schemaType: 'JSON', schema: JSON.stringify(schema) } };
  const registered = { schemaType: 'AVRO', schema: JSON.stringify(avroSchemaOf(schema)) };
  const type = (await import('avsc')).default.Type.forSchema(JSON.parse(registered.schema) as Type);
  return { registered, contentType: 'application/avro', encode: (output) => type.toBuffer(output) };
}
