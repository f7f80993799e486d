// Resources whose addresses come to lead to other servers, and whose topics are replaced under them.
import { Kafka as KafkaJs, logLevel } from 'kafkajs';
import { afterAll, beforeAll, vi } from 'vitest';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { defaultPort } from '../../lib/service/workload-contract.ts';
import { applicationId, stateTopic } from '../../lib/state/identity.ts';
import { podPath } from '../../operator/kube/paths.ts';
import { fetchReport } from '../../operator/measure/fetch-report.ts';
import { startArtemis, type Artemis } from '../../sandbox/artemis.ts';
import { kubectl } from '../../sandbox/clients.ts';
import { sharedCluster } from '../support/cluster.ts';
import { clientPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';
import { openMq, put } from '../support/mq-client.ts';
import { installDefinitions, patch, remove, test } from '../support/operator-bench.ts';
import { startProxiedKafka } from '../support/proxied-kafka.ts';
import { startProxy } from '../support/proxy.ts';
import { sharedKafka, sharedMq, unique } from '../support/servers.ts';
import { conditionOf, kstatus } from '../support/status-invariants.ts';

const adminOf = (brokers: string[]) => new KafkaJs({ brokers, logLevel: logLevel.NOTHING }).admin();
const shared = adminOf(sharedKafka().bootstrapServers);
const sharedPort = Number(sharedKafka().bootstrapServers[0].split(':')[1]);
const kafka = connectKafka({ ...sharedKafka(), createTopics: true }, { clientId: 'test', log: createLog('test') });
const mq = openMq(sharedMq());
let first: Awaited<ReturnType<typeof startProxiedKafka>>;
let otherArtemis: Artemis;
let firstId: string;
let sharedId: string;

beforeAll(async () => {
  [first, otherArtemis] = await Promise.all([startProxiedKafka(), startArtemis(), installDefinitions()]);
  const own = adminOf(first.directServers);
  await Promise.all([own.connect(), shared.connect()]);
  firstId = (await own.describeCluster()).clusterId;
  sharedId = (await shared.describeCluster()).clusterId;
  await own.disconnect();
});
afterAll(() => Promise.all([first.stop(), otherArtemis.stop(), shared.disconnect(), kafka.close(), mq.close()]));

const running = { status: 'True', reason: 'Running' };
const bridgeSpec = () => ({ mq: sharedMq(), queue: unique('Q'), topic: unique('raw') });
const condition = (subject, type) => async () => conditionOf(await subject.get(), type);
const generation = async (subject) => (await subject.deployment()).metadata.generation;

/** Waits for a condition with that reason, and returns the arguments of the kubectl command in its message. */
const adviceOf = (subject, reason, type = 'Stalled') =>
  vi.waitUntil(
    async () => {
      const found = await condition(subject, type)();
      return found?.reason === reason && /"kubectl ([^"]+)"/.exec(found.message)[1].split(' ');
    },
    { timeout: 150_000, interval: 100 },
  );
const follow = (advice) => kubectl(sharedCluster(), advice);
const accepting = (id) => `lifeline.dev/accept=${id}`;

/** What each pod itself gives as the reason why it is not ready. */
async function podReasons(subject) {
  const pods = (await subject.pods()).filter(({ metadata, status }) => !metadata.deletionTimestamp && status.podIP);
  const fetched = await Promise.all(pods.map(({ status }) => fetchReport(status.podIP, defaultPort)));
  return fetched.map(({ report }) => report?.problem?.reason);
}

