import { createHmac, randomBytes } from 'node:crypto';
import { afterAll, beforeAll } from 'vitest';
import { configMapPath, podPath, secretPath } from '../../operator/kube/paths.ts';
import { startKafkaPeer, type KafkaPeer } from '../support/kafka-peer.ts';
import { clientPipeline, eventPipeline } from '../support/manifests.ts';
import { installDefinitions, patch, post, remove, test } from '../support/operator-bench.ts';
import { unique } from '../support/servers.ts';
import { conditionOf } from '../support/status-invariants.ts';

let kafka: KafkaPeer;
beforeAll(async () => {
  [kafka] = await Promise.all([startKafkaPeer(), installDefinitions()]);
});
afterAll(() => kafka?.stop());

const running = { status: 'True', reason: 'Running' };
const unpullable = { image: 'no-such-image:1' };
const input = { schema: { configMapKeyRef: { name: 'claims', key: 'claim.json' } } };
const stall = (subject) => async () => conditionOf(await subject.get(), 'Stalled');
const template = (subject) => async () => (await subject.deployment())?.spec.template;

/** Its description alone is more than a variable can hold. */
function claimSchema(maximum: number) {
  const properties = { holder: { type: 'string' }, amount: { type: 'number', maximum } };
  return JSON.stringify({ description: 'a'.repeat(200_000), type: 'object', properties, additionalProperties: false });
}

test.concurrent(
  'a pipeline runs on a large schema, keeps it while its ConfigMap is broken, and rolls when it changes',
  async ({ bench, expect }) => {
    const [inputTopic, topic] = ['claims', 'routed'].map(unique);
    const configMap = configMapPath(bench.namespace, 'claims');
    const binaryData = { 'claim.json': Buffer.from(`\ufeff${claimSchema(100)}`, 'utf16le').toString('base64') };
    const key = Buffer.concat([Buffer.from([0, 0xff]), randomBytes(30)]);
    await post(configMapPath(bench.namespace), { metadata: { name: 'claims' }, binaryData });
    await post(secretPath(bench.namespace), { metadata: { name: 'claims' }, data: { key: key.toString('base64') } });
    await kafka.createTopic(inputTopic, { partitions: 1 });
    const send = (...amounts: string[]) =>
      kafka.produce(
        inputTopic,
        amounts.map((amount) => ({ value: `{"holder":"Ann","amount":${amount}}` })),
      );

    const first = await bench.start();
    const pipeline = await bench.create(eventPipeline, {
      inputTopic,
      input,
      pseudonymKey: { secretKeyRef: { name: 'claims', key: 'key' } },
      routes: [{ name: 'all', topic, set: { holder: 'pseudonym(event.holder)' } }],
    });
    await send('0.10', '500');
    await expect.poll(pipeline.ready).toMatchObject(running);
    const counts = { processed: 2, lag: 0, deadLettersPending: 1, routes: [{ name: 'all', count: 1 }] };
    await expect.poll(pipeline.status).toMatchObject(counts);
    await expect.poll(() => first.metric('lifeline_resource_dead_letters_pending{kind="EventPipeline"')).toBe(1);

    const good = await template(pipeline)();
    await patch(configMap, { binaryData: null, data: { 'claim.json': '{\n  "type": }' } });
    const message = expect.stringMatching(/key claim.json of the ConfigMap claims: input.schema.*line 2, column 11/);
    await expect.poll(stall(pipeline)).toMatchObject({ message });

    await first.stop();
    const second = await bench.start();
    await expect.poll(() => second.metric('lifeline_resource_condition')).toBeGreaterThan(0);
    const [{ metadata }] = await pipeline.pods();
    await remove(podPath(bench.namespace, metadata.name));
    await expect.poll(async () => (await pipeline.pods()).map((pod) => pod.metadata.uid)).not.toContain(metadata.uid);
    await send('20', '600');
    await expect.poll(pipeline.status).toMatchObject({ processed: 4, deadLettersPending: 2 });
    expect(await template(pipeline)()).toEqual(good);
    expect(await stall(pipeline)()).toMatchObject({ message });

    await patch(configMap, { data: { 'claim.json': claimSchema(1000) } });
    await expect.poll(template(pipeline)).not.toEqual(good);
    await expect
      .poll(async () => (await pipeline.specFiles()).map(({ data }) => data['resource.json'].includes('1000}')))
      .toEqual([true]);
    await expect.poll(pipeline.ready).toMatchObject(running);
    await send('700');
    const holder = createHmac('sha256', key).update('Ann').digest('hex');
    await expect
      .poll(async () => (await kafka.consume(topic)).map(({ value }) => value))
      .toEqual(['0.10', '20', '700'].map((amount) => `{"holder":"${holder}","amount":${amount}}`));
  },
);

