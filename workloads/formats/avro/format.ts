import { LRUCache } from 'lru-cache';
import { anyShape } from '../../../lib/values/shape.ts';
import type { Value } from '../../../lib/values/value.ts';
import { oversized } from '../body-text.ts';
import type { Decoder, Format } from '../format.ts';
import { readValue, type ReadValue } from '../json/read.ts';
import { refuse, type Refusal } from '../refusal.ts';
import { SchemaText } from '../schema-text.ts';
import type { Schemas } from '../schemas.ts';
import { schemaIdOf, unknownSchema } from '../wire-format.ts';
import { Source } from './binary.ts';
import { decodeAvro, inputLimits, registeredDecoder } from './decode.ts';
import { defaultOf } from './defaults.ts';
import { Misfit } from './misfit.ts';
import { SchemaParser } from './parse-schema.ts';
import { compileReader } from './reader.ts';
import { shapeOf } from './shape.ts';
import type { AvroType } from './types.ts';
import { compileWriter } from './writer.ts';

/** A run of values with an unknown id costs one request, and a replay after the schema is registered finds it. */
const unknownIdMs = 1000;

export const avro = {
  decoder({ field, schema, registry }) {
    if (registry && schema === undefined) return { shape: anyShape, ...byRegistry(registry, undefined) };
    return new SchemaText(schema ?? '', field).compile((value) => {
      const type = parseStrictly(value);
      return { shape: shapeOf(type), ...(registry ? byRegistry(registry, type) : bySchema(type)) };
    });
  },

  encoder({ field, schema = '', registry }) {
    const text = new SchemaText(schema, field);
    const write = text.compile((value) => compileWriter(parseStrictly(value)));
    return {
      registered: registry && { schemaType: 'AVRO', schema: text.json },
      contentType: 'application/avro',
      encode(value) {
        try {
          return write(value);
        } catch (error) {
          if (!(error instanceof Misfit)) throw error;
          return refuse('InvalidOutput', error.sentence('the output'));
        }
      },
    };
  },
} satisfies Format;

/** The spec's own schema can be corrected, so it may not have the mistakes that are overlooked in a writer's. */
function parseStrictly(schema: Value): AvroType {
  const parser = new SchemaParser();
  const type = parser.parse(schema);
  if (parser.ignored[0]) throw parser.ignored[0];
  parser.fields.forEach(defaultOf);
  return type;
}

function bySchema(type: AvroType): Pick<Decoder, 'decode'> {
  const read = compileReader(type);
  return {
    decode(bytes) {
      const result = oversized(bytes) ?? decodeAvro(new Source(bytes, 0, inputLimits), read, 'the schema');
      if (result.outcome === 'read' || result.reason === 'TooLarge') return result;
      const mayHaveId = bytes[1] === 0 && schemaIdOf(bytes) !== undefined;
      const hint = mayHaveId ? "; if it starts with a schema's id, set registry" : '';
      return otherFormat(bytes) ?? refuse(result.reason, result.message + hint);
    },
  };
}

function byRegistry(registry: Schemas, reader: AvroType | undefined): Pick<Decoder, 'decode' | 'prepare'> {
  const decoders = new Map<number, (bytes: Buffer) => ReadValue>();
  const unknownIds = new LRUCache<number, true>({ max: 1000, ttl: unknownIdMs });

  async function fetch(id: number): Promise<void> {
    const schema = await registry.byId(id);
    if (schema) decoders.set(id, registeredDecoder(id, schema, reader, inputLimits));
    else unknownIds.set(id, true);
  }

  return {
    prepare(bytes) {
      const id = schemaIdOf(bytes);
      return id === undefined || decoders.has(id) || unknownIds.has(id) ? undefined : fetch(id);
    },
    decode(bytes) {
      const id = schemaIdOf(bytes);
      if (id !== undefined) return oversized(bytes) ?? decoders.get(id)?.(bytes) ?? unknownSchema(id);
      const why = "the value does not start with a schema's id; for plain Avro, set schema and leave out registry";
      return otherFormat(bytes) ?? refuse('UnreadableBody', why);
    },
  };
}

function otherFormat(bytes: Buffer): Refusal | undefined {
  const head = bytes.toString('latin1', 0, 4);
  const found = (what: string): Refusal => refuse('UnreadableBody', `the value is ${what}`);
  if (head === 'Obj\x01') return found('an Avro container file; send each of its values as a record of its own');
  if (head.startsWith('\xc3\x01')) return found("in Avro's single-object encoding, which is not supported");
  if (head.startsWith('\x1f\x8b')) return found('compressed with gzip; send it uncompressed');
  const json = readValue(bytes);
  return json.outcome === 'read' && json.value instanceof Map ? found("JSON, not Avro's binary encoding") : undefined;
}
