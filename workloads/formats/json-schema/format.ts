// JSON that is checked against a JSON Schema.
import { jsonType } from '../cloud-events.ts';
import type { Decoder, Encoder, Format, FormatSettings } from '../format.ts';
import { readValue } from '../json/read.ts';
import { writeValue } from '../json/write.ts';
import { refuse } from '../refusal.ts';
import { SchemaText } from '../schema-text.ts';
import { compileJsonSchema } from './compile.ts';

/** The format `JsonSchema`, whose schema is registered. */
export const jsonSchema: Format = { decoder: checkedDecoder, encoder: (settings) => checkedEncoder(settings, true) };

export function checkedDecoder({ field, schema = '' }: FormatSettings): Decoder {
  return new SchemaText(schema, field).compile((value) => {
    const compiled = compileJsonSchema(value);
    return {
      shape: compiled.shape(),
      json: { conforms: compiled.conforms },
      decode(bytes) {
        const read = readValue(bytes);
        const problem = read.outcome === 'read' ? compiled.problem(read.value, 'the event') : undefined;
        return problem === undefined ? read : refuse('InvalidEvent', problem);
      },
    };
  });
}

export function checkedEncoder({ field, schema = '' }: FormatSettings, isRegistered: boolean): Encoder {
  const text = new SchemaText(schema, field);
  const compiled = text.compile(compileJsonSchema);
  return {
    registered: isRegistered ? { schemaType: 'JSON', schema: text.json } : undefined,
    contentType: jsonType,
    encode(value) {
      const problem = compiled.problem(value, 'the output');
      return problem === undefined ? Buffer.from(writeValue(value)) : refuse('InvalidOutput', problem);
    },
  };
}
