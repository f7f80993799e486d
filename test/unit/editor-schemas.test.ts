import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { testFolder } from '../support/cli.ts';
import { eventPipeline } from '../support/manifests.ts';

const read = (path: string) => readFileSync(path, 'utf8');
const ajv = new Ajv({ strict: false, validateFormats: false });
const [manifest, testFile] = ['manifest', 'test'].map((name) =>
  ajv.compile(JSON.parse(read(`docs/schemas/${name}.schema.json`))),
);

const yamlFiles = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => join(folder, name));

function faultsIn(folder: string) {
  return yamlFiles(folder).flatMap((path) => {
    const validate = path.endsWith('.test.yaml') ? testFile : manifest;
    const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(read(path)) ?? [];
    if (schema && !existsSync(join(dirname(path), schema))) return `${path}: there is no ${schema}`;
    return parseAllDocuments(read(path), { merge: true }).flatMap((document) =>
      validate(document.toJS()) ? [] : `${path}: ${ajv.errorsText(validate.errors)}`,
    );
  });
}

test('the examples conform to the schemas that they point to', () => expect(faultsIn('examples')).toEqual([]));

test('so does a new folder, which has its own copies', async () => {
  const folder = testFolder();
  await lifelineInProcess('init', 'claims', '--dir', folder, '--sample', 'examples/claims/samples/large.json');
  expect(faultsIn(folder)).toEqual([]);
  expect(JSON.parse(read(join(folder, '.schemas/test.schema.json')))).toEqual(testFile.schema);
});

test('the schemas find mistakes', () => {
  expect(manifest(eventPipeline())).toBe(true);
  expect(manifest(eventPipeline({ routing: 'Some' }))).toBe(false);
  expect(manifest({ ...eventPipeline(), kind: 'EventPipe' })).toBe(false);
  expect(testFile(parse('cases: [{ name: a, input: { value: 1, key: 7 } }]'))).toBe(true);
  expect(testFile(parse('cases: [{ name: a, input: { value: 1 }, expects: {} }]'))).toBe(false);
  expect(testFile(parse('cases: [{ name: a }]'))).toBe(false);
});
