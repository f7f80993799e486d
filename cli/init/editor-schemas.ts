// JSON Schemas with which a YAML editor completes and checks manifests and test files.
import { z } from 'zod';
import { group } from '../../crds/api-version.ts';
import { definitions } from '../../crds/definitions.ts';
import { testFile } from '../test/test-file.ts';

export const manifestSchemaFile = 'manifest.schema.json';
export const testSchemaFile = 'test.schema.json';

/** The rules across fields are CEL, which no editor evaluates. */
const draft7 = (schema: z.ZodType): object =>
  z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override: ({ jsonSchema }) => {
      delete jsonSchema['x-kubernetes-validations'];
    },
  });

/** One file may hold several kinds, so the schema chooses by `kind`, and lets the objects of other groups pass. */
function manifestSchema(): object {
  const when = (field: string, rule: object): object => ({ required: [field], properties: { [field]: rule } });
  const kinds = Object.values(definitions).map(({ kind, schema }) => ({
    if: when('kind', { const: kind }),
    then: { ...draft7(schema.extend({ status: z.unknown().optional() })), $schema: undefined },
  }));
  const ours = {
    if: when('apiVersion', { type: 'string', pattern: `^${group.replaceAll('.', '\\.')}/` }),
    then: when('kind', { enum: Object.keys(definitions) }),
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Lifeline manifest',
    type: 'object',
    allOf: [ours, ...kinds],
  };
}

/** Each schema, by its file name. */
export const editorSchemas = (): [string, object][] => [
  [manifestSchemaFile, manifestSchema()],
  [testSchemaFile, { title: 'Lifeline test file', ...draft7(testFile) }],
];
