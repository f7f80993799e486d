// The settings of the format Xml, which are the same for events, rows and outputs.
import { z } from 'zod';
import { nonEmpty } from './bounded.ts';
import { textSourceFields } from './config-map.ts';
import { exactlyOneOf, withRules, type Rule } from './rules.ts';

export const maxXsdFiles = 32;

const xsdFile = withRules(
  z.strictObject({
    name: nonEmpty(256)
      .optional()
      .describe(
        "The file's name, as the schemaLocation of an include or import ends. Defaults to the ConfigMap's key.",
      ),
    ...textSourceFields,
  }),
  [exactlyOneOf('text', 'configMapKeyRef')],
);
export type XsdSource = z.output<typeof xsdFile>;

export const xsd = z
  .array(xsdFile)
  .min(1)
  .max(maxXsdFiles)
  .describe(
    'For the format Xml, the files of an XSD that each document must conform to. The main file comes first, and then ' +
      'those that it includes or imports.',
  );

interface Settings {
  format: string;
  schema?: unknown;
  xsd?: unknown;
}

export const onlyXmlHasXsd: Rule<Settings> = {
  cel: "self.format == 'Xml' || !has(self.xsd)",
  message: 'is only for the format Xml',
  field: 'xsd',
  holds: ({ format, xsd: files }) => format === 'Xml' || files === undefined,
};

export const xmlOutputNeedsSchema: Rule<Settings> = {
  cel: "self.format != 'Xml' || has(self.schema) || has(self.xsd)",
  message: 'the format Xml needs a schema or an xsd, which gives the names and order of the elements',
  holds: ({ format, schema, xsd: files }) => format !== 'Xml' || schema !== undefined || files !== undefined,
};
