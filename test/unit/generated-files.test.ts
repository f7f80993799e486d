import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { definitions, openApiSchema } from '../../crds/definitions.ts';
import { generatedFiles } from '../../scripts/generated-files.ts';

test('the CRDs and the field reference are what `npm run generate` writes', async () => {
  for (const [path, text] of await generatedFiles()) {
    expect(await readFile(path, 'utf8'), `${path} is stale: run npm run generate`).toBe(text);
  }
});

test('every field has a description for `kubectl explain`', () => {
  const undescribed = (schema, path) => [
    ...(schema.description ? [] : [path]),
    ...Object.entries((schema.items ?? schema).properties ?? {}).flatMap(([name, field]) =>
      undescribed(field, `${path}.${name}`),
    ),
  ];
  for (const definition of Object.values(definitions)) {
    const { spec, status } = openApiSchema(definition).properties;
    expect([...undescribed(spec, 'spec'), ...undescribed(status, 'status')]).toEqual([]);
  }
});

test('the chart has the version of the package, and so of the images', async () => {
  const { version } = JSON.parse(await readFile('package.json', 'utf8'));
  expect(await readFile('charts/lifeline/Chart.yaml', 'utf8')).toContain(
    `\nversion: ${version}\nappVersion: ${version}\n`,
  );
});