test.concurrent(
  'when its address leads to another cluster, no kind writes there until that is accepted',
  async ({ bench, expect }) => {
    const operator = await bench.start();
    const { queue, topic } = bridgeSpec();
    const at = { kafka: { bootstrapServers: first.bootstrapServers } };
    const categoriesTopic = unique('categories');
    const routes = [{ name: 'all', topic: unique('routed') }];
    const all = await Promise.all([
      bench.create(simulatorRun, { ...at, mq: sharedMq(), queue, categoriesTopic, ratePerSecond: 2 }),
      bench.create(mqKafkaBridge, { ...at, mq: sharedMq(), queue, topic }),
      bench.create(clientPipeline, { ...at, inputTopic: topic, categoriesTopic, routes }),
    ]);
    const [, bridge, pipeline] = all;
    for (const each of all) {
      await expect.poll(each.ready).toMatchObject(running);
      await expect.poll(each.status).toMatchObject({ kafkaClusterId: firstId });
      expect(await generation(each)).toBe(1);
    }

    first.proxies[0].refuse();
    await expect.poll(async () => (await pipeline.status()).processed).toBeUndefined();
    expect(await pipeline.status()).toMatchObject({ kafkaClusterId: firstId });

    // Two pods see the change while they run. The third starts after it, and no operator is there to help.
    await operator.stop();
    await remove(podPath(bench.namespace, (await bridge.pods())[0].metadata.name));
    first.proxies[0].switchTo(sharedPort);
    await first.proxies[0].release();
    for (const each of all) await expect.poll(() => podReasons(each)).toEqual(['KafkaChanged']);

    await bench.start();
    const advice = await Promise.all(all.map((each) => adviceOf(each, 'KafkaChanged')));
    const names = [topic, categoriesTopic, ...all.map(({ created }) => stateTopic(created))];
    expect((await shared.listTopics()).filter((name) => names.includes(name))).toEqual([]);

    for (const each of advice) await follow(each);
    for (const each of all) {
      await expect.poll(each.status).toMatchObject({ kafkaClusterId: sharedId });
      await expect.poll(each.ready).toMatchObject(running);
    }
    await expect.poll(async () => (await pipeline.status()).processed).toBeGreaterThan(0);
    expect(await condition(pipeline, 'TopicRecreated')()).toBeUndefined();
  },
);

test.concurrent(
  "an edit that the operator cannot check stalls too, and once it is accepted the group's offsets rule",
  async ({ bench, expect, onTestFinished }) => {
    const { topic, send } = await bench.inputTopic();
    const queue = unique('Q');
    const operator = await bench.start();
    const spec = { direction: 'KafkaToMq', mq: sharedMq(), queue, topic, startFrom: 'Latest' };
    const sink = await bench.create(mqKafkaBridge, { ...spec, kafka: { bootstrapServers: first.directServers } });
    await expect.poll(sink.status).toMatchObject({ kafkaClusterId: firstId, queueManagerId: expect.any(String) });

    // The group has been given a position before the only record. With `startFrom` alone, that would be skipped.
    const [position] = await send();
    const producer = await kafka.producer(unique('mirror'));
    await producer.commit({ records: [], consumed: { group: applicationId(sink.created), positions: [position] } });
    const onlyForPods = await startProxy(sharedPort);
    onTestFinished(onlyForPods.stop);
    onlyForPods.onBytes((chunk, _direction, link) => chunk.includes('lifeline-operator') && link.cut());
    await sink.edit({ kafka: { bootstrapServers: [onlyForPods.address] } });
    expect(await adviceOf(sink, 'KafkaChanged')).toContain(accepting(sharedId));
    await expect.poll(condition(sink, 'Lagging')).toMatchObject({ message: expect.stringContaining('cannot reach') });
    expect(await shared.listTopics()).not.toContain(stateTopic(sink.created));

    await patch(sink.path, { metadata: { annotations: { 'lifeline.dev/accept': `other, ${sharedId}` } } });
    await expect.poll(() => mq.depth(queue)).toBe(1);
    await expect.poll(sink.status).toMatchObject({ kafkaClusterId: sharedId });

    const accepted = await generation(sink);
    await patch(sink.path, { metadata: { annotations: null } });
    await operator.outlast(5);
    expect(await generation(sink)).toBe(accepted);
  },
);

