// One table, put to zod and to the real API server. A new field or rule gets its rows here.
import { readFile } from 'node:fs/promises';
import { beforeAll, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { resource } from '../../crds/resource.ts';
import { resourcePath } from '../../operator/kube/paths.ts';
import { clientPipeline as pipeline, mqKafkaBridge as bridge, simulatorRun as run } from '../support/manifests.ts';
import { admin, installDefinitions, patch, post, remove } from '../support/operator-bench.ts';
import { unique } from '../support/servers.ts';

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
    body,
  });

const route = (fields) => ({ name: 'r', topic: 'out', ...fields });
const variable = (fields) => ({ pod: { env: [{ name: 'A', ...fields }] } });
const valueFrom = { secretKeyRef: { name: 'mine', key: 'token' } };
const example = parseAllDocuments(await readFile('examples/clients.yaml', 'utf8')).map((document) => document.toJS());

const good = [
  ...example.map((manifest) => [`the example's ${manifest.kind}`, manifest]),
  ['the least run', run()],
  ['the least bridge', bridge()],
  ['the least pipeline', pipeline()],
  ['a long name with dots', run({}, { name: `a.b.${'c'.repeat(249)}` })],
  ['numbers at their bounds', run({ events: Number.MAX_SAFE_INTEGER, seed: -(2 ** 31), invalidPercent: 0.5 })],
  ['an IPv6 broker', bridge({ kafka: { bootstrapServers: ['[::1]:9092'] } })],
  ['the longest topic', bridge({ topic: 't'.repeat(249) })],
  ['the most routes', pipeline({ routes: Array.from({ length: 32 }, (_, n) => route({ name: `r${n}` })) })],
  ['a variable from a Secret', run(variable({ valueFrom }))],
  ['quantities as text and as numbers', run({ pod: { resources: { limits: { cpu: 2, memory: '1.5Gi' } } } })],
  ['scheduling', run({ pod: { tolerations: [{ operator: 'Exists' }], affinity: { nodeAffinity: {} } } })],
];

const bad = [
  ['spec', { ...run(), spec: undefined }],
  ['spec.queue', run({ queue: undefined })],
  ['spec.queue', run({ queue: 'two words' })],
  ['spec.queu', run({ queu: 'Q' })],
  ['spec.events', run({ events: -1 })],
  ['spec.events', run({ events: 1.5 })],
  ['spec.events', run({ events: '10' })],
  ['spec.seed', run({ seed: 2 ** 31 })],
  ['spec.invalidPercent', run({ invalidPercent: 101 })],
  ['spec.state', run({ state: 'Paused' })],
  ['spec.applicationId', run({ applicationId: 'a/b' })],
  ['metadata.name', run({}, { name: 'Upper' })],
  ['spec.mq', bridge({ mq: {} })],
  ['spec.mq.amqp.url', bridge({ mq: { amqp: { url: 'amqp://user:password@host' } } })],
  ['spec.kafka.bootstrapServers', bridge({ kafka: { bootstrapServers: [] } })],
  ['spec.kafka.bootstrapServers[0]', bridge({ kafka: { bootstrapServers: ['no-port'] } })],
  ['spec.kafka.brokers', bridge({ kafka: { bootstrapServers: ['a:1'], brokers: [] } })],
  ['spec.topic', bridge({ topic: '..' })],
  ['spec.topic', bridge({ topic: 'raw\n' })],
  ['spec.topic', bridge({ topic: 't'.repeat(250) })],
  ['spec.deadLetterTopic', bridge({ deadLetterTopic: 'raw' })],
  ['spec.backoutQueue', bridge({ backoutQueue: 'RAWTX' })],
  ['spec.batchSize', bridge({ batchSize: 0 })],
  ['spec.replicas', pipeline({ replicas: -1 })],
  ['spec.routes', pipeline({ routes: [] })],
  ['spec.routes', pipeline({ routes: [route(), route()] })],
  ['spec.routes', pipeline({ routes: [route({ topic: 'raw' })] })],
  ['spec.routes', pipeline({ routes: [route({ topic: 'lf-categories' })] })],
  ['spec.routes[0].topic', pipeline({ routes: [{ name: 'r' }] })],
  ['spec.deadLetterTopic', pipeline({ deadLetterTopic: 'raw' })],
  ['spec.categoriesTopic', pipeline({ inputTopic: 'lf-categories' })],
  ['spec.pod.hostNetwork', run({ pod: { hostNetwork: true } })],
  ['spec.pod.labels.a', run({ pod: { labels: { a: 1 } } })],
  ['spec.pod.resources.limits.memory', run({ pod: { resources: { limits: { memory: '1GB' } } } })],
  ['spec.pod.resources.limits.cpu', run({ pod: { resources: { limits: { cpu: 0.5 } } } })],
  ['spec.pod.env[0]', run(variable({}))],
  ['spec.pod.env[0]', run(variable({ value: 'a', valueFrom }))],
  ['spec.pod.env[0].name', run(variable({ name: 'LIFELINE_RESOURCE', value: '{}' }))],
  [
    'spec.pod.env[0].valueFrom.secretKeyRef.namespace',
    run(variable({ valueFrom: { secretKeyRef: { ...valueFrom.secretKeyRef, namespace: 'other' } } })),
  ],
];

test.each(good)('both accept %s, and fill in the same defaults', async (_, manifest) => {
  expect((await dryRun(manifest)).spec).toEqual(resource.parse(manifest).spec);
});

test.each(bad)('both refuse a wrong %s, and name it (%#)', async (field, manifest) => {
  const [{ path, keys = [] }] = resource.safeParse(JSON.parse(JSON.stringify(manifest))).error.issues;
  expect([...path, ...keys].join('.').replace(/\.(\d+)/g, '[$1]')).toContain(field);
  await expect(dryRun(manifest)).rejects.toThrow(field);
});

test.each([
  ['changed', 'one', 'two'],
  ['added', undefined, 'two'],
  ['removed', 'one', null],
])('an applicationId cannot be %s', async (name, before, after) => {
  await post(resourcePath('ClientPipeline', namespace), pipeline({ applicationId: before, suspend: true }, { name }));
  const edit = (spec) => patch(resourcePath('ClientPipeline', namespace, name), { spec });
  await expect(edit({ applicationId: after })).rejects.toThrow(/spec\.applicationId.*cannot be changed/);
  expect((await edit({ replicas: 2 })).spec.replicas).toBe(2);
});
