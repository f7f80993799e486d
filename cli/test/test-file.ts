// The format of a test file. The editors' JSON Schema is generated from it.
import { z } from 'zod';
import { Decimal } from '../../lib/values/decimal.ts';
import { isFields, type Fields, type Value } from '../../lib/values/value.ts';
import { UsageError } from '../errors.ts';
import type { Source } from '../resources/documents.ts';
import { parseExactYaml, type ExactYaml } from '../resources/exact-yaml.ts';
import { validate } from '../resources/schema-issues.ts';

// The file is read into `Value`s, so that events keep their order and their numbers. These undo that for the rest.
const plain = <S extends z.ZodType>(schema: S): z.ZodPreprocess<S> =>
  z.preprocess((value) => (isFields(value) ? Object.fromEntries(value) : value), schema);
const spelling = (value: unknown): unknown => (value instanceof Decimal ? value.toString() : value);
const text = z.preprocess(spelling, z.union([z.string(), z.number(), z.boolean()], 'must be text').transform(String));
const count = z.preprocess((value) => (value instanceof Decimal ? value.toNumber() : value), z.int().min(0));
const anyValue = z.unknown() as z.ZodType<Value>;
const texts = plain(z.record(z.string(), text.nullable()));

const rows = z
  .unknown()
  .refine((value) => typeof value === 'string' || isFields(value), 'must be a file, or map keys to rows')
  .meta({ type: ['string', 'object'] }) as z.ZodType<string | Fields>;

const tables = plain(z.record(z.string(), rows));

const bodies = ['value', 'file', 'text', 'base64', 'hex'] as const;

const hex = text
  .transform((digits) => digits.replace(/\s/g, '').toLowerCase())
  .refine((digits) => /^[\da-f]*$/.test(digits) && digits.length % 2 === 0, 'must be pairs of hex digits');

const input = plain(
  z
    .strictObject({
      value: anyValue.optional().describe("The event, which is written in the input's format. Null is a tombstone."),
      file: z.string().optional().describe("A file with the record's exact bytes, relative to the test file."),
      text: z.string().optional().describe("The record's value as UTF-8 text, such as broken JSON."),
      base64: z.base64().optional().describe("The record's exact bytes."),
      hex: hex.optional().describe("The record's exact bytes, in hex. White space does not count."),
      key: text.nullable().optional().describe("The record's key. Defaults to none."),
      headers: texts.optional().describe("The record's headers."),
      timestamp: z.iso
        .datetime({ offset: true, error: 'must be a time such as 2024-01-31T09:30:00Z' })
        .optional()
        .describe("The record's time. Defaults to 1970-01-01T00:00:00Z."),
      partition: count.optional().describe('Defaults to 0.'),
      offset: count.optional().describe('Defaults to 0.'),
    })
    .refine(
      (all) => bodies.filter((body) => all[body] !== undefined).length === 1,
      `set exactly one of ${bodies.join(', ')}`,
    ),
);
export type Input = z.output<typeof input>;

const output = plain(
  z.strictObject({
    route: text.describe('The route that writes the record.'),
    topic: text.optional(),
    key: text.nullable().optional(),
    headers: texts.optional().describe("All of the record's headers, apart from a CloudEvent's."),
    cloudEvent: texts.optional().describe('Some or all of the attributes, such as type.'),
    value: anyValue.optional().describe('The whole value. Numbers must have the same spelling, and keys any order.'),
    hex: hex.optional().describe('The exact bytes of a copybook record, or of Avro without a registry.'),
  }),
);
export type Output = z.output<typeof output>;

const outcome = plain(
  z
    .strictObject({
      outputs: z.array(output).optional().describe('Every record, in order. A part that is left out is not compared.'),
      dropped: text.optional().describe('The route with `drop` that takes the event.'),
      reason: z.string().optional().describe('The event becomes a dead letter with this reason.'),
      message: z.string().optional().describe("A part of the dead letter's message."),
    })
    .refine((all) => !all.reason || !(all.outputs ?? all.dropped), 'a dead letter has no outputs, and is not dropped')
    .refine((all) => all.message === undefined || all.reason, 'message needs a reason'),
);
/** What becomes of an event: as a case expects it, or as it happened. */
export type Outcome = z.output<typeof outcome>;

const testCase = plain(
  z.strictObject({
    name: text.describe('What the case shows.'),
    input: input.describe('The input record.'),
    tables: tables.optional().describe("Rows for this case, on top of the file's. A null row removes one."),
    expect: outcome.nullable().optional().describe('What must become of the input. `--update` records it.'),
  }),
);
export type TestCase = z.output<typeof testCase>;

export const testFile = plain(
  z.strictObject({
    manifests: z
      .array(z.string())
      .min(1)
      .optional()
      .describe("Files or folders, relative to this file. Defaults to this file's folder, or its parent for `tests`."),
    pipeline: z.string().optional().describe('NAME or KIND/NAME, if the manifests have several pipelines.'),
    pseudonymKey: text
      .refine((key) => Buffer.byteLength(key) >= 32, 'must have at least 32 bytes')
      .optional()
      .describe('The key of `pseudonym` in these cases. Defaults to 32 zero bytes. Never use the real key.'),
    schemas: plain(z.record(z.string(), z.string()))
      .optional()
      .describe("Files with the writers' Avro schemas, by `event` or a lookup's name. Default to the spec's."),
    tables: tables.optional().describe("Each lookup's rows by their keys, or a file that holds them."),
    cases: z.array(testCase).nullable(),
  }),
).describe('Cases for `lifeline test`.');

export interface TestFile extends z.output<typeof testFile> {
  source: Source;
  yaml: ExactYaml;
}

export function parseTestFile(source: Source): TestFile {
  const yaml = parseExactYaml(source);
  if (yaml.value === null) return { cases: [], source, yaml };
  const { data, faults } = validate(testFile, yaml);
  if (!data) throw new UsageError(faults.join('\n'), 'docs/testing.md lists the fields of a test file.');
  return { ...data, source, yaml };
}
