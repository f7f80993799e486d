import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Files } from '../../cli/resources/files.ts';
import { folderOf, yamlOf } from '../support/cli.ts';
import { mqKafkaBridge } from '../support/manifests.ts';

const pipeline = yamlOf({
  apiVersion: 'lifeline.dev/v1alpha1',
  kind: 'EventPipeline',
  metadata: { name: 'claims' },
  spec: {
    kafka: { bootstrapServers: ['kafka:9092'] },
    inputTopic: 'raw',
    input: { schema: { configMapKeyRef: { name: 'claims', key: 'schema.json' } } },
    routes: [{ name: 'all', topic: 'all' }],
  },
});
const kustomization = `
namespace: insurance
resources: [base/pipeline.yaml]
configMapGenerator: [{ name: claims, files: [schema.json] }]
secretGenerator: [{ name: claims, files: [key=secret.bin], literals: ['word="a=b"'] }]
`;
const secret = (key: string) => ({ secretKeyRef: { name: 'claims', key } });

test("a kustomization's resources and generators apply, and samples and tests are no manifests", async () => {
  const key = Buffer.from([0xff, 0, 0x0d, 0x0a]);
  const folder = folderOf({
    'kustomization.yaml': kustomization,
    'base/pipeline.yaml': pipeline,
    'unlisted.yaml': yamlOf(mqKafkaBridge()),
    'schema.json': Buffer.from('\uFEFF{"title":"é"}', 'utf16le'),
    'secret.bin': key,
    'broken-sample.json': '{"kind": ',
    'claims.test.yaml': 'cases:\n  - input: { apiVersion: 1 }\n',
  });
  const files = await Files.read([folder], { namespace: 'insurance' });
  const [claims] = files.manifests.resources;
  expect(files.manifests.resources.map(({ kind, metadata }) => `${kind} ${metadata.namespace}`)).toEqual([
    'EventPipeline insurance',
    'MqKafkaBridge insurance',
  ]);
  expect((await files.inlined(claims)).spec.input.schema).toEqual({ text: '{"title":"é"}' });
  const secrets = await files.secrets(claims);
  expect([secrets(secret('key')), secrets(secret('word'))]).toEqual([key, Buffer.from('a=b')]);
});

test("a folder keeps its application ids whatever its kustomization's namespace, with a warning", async () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const folder = folderOf({ 'kustomization.yaml': kustomization, 'base/pipeline.yaml': pipeline });
  expect((await Files.read([folder])).manifests.resources[0].metadata.namespace).toBe('default');
  expect(write.mock.calls.join()).toContain('pass -n insurance');
});

test('a missing ConfigMap or file is an error only once its content is needed', async () => {
  const folder = folderOf({ 'kustomization.yaml': kustomization, 'base/pipeline.yaml': pipeline });
  const files = await Files.read([folder]);
  const [claims] = files.manifests.resources;
  await expect(files.inlined(claims)).rejects.toThrow(/cannot read .*schema.json, from which the kustomization/);
  const secrets = await files.secrets(claims);
  expect(() => secrets(secret('key'))).toThrow(/cannot read .*secret.bin/);
  const alone = await Files.read([join(folder, 'base')]);
  await expect(alone.inlined(alone.manifests.resources[0])).rejects.toThrow('add the ConfigMap claims in default');
});

test('a folder whose kustomization has patches is read as it is, with a warning', async () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  expect((await Files.read(['examples/production'])).manifests.resources).not.toEqual([]);
  expect(write.mock.calls.join()).toMatch(/uses patches.*kubectl kustomize examples\/production \| lifeline/);
});

test('a misspelt field names the nearest right one', async () => {
  const folder = folderOf({ 'p.yaml': pipeline.replace('topic: all', 'topic: all\n      feilds: {}\n      wen: x') });
  await expect(Files.read([folder])).rejects.toThrow(/feilds: .* did you mean fields\?\n.*wen: .* did you mean when\?/);
});
