// Topics that are deleted and created again under the same name, and filled past the old position before anyone looks.
import { expect } from 'vitest';
import { Call } from '../../lib/kafka/network/call.ts';
import { Dialer } from '../../lib/kafka/network/dialer.ts';
import { topicIdentityRequest } from '../../lib/kafka/protocol/custom-requests.ts';
import { pipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { applicationId, stateTopic } from '../../lib/state/identity.ts';
import { statusOf } from '../../operator/status/status.ts';
import { eventually } from '../support/eventually.ts';
import { categoryRow, clientEvent, standardRows, test as base } from '../support/flow.ts';
import { sharedKafka } from '../support/servers.ts';
import { startWebServer } from '../support/web-server.ts';

const events = (ids: string, category = 1) => [...ids].map((id) => ({ key: id, value: clientEvent(id, category) }));
const test = base.extend({
  async rig({ flow, kafka }, use) {
    await Promise.all([flow.raw, flow.a, flow.categories].map((topic) => kafka.createTopic(topic, { partitions: 1 })));
    await kafka.produce(flow.categories, standardRows);
    await use({
      /** A running workload is frozen meanwhile, so that it never sees the topic missing or short. */
      async recreate(topic, records, workload?) {
        workload?.freeze();
        await kafka.deleteTopic(topic);
        await eventually(() => kafka.createTopic(topic, { partitions: 1 }));
        // The controller responds before the broker has dropped the old log, which would still accept records.
        await eventually(async () => expect(await kafka.endOffsets(topic)).toEqual([0]));
        await kafka.produce(topic, records);
        workload?.thaw();
      },
      keys: async (topic) => (await kafka.consume(topic)).map(({ key }) => key).join(''),
      async condition(subject) {
        const { conditions } = statusOf(subject, { measurement: { measured: await flow.figures(subject) } });
        return conditions.find(({ type }) => type === 'TopicRecreated');
      },
    });
  },
});

const naming = (topic) => ({ status: 'True', reason: 'InputRecreated', message: expect.stringContaining(topic) });

test.concurrent('a running pipeline reads all of a recreated input', async ({ rig, flow, kafka, expect }) => {
  const pipeline = flow.pipeline();
  await kafka.produce(flow.raw, events('ab'));
  const processor = await flow.start(pipeline);
  await expect.poll(() => rig.keys(flow.a)).toBe('ab');
  expect(await rig.condition(pipeline)).toBeUndefined();

  await rig.recreate(flow.raw, events('cde'), processor);
  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 5, lag: 0, missed: 0 });
  await expect.poll(() => rig.keys(flow.a)).toBe('abcde');
  await expect.poll(() => rig.condition(pipeline)).toMatchObject(naming(flow.raw));
  await expect.poll(processor.ready).toBe(true);
});

test.concurrent(
  'a stopped bridge shows the lag of a recreated topic and sends all of it, even if the old offset survived',
  async ({ rig, flow, kafka, jms, expect }) => {
    const bridge = flow.bridge({ direction: 'KafkaToMq' });
    const records = (values) => [...values].map((value) => ({ value }));
    await kafka.produce(flow.raw, records('ab'));
    const connector = await flow.start(bridge);
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ forwarded: 2, lag: 0 });
    await connector.terminate();

    await rig.recreate(flow.raw, records('cde'));
    await expect.poll(() => kafka.groupOffsets(applicationId(bridge))).toEqual([]);
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ forwarded: 2, lag: 3 });
    // Kafka refuses this while the group has a member, and the connector may have stopped before it could leave.
    await eventually(() => kafka.setGroupOffset(applicationId(bridge), flow.raw, 0, 2));
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ lag: 3 });
    await expect.poll(() => rig.condition(bridge)).toMatchObject(naming(flow.raw));

    await flow.start(bridge);
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ forwarded: 5, lag: 0 });
    expect((await jms.browse(flow.queue)).map(({ text }) => text).join('')).toBe('abcde');
  },
);

