// Decodes one Avro value, by a schema from the spec or from a registry.
import { maxNesting } from '../body-text.ts';
import { JsonError, parseValue } from '../json/parser.ts';
import { maxOutputNesting, type ReadValue } from '../json/read.ts';
import { refuse, type Refusal } from '../refusal.ts';
import { SchemaError } from '../schema-error.ts';
import type { Schema } from '../schemas.ts';
import { prefixBytes } from '../wire-format.ts';
import { damaged, Source, type Limits } from './binary.ts';
import { Misfit } from './misfit.ts';
import { SchemaParser } from './parse-schema.ts';
import { compileReader, type Read } from './reader.ts';
import type { AvroType } from './types.ts';

/** About as many values as the largest JSON event can hold. */
export const inputLimits: Limits = { nesting: maxNesting, values: 500_000 };
const outputLimits: Limits = { nesting: maxOutputNesting, values: 5_000_000 };

/** `schema` names the writer's schema in a message. */
export function decodeAvro(source: Source, read: Read, schema: string): ReadValue {
  try {
    const value = read(source);
    if (source.bytesLeft > 0) throw damaged(`ends ${source.bytesLeft} bytes before the record does`);
    return { outcome: 'read', value };
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const lead = error.reason === 'UnreadableBody' ? `the value is not Avro by ${schema}: ` : '';
    return refuse(error.reason, lead + error.sentence(lead ? 'it' : 'the event'));
  }
}

/** Decodes values that start with the id of this schema. A schema that cannot be used makes each of them a dead letter. */
export function registeredDecoder(
  id: number,
  { schemaType, schema, imports = [] }: Schema,
  reader: AvroType | undefined,
  limits: Limits,
): (bytes: Buffer) => ReadValue {
  const name = `the schema with the id ${id}`;
  const unusable = (why: string) => (): Refusal => refuse('UnreadableBody', `${name} ${why}`);
  if (schemaType !== 'AVRO') return unusable(`is of the type ${schemaType}, not Avro`);
  try {
    const parser = new SchemaParser();
    for (const text of imports) parser.parse(parseValue(text, maxOutputNesting));
    const read = compileReader(parser.parse(parseValue(schema, maxOutputNesting)), reader);
    return (bytes) => decodeAvro(new Source(bytes, prefixBytes, limits), read, name);
  } catch (error) {
    if (!(error instanceof SchemaError || error instanceof JsonError || error instanceof RangeError)) throw error;
    return unusable(`cannot be used: ${error.message}`);
  }
}

const outputDecoders = new WeakMap<Schema, (bytes: Buffer) => ReadValue>();

/** Decodes what a route wrote, which may be larger and deeper than an input. */
export function decodeAvroOutput(bytes: Buffer, id: number, schema: Schema): ReadValue {
  const decode = outputDecoders.get(schema) ?? registeredDecoder(id, schema, undefined, outputLimits);
  outputDecoders.set(schema, decode);
  return decode(bytes);
}