test.concurrent('a stalled pipeline keeps its pods, and still scales and stops', async ({ bench, expect }) => {
  await bench.start();
  const routes = (when) => [{ name: 'some', topic: 'routed', when }];
  const pipeline = await bench.create(eventPipeline, { input, routes: routes('event.amount > 0'), pod: unpullable });
  await expect.poll(stall(pipeline)).toMatchObject({ reason: 'MissingConfigMap' });
  expect(await pipeline.deployment()).toBeUndefined();
  await post(configMapPath(bench.namespace), { metadata: { name: 'claims' }, data: { 'claim.json': claimSchema(1) } });
  await expect.poll(pipeline.pods).toHaveLength(1);
  const good = await template(pipeline)();

  await pipeline.edit({ routes: routes('true &&\n  event.amuont > 0') });
  const message = expect.stringMatching(/^route some: when.*line 2, column \d+.*did you mean amount/);
  await expect.poll(stall(pipeline)).toMatchObject({ reason: 'InvalidExpression', message });
  await patch(`${pipeline.path}/scale`, { spec: { replicas: 2 } });
  await expect.poll(pipeline.pods).toHaveLength(2);

  await remove(configMapPath(bench.namespace, 'claims'));
  await expect.poll(stall(pipeline)).toMatchObject({ reason: 'MissingConfigMap' });
  await pipeline.edit({ state: 'Stopped' });
  await expect.poll(pipeline.pods).toEqual([]);
  const { metadata } = await pipeline.edit({ state: 'Running' });
  await expect.poll(pipeline.status).toMatchObject({ observedGeneration: metadata.generation });
  expect((await pipeline.deployment()).spec).toMatchObject({ replicas: 0, template: good });
});

test.concurrent('a key for pseudonyms that is too short never reaches a pod', async ({ bench, expect }) => {
  await post(secretPath(bench.namespace), { metadata: { name: 'claims' }, stringData: { key: 'short' } });
  await bench.start();
  const pseudonymKey = { secretKeyRef: { name: 'claims', key: 'key' } };
  const pipeline = await bench.create(eventPipeline, { pseudonymKey, pod: unpullable });
  await expect.poll(stall(pipeline)).toMatchObject({ message: expect.stringContaining('fewer than 32 bytes') });
  expect(await pipeline.deployment()).toBeUndefined();
  await patch(secretPath(bench.namespace, 'claims'), { stringData: { key: 'a'.repeat(32) } });
  await expect.poll(pipeline.deployment).toBeDefined();
});

test.concurrent('where ConfigMaps are forbidden, only a spec that needs one waits', async ({ bench, expect }) => {
  const rights = await bench.revoke('configmaps');
  await bench.start();
  const create = (name, spec) => bench.create(eventPipeline, { pod: unpullable, ...spec }, { name });
  const small = await create('small', {});
  const large = await create('large', { input: { schema: { text: claimSchema(1) } } });
  const referring = await create('referring', { input });
  await expect.poll(small.pods).toHaveLength(1);
  for (const each of [large, referring]) await expect.poll(each.ready).toMatchObject({ reason: 'ConfigMapRefused' });
  await rights.restore();
  await expect.poll(large.deployment).toBeDefined();
});

const served = (operator) => () => operator.metric('lifeline_operator_kind_served{kind="EventPipeline"}');

test.concurrent('a role that lacks this kind holds up no other, and needs no restart', async ({ bench, expect }) => {
  const rights = await bench.revoke('eventpipelines');
  const operator = await bench.start();
  const [older, newer] = await Promise.all(
    [clientPipeline, eventPipeline].map((kind) => bench.create(kind, { state: 'Stopped' })),
  );
  await expect.poll(older.ready).toMatchObject({ status: 'True' });
  await expect.poll(async () => (await operator.get('/readyz')).status).toBe(200);
  expect([await served(operator)(), await newer.ready()]).toEqual([0, undefined]);
  await rights.restore();
  await expect.poll(newer.ready).toMatchObject({ status: 'True' });
  expect(await served(operator)()).toBe(1);
});
