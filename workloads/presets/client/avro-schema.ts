import type { JsonSchema } from '../../formats/schemas.ts';

/** Translates the JSON Schema of a route's output into an Avro schema. Each object's `title` names its record. */
export const avroSchemaOf = (schema: JsonSchema): object => ({
  namespace: 'dev.lifeline',
  ...(typeOf(schema) as object),
});

function typeOf({ type, anyOf, items, title, properties = {} }: JsonSchema): unknown {
  const choices = Array.isArray(type) ? type.map((one) => ({ type: one })) : anyOf;
  // A union's default must be of its first type.
  if (choices) return ['null', ...choices.filter((choice) => choice.type !== 'null').map(typeOf)];
  if (type === 'array') return { type, items: typeOf(items as JsonSchema) };
  if (type !== 'object') return type === 'integer' ? 'int' : type;
  const fields = Object.entries(properties as Record<string, JsonSchema>).map(([name, field]) => ({
    name,
    type: typeOf(field),
    ...('default' in field && { default: field.default }),
  }));
  return { type: 'record', name: title, fields };
}
