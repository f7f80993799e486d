import { Kafka as KafkaJs, logLevel } from 'kafkajs';
import { afterAll, beforeAll, test } from 'vitest';
import { bridgeCheckpoint, pipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { applicationId, stateTopic } from '../../lib/state/identity.ts';
import { StateTable } from '../../lib/state/state-table.ts';
import { resource } from '../../crds/resource.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { secretsFromEnv } from '../../lib/service/settings.ts';
import { KafkaPool } from '../../operator/measure/kafka-pool.ts';
import { Measurer } from '../../operator/measure/measurer.ts';
import { statusOf } from '../../operator/status/status.ts';
import { clientPipeline, mqKafkaBridge } from '../support/manifests.ts';
import { sharedKafka, unique } from '../support/servers.ts';

const connect = (connection) => connectKafka(connection, { clientId: 'measurer', log: createLog('test') });
const kafka = connect({ ...sharedKafka(), createTopics: true });
const admin = new KafkaJs({ brokers: sharedKafka().bootstrapServers, logLevel: logLevel.NOTHING }).admin();
beforeAll(() => admin.connect());
afterAll(() => Promise.all([kafka.close(), admin.disconnect()]));

const record = (topic, key, value, partition = 0) => ({ topic, partition, key: Buffer.from(key), value, headers: [] });
const noDeadLetters = { deadLetters: 0, deadLettersClosed: 0, nextRequest: 0 };
const noSecrets = secretsFromEnv({});

async function setUp(kind, spec, onTestFinished) {
  const subject = resource.parse(kind({ kafka: sharedKafka(), ...spec }, { name: unique('measurer') }));
  const measurer = new Measurer(new KafkaPool(connect));
  onTestFinished(() => measurer.close());
  const producer = await kafka.producer(unique('measurer'));
  return {
    subject,
    producer,
    measure: () => measurer.measure(subject, noSecrets),
    async store(entries) {
      await kafka.ensureTopics([{ name: stateTopic(subject), use: 'state' }]);
      await producer.commit({ records: entries.map(([key, value]) => record(stateTopic(subject), key, value)) });
    },
  };
}

test.concurrent(
  "a bridge's counts are 0 at first, then the sum of each source task's latest checkpoint",
  async ({ expect, onTestFinished }) => {
    const { measure, store } = await setUp(mqKafkaBridge, {}, onTestFinished);
    expect(await measure()).toEqual({
      kafka: { id: expect.any(String) },
      topics: expect.anything(),
      measured: {
        forwarded: 0,
        withoutId: 0,
        repeatsDropped: 0,
        inDoubtForgotten: 0,
        deadLetters: 0,
        deadLettersPending: 0,
      },
    });

    const task = (number, counts) => [
      bridgeCheckpoint.key(number),
      bridgeCheckpoint.encode({ transaction: 't', remembered: 0, withoutId: 1, ...noDeadLetters, ...counts }),
    ];
    await store([task(0, { forwarded: 5 }), task(1, { forwarded: 2 }), ['identities/0', Buffer.from([0xff])]]);
    await store([task(0, { forwarded: 10, deadLetters: 3, deadLettersClosed: 1 })]);
    await expect.poll(measure).toEqual({
      kafka: { id: expect.any(String) },
      topics: expect.anything(),
      measured: {
        forwarded: 12,
        withoutId: 2,
        repeatsDropped: 0,
        inDoubtForgotten: 0,
        deadLetters: 3,
        deadLettersPending: 2,
        // These checkpoints are an older release's, which does not say when the messages without an id came.
        violations: { withoutId: true, withoutKey: false, forgotten: false, changed: false },
      },
    });

    await store([[bridgeCheckpoint.key(0), Buffer.from('{"version":2}')]]);
    await expect.poll(measure).toMatchObject({ problem: { reason: 'NewerState', stalled: true } });
  },
);

test.concurrent(
  'lag counts from the group, else the checkpoint, else the log start',
  async ({ expect, onTestFinished }) => {
    const topic = unique('input');
    const { subject, producer, measure, store } = await setUp(clientPipeline, { inputTopic: topic }, onTestFinished);
    const counts = async () => (await measure()).measured;
    expect(await counts()).toMatchObject({ lag: 0, processed: 0, routes: [{ name: 'all', count: 0 }] });

    // Each record is followed by its marker, so they lie at offsets 0, 2, 4, 6 and 8.
    await admin.createTopics({ topics: [{ topic, numPartitions: 2 }], waitForLeaders: false });
    await expect.poll(() => kafka.bounds(topic)).toHaveLength(2);
    for (let n = 0; n < 5; n++) await producer.commit({ records: [record(topic, 'k', Buffer.from('v'))] });
    await expect.poll(counts).toMatchObject({ lag: 5, missed: 0 });

    const routes = [{ name: 'removed', count: 1 }];
    const checkpoint = { topic, partition: 0, position: 1, processed: 1, routes, missed: 100, ...noDeadLetters };
    await store([[pipelineCheckpoint.key(topic, 0), pipelineCheckpoint.encode(checkpoint)]]);
    await expect.poll(counts).toMatchObject({ lag: 4, processed: 1, routes: [{ name: 'all', count: 0 }, ...routes] });

    const consumed = { group: applicationId(subject), positions: [{ topic, partition: 0, offset: 3 }] };
    await producer.commit({ records: [], consumed });
    await expect.poll(counts).toMatchObject({ lag: 3, missed: 100 });

    // kafkajs deletes only in a topic whose leaders it has already looked up.
    await admin.fetchTopicOffsets(topic);
    await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: '8' }] });
    await expect.poll(counts).toMatchObject({ lag: 1, missed: 105 });
  },
);

