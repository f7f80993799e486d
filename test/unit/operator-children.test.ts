import { expect, test } from 'vitest';
import { definitions } from '../../crds/definitions.ts';
import { labelName } from '../../crds/names.ts';
import { resource } from '../../crds/resource.ts';
import { deployment } from '../../operator/children/deployment.ts';
import { childName } from '../../operator/children/names.ts';
import { conflictOf } from '../../operator/kinds/conflicts.ts';
import { readSettings } from '../../operator/settings.ts';
import { clientPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';

const { workloads } = readSettings({});
const child = (manifest) => deployment(resource.parse(manifest), workloads, { replicas: 1 });

test('every kind and name gets a child name of its own that leaves room for a pod suffix', () => {
  const names = [
    'a',
    '1a',
    'n1a',
    'a.b',
    'a-b',
    'x'.repeat(253),
    `${'x'.repeat(252)}y`,
    `${'x'.repeat(21)}.${'y'.repeat(40)}`,
  ];
  const kinds = Object.keys(definitions);
  const children = kinds.flatMap((kind) => names.map((name) => childName({ kind, metadata: { name } })));
  expect(new Set(children).size).toBe(children.length);
  for (const name of children) expect(labelName.parse(`${name}-0123456789-abcde`)).toMatch(/^[a-z]/);
});

test('only a change that the workload must know of restarts it', () => {
  const template = (spec, metadata) => child(clientPipeline(spec, metadata)).spec.template;
  const controls = { state: 'Stopped', suspend: true, replicas: 3, lagThreshold: 1 };
  expect(template(controls, { generation: 9, labels: { team: 'a' } })).toEqual(template());
  expect(template({ inputTopic: 'other' })).not.toEqual(template());
});

test('only processors may overlap during a rollout', () => {
  const strategies = [simulatorRun, mqKafkaBridge, clientPipeline].map((kind) => child(kind()).spec.strategy.type);
  expect(strategies).toEqual(['Recreate', 'Recreate', 'RollingUpdate']);
});

test("pod settings reach the pod, and cannot take it out of its Deployment's selector", () => {
  const scheduling = { nodeSelector: { zone: 'a' }, tolerations: [{ operator: 'Exists' }], serviceAccountName: 'mine' };
  const labels = { team: 'a', 'lifeline.dev/child': 'another' };
  const { spec } = child(clientPipeline({ pod: { image: 'own:1', labels, ...scheduling } }));
  expect(spec.selector).toEqual(child(clientPipeline()).spec.selector);
  expect(spec.template.metadata.labels).toMatchObject({ team: 'a', ...spec.selector.matchLabels });
  expect(spec.template.spec).toMatchObject({
    ...scheduling,
    automountServiceAccountToken: false,
    containers: [{ image: 'own:1', securityContext: { readOnlyRootFilesystem: true } }],
  });
});

test.each([
  ['amqp://artemis', 'a', 'amqp://ARTEMIS:5672/', 'a', true],
  ['amqp://artemis', 'a', 'amqp://artemis.a.svc.cluster.local', 'b', true],
  ['amqp://artemis', 'a', 'amqp://artemis', 'b', false],
  ['failover:(amqp://primary,amqp://backup)', 'a', 'amqp://backup:5672', 'a', true],
  ['amqp://artemis:1', 'a', 'amqp://artemis:2', 'a', false],
])('one queue name on %s in %s and on %s in %s is a conflict: %s', (firstUrl, firstIn, secondUrl, secondIn, same) => {
  const bridge = (url, metadata) => resource.parse(mqKafkaBridge({ mq: { amqp: { url } } }, metadata));
  const older = bridge(firstUrl, { name: 'z', namespace: firstIn, creationTimestamp: '2026-01-01T00:00:00Z' });
  const younger = bridge(secondUrl, { name: 'a', namespace: secondIn, creationTimestamp: '2026-01-02T00:00:00Z' });
  expect(conflictOf(older, [older, younger])).toBeUndefined();
  expect(conflictOf(younger, [older, younger])?.reason).toBe(same ? 'Conflict' : undefined);
});

test('a wrong setting is refused by name', () => {
  expect(() => readSettings({ LIFELINE_POLL_SECONDS: 'soon' })).toThrow(/LIFELINE_POLL_SECONDS/);
});
