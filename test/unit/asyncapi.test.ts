import { readFileSync } from 'node:fs';
import specification from '@asyncapi/specs/schemas/3.0.0-without-$id.json' with { type: 'json' };
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';

test("the published AsyncAPI document is valid by that standard's own schema", () => {
  const ajv = new Ajv({ strict: false, validateFormats: false, inlineRefs: false, code: { optimize: false } });
  const validate = ajv.compile(specification);
  const document = parse(readFileSync('docs/schemas/asyncapi.yaml', 'utf8'));
  expect(validate(document), ajv.errorsText(validate.errors)).toBe(true);
  expect(validate({ ...document, operations: { route: { action: 'publish' } } })).toBe(false);
});