test.concurrent(
  'a loss to retention is a condition for a day, and a count for ever',
  async ({ expect, onTestFinished }) => {
    const [input, output] = [unique('input'), unique('output')];
    const webhook = { url: 'https://crm.test', secret: { secretKeyRef: { name: 'hook', key: 'key' } } };
    const spec = { inputTopic: input, routes: [{ name: 'crm', topic: output, webhook }] };
    const { subject, measure, store } = await setUp(clientPipeline, spec, onTestFinished);
    await kafka.ensureTopics([input, output].map((name) => ({ name, use: 'stream' })));
    function lose(hoursAgo) {
      const lost = { partition: 0, position: 0, processed: 0, routes: [], missedAt: Date.now() - hoursAgo * 3_600_000 };
      const entry = (key, fields) => [
        pipelineCheckpoint.key(key, 0),
        pipelineCheckpoint.encode({ ...lost, ...noDeadLetters, ...fields }),
      ];
      return store([
        entry(input, { topic: input, missed: 2 }),
        entry(`crm@${output}`, { topic: output, missed: 3, webhook: 'crm' }),
      ]);
    }
    async function status() {
      const { missedOffsets, webhookMissedOffsets, conditions } = statusOf(subject, { measurement: await measure() });
      return [
        missedOffsets,
        webhookMissedOffsets,
        ...conditions.map(({ type }) => type).filter((type) => type.includes('Missed')),
      ];
    }
    await lose(23);
    await expect.poll(status).toEqual([2, 3, 'MissedEvents', 'WebhookMissedRecords']);
    await lose(25);
    await expect.poll(status).toEqual([2, 3]);
  },
);

test('a state table with a prefix keeps no other key', async ({ expect, onTestFinished }) => {
  const { subject, store } = await setUp(mqKafkaBridge, {}, onTestFinished);
  await store(['lane/0', 'ledger/0', 'letter/a'].map((key) => [key, Buffer.from('value')]));
  const keys = async (prefix) => {
    const table = new StateTable(kafka, subject, prefix);
    await table.catchUp().finally(() => table.close());
    return [...table.all({ prefix: '', decode: String }).keys()];
  };
  expect(await keys()).toEqual(['lane/0', 'ledger/0', 'letter/a']);
  expect(await keys(bridgeCheckpoint.prefix)).toEqual(['lane/0']);
});

test('resources that have the same Kafka settings share one client, which closes with the last of them', async ({
  expect,
}) => {
  const clients = [];
  const pool = new KafkaPool((connection) => clients[clients.push(connect(connection)) - 1]);
  const subject = (name) => resource.parse(mqKafkaBridge({ kafka: sharedKafka() }, { name: unique(name) }));
  const [first, second] = [new Measurer(pool), new Measurer(pool)];
  await first.measure(subject('first'), noSecrets);
  await second.measure(subject('second'), noSecrets);
  expect(clients).toHaveLength(1);
  await first.close();
  expect(await clients[0].bounds(unique('absent'))).toEqual([]);
  await second.close();
  await expect(clients[0].bounds(unique('absent'))).rejects.toThrow();
});

test('a stopped pipeline whose input topic was recreated shows its true lag', async ({ expect, onTestFinished }) => {
  const topic = unique('recreated');
  const spec = { inputTopic: topic, state: 'Stopped' };
  const { subject, producer, measure, store } = await setUp(clientPipeline, spec, onTestFinished);
  const create = async (count) => {
    await admin.createTopics({ topics: [{ topic, numPartitions: 1 }], waitForLeaders: false });
    await expect.poll(() => kafka.bounds(topic)).toHaveLength(1);
    const writer = await kafka.producer(unique('writer'));
    const records = Array.from({ length: count }, () => record(topic, 'k', Buffer.from('v')));
    await writer.commit({ records }).finally(() => writer.close());
  };

  await create(10);
  const checkpoint = { topic, partition: 0, position: 10, processed: 10, routes: [], missed: 0, ...noDeadLetters };
  await store([[pipelineCheckpoint.key(topic, 0), pipelineCheckpoint.encode(checkpoint)]]);
  const group = applicationId(subject);
  await producer.commit({ records: [], consumed: { group, positions: [{ topic, partition: 0, offset: 10 }] } });
  await expect.poll(() => kafka.committed(group, topic)).toEqual(new Map([[0, 10]]));
  await expect.poll(measure).toMatchObject({ measured: { lag: 0, processed: 10 } });

  // Kafka deletes the group's offsets with the topic, which leaves only the checkpoint.
  await admin.deleteTopics({ topics: [topic] });
  await expect.poll(() => kafka.bounds(topic)).toEqual([]);
  await create(3);
  await expect.poll(() => kafka.committed(group, topic)).toEqual(new Map());
  await expect.poll(measure).toMatchObject({ measured: { lag: 3, missed: 0, processed: 10 } });
});
