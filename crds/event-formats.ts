// How an EventPipeline's events, rows and outputs are encoded.
import { z } from 'zod';
import { textSource } from './config-map.ts';
import { needsRegistry, outputFields, registry } from './output.ts';
import { withRules, type Rule } from './rules.ts';

export const decodingFields = {
  format: z.enum(['Json', 'Avro']).default('Json').describe('How the values are encoded.'),
  schema: textSource
    .optional()
    .describe('A JSON Schema, or an Avro schema. Values must conform to it, and expressions are checked against it.'),
  registry: registry.optional().describe("The schema registry, for Avro values that start with their schema's id."),
};
export type Decoding = z.output<z.ZodObject<typeof decodingFields>>;

export const decodingRules: Rule<Decoding>[] = [
  {
    cel: "self.format != 'Avro' || has(self.schema) || has(self.registry)",
    message: 'the format Avro needs a registry or a schema',
    holds: ({ format, schema, registry }) => format !== 'Avro' || schema !== undefined || registry !== undefined,
  },
  {
    cel: "self.format == 'Avro' || !has(self.registry)",
    message: 'is only for the format Avro',
    field: 'registry',
    holds: ({ format, registry }) => format === 'Avro' || registry === undefined,
  },
];

export const eventInput = withRules(
  z.strictObject({
    ...decodingFields,
    tombstones: z
      .enum(['DeadLetter', 'Drop', 'Forward'])
      .default('DeadLetter')
      .describe("What becomes of a record with a null value. Forward writes it to each route's topic."),
  }),
  decodingRules,
).describe('The format of the input. Defaults to JSON without a schema.');

export const eventOutput = withRules(
  z.strictObject({
    ...outputFields,
    schema: textSource.optional().describe('A JSON Schema, or an Avro schema, that each record must conform to.'),
  }),
  [
    needsRegistry,
    {
      cel: "self.format == 'Json' || has(self.schema)",
      message: 'is needed for the formats JsonSchema and Avro',
      field: 'schema',
      holds: ({ format, schema }) => format === 'Json' || schema !== undefined,
    },
  ],
);
export type EventOutput = z.output<typeof eventOutput>;
