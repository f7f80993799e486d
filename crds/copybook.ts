// The settings of the format Copybook, which are the same for events, rows and outputs.
import { z } from 'zod';
import { boundedRecord, expression, integer, nonEmpty } from './bounded.ts';
import type { Rule } from './rules.ts';

export const copybook = z
  .strictObject({
    codePage: integer(1, 65_535)
      .optional()
      .describe("The CCSID of the record's text. Defaults to an input's header mq.ccsid, or else 37."),
    byteOrder: z
      .enum(['BigEndian', 'LittleEndian', 'Mixed'])
      .optional()
      .describe(
        'The byte order of binary and floating-point fields. Mixed reverses only COMP-5 and floats, as COBOL on x86 ' +
          "does. Defaults to an input's header mq.encoding, or else BigEndian.",
      ),
    floats: z
      .enum(['Hex', 'Ieee'])
      .optional()
      .describe(
        "The form of COMP-1 and COMP-2. Defaults to an input's header mq.encoding, or else to Hex in a big-endian " +
          'EBCDIC record and Ieee in any other.',
      ),
    sourceFormat: z
      .enum(['Auto', 'Fixed', 'Free'])
      .optional()
      .describe("Whether the copybook's code is only in columns 8 to 72, or has no margins. Defaults to Auto."),
    replacing: boundedRecord(z.string().max(4096), 64)
      .optional()
      .describe('Texts to replace in the copybook, as COPY REPLACING does, such as ":PFX:" to "CUST".'),
    dependingOn: z
      .enum(['Counted', 'Maximum'])
      .optional()
      .describe(
        'Whether a table with DEPENDING ON takes room only for its counted elements, or always for its maximum. ' +
          'Defaults to Counted.',
      ),
    when: boundedRecord(expression, 256)
      .optional()
      .describe(
        'Chooses among REDEFINES and among 01 levels: their names, each with a CEL condition over `event`. ' +
          'Without it, the first is taken.',
      ),
    asText: z
      .array(nonEmpty(256))
      .max(512)
      .optional()
      .describe('Numeric fields that are really codes. They are text, and keep their leading zeros.'),
    allowTrimmed: z
      .boolean()
      .optional()
      .describe('If true, a record may lack its trailing spaces. Otherwise a short record is a dead letter.'),
  })
  .describe('Settings for the format Copybook.');
export type CopybookSettings = z.output<typeof copybook>;

export const copybookRules: Rule<{ format: string; schema?: unknown; copybook?: CopybookSettings }>[] = [
  {
    cel: "self.format != 'Copybook' || has(self.schema)",
    message: 'is needed for the format Copybook, and holds the copybook',
    field: 'schema',
    holds: ({ format, schema }) => format !== 'Copybook' || schema !== undefined,
  },
  {
    cel: "self.format == 'Copybook' || !has(self.copybook)",
    message: 'is only for the format Copybook',
    field: 'copybook',
    holds: ({ format, copybook: settings }) => format === 'Copybook' || settings === undefined,
  },
];
