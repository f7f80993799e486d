// One table, put to zod and to the real API server.
import { readdir, readFile } from 'node:fs/promises';
import { beforeAll, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { definitions, openApiSchema } from '../../crds/definitions.ts';
import { resource } from '../../crds/resource.ts';
import { resourcePath } from '../../operator/kube/paths.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge as bridge } from '../support/manifests.ts';
import { admin, installDefinitions, patch, post, remove } from '../support/operator-bench.ts';
import { sharedKafka, unique } from '../support/servers.ts';
import { bad, good } from './validation-table.ts';

const namespace = unique('validation');

beforeAll(async () => {
  await installDefinitions();
  await post('/api/v1/namespaces', { metadata: { name: namespace } });
  return () => remove(`/api/v1/namespaces/${namespace}`);
});

/** Strict, as kubectl is by default. */
const dryRun = (body) =>
  admin.call({
    method: 'POST',
    path: resourcePath(body.kind, namespace),
    query: { dryRun: 'All', fieldValidation: 'Strict' },
    body: { ...body, metadata: { ...body.metadata, namespace } },
  });

async function examplesIn(file) {
  const documents = parseAllDocuments(await readFile(`examples/${file}`, 'utf8')).map((document) => document.toJS());
  const ours = documents.filter((document) => document?.apiVersion?.startsWith('lifeline.dev/'));
  return ours.map((manifest) => [`the ${manifest.kind} of examples/${file}`, manifest]);
}

const exampleFiles = (await readdir('examples', { recursive: true })).filter((file) => file.endsWith('.yaml'));
const examples = (await Promise.all(exampleFiles.map(examplesIn))).flat();

const asJson = (manifest) => JSON.parse(JSON.stringify(manifest));
const issuesOf = (manifest) => resource.safeParse(asJson(manifest)).error?.issues ?? [];

test.each([...examples, ...good])('both accept %s, and fill in the same defaults', async (_, manifest) => {
  expect((await dryRun(manifest)).spec).toEqual(resource.parse(asJson(manifest)).spec);
});

test.each(bad)('both refuse a wrong %s, and name it (%#)', async (field, manifest) => {
  const [{ path = [], keys = [], code, message } = {}] = issuesOf(manifest);
  expect([...path, ...keys].join('.').replace(/\.(\d+)/g, '[$1]')).toContain(field);
  const refusal = await dryRun(manifest).catch((error) => error);
  expect(refusal.message).toContain(field);
  if (code === 'custom') expect(refusal.message).toContain(message);
});

test('every rule has a row that breaks it', () => {
  const rulesOf = (schema, path) => [
    ...(schema['x-kubernetes-validations'] ?? [])
      .filter(({ rule }) => !rule.includes('oldSelf'))
      .map(({ fieldPath = '', message }) => `${path}${fieldPath}: ${message}`),
    ...(schema.items ? rulesOf(schema.items, path) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => rulesOf(field, `${path}.${name}`)),
  ];
  const rules = Object.values(definitions).flatMap((kind) => rulesOf(openApiSchema(kind).properties.spec, 'spec'));
  const broken = bad
    .map(([, manifest]) => issuesOf(manifest)[0])
    .map((issue) => `${issue?.path.filter((step) => typeof step === 'string').join('.')}: ${issue?.message}`);
  expect(rules.length).toBeGreaterThan(50);
  expect(rules.filter((rule) => !broken.includes(rule))).toEqual([]);
});

test.each([
  ['changed', 'one', 'two', clientPipeline],
  ['added', undefined, 'two', clientPipeline],
  ['removed', 'one', null, clientPipeline],
  ['changed', 'one', 'two', eventPipeline],
])('an applicationId cannot be %s (%#)', async (name, before, after, pipeline) => {
  const manifest = pipeline({ kafka: sharedKafka(), applicationId: before, suspend: true }, { name });
  await post(resourcePath(manifest.kind, namespace), manifest);
  const edit = (spec) => patch(resourcePath(manifest.kind, namespace, name), { spec });
  await expect(edit({ applicationId: after })).rejects.toThrow(/spec\.applicationId.*cannot be changed/);
  expect((await edit({ replicas: 2 })).spec.replicas).toBe(2);
});

test('a bridge cannot change direction, nor scaled past exactly once through its subresource', async () => {
  await post(resourcePath('MqKafkaBridge', namespace), bridge({ kafka: sharedKafka(), suspend: true }));
  const path = resourcePath('MqKafkaBridge', namespace, 'clients');
  await expect(patch(path, { spec: { direction: 'KafkaToMq' } })).rejects.toThrow(/direction.*cannot be changed/);
  await expect(patch(`${path}/scale`, { spec: { replicas: 2 } })).rejects.toThrow('needs a single consumer');
  expect((await patch(`${path}/scale`, { spec: { replicas: 0 } })).kind).toBe('Scale');
});