test.concurrent(
  'a webhook posts all of a recreated route topic',
  async ({ rig, flow, kafka, expect, onTestFinished }) => {
    const posted = [];
    const subscriber = await startWebServer({ onTestFinished }, ({ body }, response) => {
      posted.push(JSON.parse(body).n);
      response.writeHead(204).end();
    });
    const webhook = { url: subscriber.url, secret: { secretKeyRef: { name: 'hook', key: 'key' } } };
    const pipeline = flow.pipeline({ routes: [{ name: 'crm', topic: flow.a, webhook }] });
    const records = (...numbers) => numbers.map((n) => ({ key: 'one', value: JSON.stringify({ n }) }));
    await kafka.produce(flow.a, records(1, 2));
    const secrets = { hook: { key: `whsec_${Buffer.alloc(32, 'key').toString('base64')}` } };
    const processor = await flow.start(pipeline, { secrets });
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ delivered: 2 }] });

    await rig.recreate(flow.a, records(3, 4, 5), processor);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ webhooks: [{ delivered: 5, lag: 0 }] });
    // A freeze that outlasts the group's session causes a rebalance, after which a record may be posted again.
    expect([...new Set(posted)]).toEqual([1, 2, 3, 4, 5]);
    await expect.poll(() => rig.condition(pipeline)).toMatchObject(naming(flow.a));
  },
);

test.concurrent(
  "an idle pipeline adds the topic's id to a checkpoint without one",
  async ({ rig, flow, kafka, expect }) => {
    const pipeline = flow.pipeline();
    const counts = { processed: 2, routes: [], missed: 0, deadLetters: 0, deadLettersClosed: 0, nextRequest: 0 };
    const value = pipelineCheckpoint.encode({ topic: flow.raw, partition: 0, position: 2, ...counts });
    await kafka.produce(flow.raw, events('ab'));
    await kafka.createTopic(stateTopic(pipeline), { partitions: 1 });
    await kafka.produce(stateTopic(pipeline), [{ key: pipelineCheckpoint.key(flow.raw, 0), value }]);
    const processor = await flow.start(pipeline);
    await expect.poll(() => kafka.groupOffsets(applicationId(pipeline))).toMatchObject([{ offset: 2 }]);
    await processor.terminate();
    expect(await rig.condition(pipeline)).toBeUndefined();

    await rig.recreate(flow.raw, events('cde'));
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 2, lag: 3 });
  },
);

test.concurrent('only the rows of a recreated table apply', async ({ rig, flow, kafka, expect }) => {
  await kafka.produce(flow.raw, events('a', 4));
  const processor = await flow.start(flow.pipeline());
  await expect.poll(() => rig.keys(flow.b)).toBe('a');

  const rows = [categoryRow(1, 'Business'), ...[2, 3, 5, 6].map((id) => categoryRow(id, 'Other'))];
  await rig.recreate(flow.categories, rows, processor);
  await expect
    .poll(async () => (await processor.report())?.notices)
    .toContainEqual(expect.objectContaining({ type: 'TopicRecreated', reason: 'TableRecreated' }));
  await kafka.produce(flow.raw, [...events('b', 4), ...events('c', 1)]);
  await expect.poll(() => rig.keys(flow.b)).toBe('ac');
  await expect
    .poll(() => kafka.consume(flow.dlq))
    .toMatchObject([{ key: 'b', headers: { 'lifeline.reason': 'UnknownCategory' } }]);
});

test.concurrent(
  "a broker that lacks the request's version is not asked for ids",
  async ({ expect, onTestFinished }) => {
    const call = new Call(60_000, []);
    const dialer = new Dialer({ ...sharedKafka(), createTopics: false }, { clientId: 'asking', secrets: () => '' });
    const connection = await dialer.open(sharedKafka().bootstrapServers[0], call);
    onTestFinished(() => connection.close());
    const request = topicIdentityRequest('absent');
    expect(await connection.send({ ...request, apiVersion: 999 }, call, 60_000)).toEqual({ errorCode: 0 });
    expect(await connection.send(request, call, 60_000)).toEqual({ errorCode: 3 });
  },
);
