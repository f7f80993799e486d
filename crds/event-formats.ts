// How an EventPipeline's events, rows and outputs are encoded.
import { z } from 'zod';
import { textSource } from './config-map.ts';
import { copybook, copybookRules } from './copybook.ts';
import { outputFields, registry } from './output.ts';
import { withRules, type Rule } from './rules.ts';
import { onlyXmlHasXsd, xmlOutputNeedsSchema, xsd } from './xml.ts';

export const decodingFields = {
  format: z.enum(['Json', 'Avro', 'Copybook', 'Xml']).default('Json').describe('How the values are encoded.'),
  schema: textSource
    .optional()
    .describe(
      'A JSON Schema, an Avro schema or a copybook. Values must conform to it, and expressions are checked against it.',
    ),
  registry: registry.optional().describe("The schema registry, for Avro values that start with their schema's id."),
  copybook: copybook.optional(),
  xsd: xsd.optional(),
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
  ...copybookRules,
  onlyXmlHasXsd,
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
    format: z
      .enum(['Json', 'JsonSchema', 'Avro', 'Copybook', 'Xml'])
      .default('Json')
      .describe(
        "How records are encoded. JsonSchema uses the schema registry's wire format, and so does Avro if `registry` is set.",
      ),
    schema: textSource
      .optional()
      .describe(
        'A JSON Schema, an Avro schema or a copybook, that each record must conform to. For Avro it is derived if it is unset and the input is a copybook.',
      ),
    copybook: copybook.optional(),
    xsd: xsd.optional(),
  }),
  [
    {
      cel: "has(self.registry) || (self.format != 'JsonSchema' && (self.format != 'Avro' || has(self.schema)))",
      message: 'is needed for the format JsonSchema, and for Avro without a schema',
      field: 'registry',
      holds: ({ format, registry, schema }) =>
        registry !== undefined || (format !== 'JsonSchema' && (format !== 'Avro' || schema !== undefined)),
    },
    {
      cel: "self.format != 'JsonSchema' || has(self.schema)",
      message: 'is needed for the format JsonSchema',
      field: 'schema',
      holds: ({ format, schema }) => format !== 'JsonSchema' || schema !== undefined,
    },
    ...copybookRules,
    onlyXmlHasXsd,
    xmlOutputNeedsSchema,
  ],
);
export type EventOutput = z.output<typeof eventOutput>;

/** Whether an output's records can be read only with the very schema that wrote them, which they do not name. */
export const needsItsSchema = ({ format, registry }: EventOutput): boolean =>
  format === 'Copybook' || (format === 'Avro' && registry === undefined);