test.concurrent('a stopped resource stalls too, also where ConfigMaps are forbidden', async ({ bench, expect }) => {
  await bench.revoke('configmaps');
  await bench.start();
  const spec = { state: 'Stopped', kafka: { bootstrapServers: first.directServers } };
  const pipeline = await bench.create(clientPipeline, spec);
  await expect
    .poll(async () => (await pipeline.deployment())?.spec.template.spec.containers[0].env)
    .toContainEqual({ name: 'LIFELINE_IDENTITIES', value: JSON.stringify({ kafkaClusterId: firstId }) });
  await expect.poll(pipeline.status).toMatchObject({ kafkaClusterId: firstId, processed: 0 });

  await pipeline.edit({ kafka: sharedKafka() });
  expect(await adviceOf(pipeline, 'KafkaChanged')).toContain(accepting(sharedId));
  expect((await pipeline.status()).processed).toBeUndefined();
  await pipeline.edit(spec);
  await expect.poll(async () => kstatus(await pipeline.get())).toBe('Current');
});

test.concurrent(
  'a bridge that is pointed at another broker takes nothing until that is accepted',
  async ({ bench, expect, onTestFinished }) => {
    await bench.start();
    const spec = bridgeSpec();
    const bridge = await bench.create(mqKafkaBridge, spec);
    await expect.poll(bridge.status).toMatchObject({ queueManagerId: expect.any(String), forwarded: 0 });
    const { queueManagerId } = await bridge.status();
    expect(await generation(bridge)).toBe(1);

    const other = openMq({ amqp: { url: otherArtemis.url } });
    onTestFinished(() => other.close());
    await put(other, { queue: spec.queue }, ['elsewhere']);
    await bridge.edit({ mq: { amqp: { url: otherArtemis.url } } });
    const advice = await adviceOf(bridge, 'QueueManagerChanged');
    expect(await other.depth(spec.queue)).toBe(1);
    expect(await bridge.status()).toMatchObject({ queueManagerId });

    await follow(advice);
    await expect.poll(bridge.status).toMatchObject({ forwarded: 1, queueManagerAddress: otherArtemis.url });
    await expect.poll(bridge.ready).toMatchObject(running);
    expect((await bridge.status()).queueManagerId).not.toBe(queueManagerId);
  },
);

test.concurrent('replaced state and output topics show in status, without false counts', async ({ bench, expect }) => {
  await bench.start();
  const spec = bridgeSpec();
  const bridge = await bench.create(mqKafkaBridge, spec);
  const state = stateTopic(bridge.created);
  const recreated = condition(bridge, 'TopicRecreated');
  await put(mq, { queue: spec.queue }, ['a', 'b']);
  await expect.poll(bridge.status).toMatchObject({ forwarded: 2, topics: [{ name: state }, { name: spec.topic }] });
  await bridge.edit({ state: 'Stopped' });
  await expect.poll(bridge.ready).toMatchObject({ reason: 'Stopped' });

  await shared.deleteTopics({ topics: [state, spec.topic] });
  await expect.poll(recreated).toMatchObject({ reason: 'StateDeleted' });
  await vi.waitUntil(async () => !(await shared.listTopics()).includes(spec.topic), { timeout: 60_000 });
  expect((await bridge.status()).forwarded).toBeUndefined();

  await put(mq, { queue: spec.queue }, ['c']);
  await bridge.edit({ state: 'Running' });
  await expect
    .poll(recreated)
    .toMatchObject({ reason: 'StateRecreated', message: expect.stringContaining(spec.topic) });
  await expect.poll(bridge.status).toMatchObject({ lag: 0 });
  expect((await bridge.status()).forwarded).toBeUndefined();

  await follow(await adviceOf(bridge, 'StateRecreated', 'TopicRecreated'));
  await expect.poll(bridge.status).toMatchObject({ forwarded: 1 });
  expect(await recreated()).toMatchObject({ reason: 'OutputRecreated' });
});
