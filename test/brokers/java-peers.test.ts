// Other tests take these peers' word, so they must be able to see what they are asked about.
import { afterAll, beforeAll, test } from 'vitest';
import { startJmsPeer, type JmsPeer } from '../support/jms-peer.ts';
import { startKafkaPeer, type KafkaPeer } from '../support/kafka-peer.ts';
import { unique } from '../support/servers.ts';

let kafka: KafkaPeer;
let jms: JmsPeer;
beforeAll(async () => {
  [kafka, jms] = await Promise.all([startKafkaPeer(), startJmsPeer()]);
});
afterAll(() => Promise.all([kafka.stop(), jms.stop()]));

test.concurrent('the Kafka peer reads repeats and every codec, but nothing aborted', async ({ expect }) => {
  const topic = unique('peer');
  const values = async (config = {}) => (await kafka.consume(topic, config)).map(({ value }) => value);
  expect(await values()).toEqual([]);
  await kafka.createTopic(topic, { partitions: 1 });
  const aborted = await kafka.begin();
  await aborted.send(topic, [{ value: 'aborted' }]);
  await aborted.abort();
  for (const codec of ['gzip', 'snappy', 'lz4', 'zstd']) {
    await kafka.produce(topic, [{ key: Buffer.of(255), value: 'é', headers: { a: null } }], {
      'compression.type': codec,
    });
  }

  await expect.poll(values).toEqual(['é', 'é', 'é', 'é']);
  expect(await values({ 'isolation.level': 'read_uncommitted' })).toContain('aborted');
  expect((await kafka.consume(topic))[0]).toMatchObject({ headers: { a: null }, raw: { key: Buffer.of(255) } });
});

test.concurrent('the JMS peer sends, counts, browses and takes messages', async ({ expect }) => {
  const queue = unique('peer');
  await jms.createQueue(queue);
  const messages = [{ text: 'é', correlationId: 'c1', properties: { n: 1 } }, { bytes: Buffer.of(0, 255) }];
  const [messageId] = await jms.send(queue, messages);

  await expect.poll(() => jms.depth(queue)).toBe(2);
  expect(await jms.browse(queue)).toMatchObject(messages);
  expect(await jms.receive(queue, 1)).toMatchObject([{ messageId, persistent: true }]);
  await expect.poll(() => jms.depth(queue)).toBe(1);
});
