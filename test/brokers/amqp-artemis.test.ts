// What the AMQP driver promises beyond the contract, with the Java JMS client at the other end.
import { randomBytes } from 'node:crypto';
import type { Mq } from '../../lib/mq/port.ts';
import { SenderPool } from '../../lib/mq/sender-pool.ts';
import { test as base } from '../support/flow.ts';
import { batch, browsed, numbers, openMq, outgoing, put, take, texts } from '../support/mq-client.ts';
import { type Proxy, startProxy } from '../support/proxy.ts';
import { sharedMq, unique } from '../support/servers.ts';

const test = base.extend<{ proxy: Proxy; mq: Mq; queue: string; topic: string }>({
  async proxy({ onTestFinished }, use) {
    const proxy = await startProxy(Number(new URL(sharedMq().amqp.url).port));
    onTestFinished(proxy.stop);
    await use(proxy);
  },
  async mq({ proxy }, use) {
    const mq = openMq({ amqp: { url: `amqp://${proxy.address}` } });
    await use(mq);
    await mq.close();
  },
  queue: ({ task }, use) => use(unique(`queue${task.id}`)),
  topic: ({ task }, use) => use(unique(`topic${task.id}`)),
});

test.concurrent('a JMS message arrives with its fields and typed properties', async ({ mq, jms, queue, expect }) => {
  const properties = { region: 'EU', count: 7, big: 9007199254740993n, ratio: 0.5, urgent: true, absent: null };
  const fields = { correlationId: 'ORD-1', groupId: 'g1', type: 'order', replyTo: 'ANSWERS', priority: 4 };
  const correlationBytes = Buffer.of(0x01, 0xfe);
  const [messageId] = await jms.send(queue, [
    { text: 'é😀', ...fields, properties, timeToLive: 3_600_000 },
    { text: '', correlationId: correlationBytes, replyTo: 'topic://NEWS', persistent: false, withoutId: true },
  ]);
  const [first, second] = await take(await mq.source({ queue }), 2);
  expect(first).toMatchObject({ ...fields, messageId, destination: `queue:///${queue}`, backoutCount: 0 });
  expect(first).toMatchObject({ putTime: expect.any(Number), expiresAt: expect.any(Number), persistent: true });
  expect(Object.fromEntries(first.properties)).toEqual({
    ...{ region: 'EU', count: '7', big: '9007199254740993', ratio: '0.5', urgent: 'true', absent: null },
  });
  expect(second).toMatchObject({ correlationId: 'ID:01fe', correlationBytes, replyTo: 'topic://NEWS' });
  expect([second.messageId, second.persistent]).toEqual([undefined, false]);
  expect(texts([first, second])).toEqual(['é😀', '']);
});

test.concurrent('maps and streams become JSON, and an object is not opened', async ({ mq, jms, queue, expect }) => {
  const bytes = Buffer.of(0x00, 0xff, 0x80);
  await jms.send(queue, [
    { map: { b: 9007199254740993n, a: 'é', c: bytes, d: null } },
    { stream: [1, 'two', true] },
    {},
    { text: null },
    { bytes },
    { object: 'a Java string' },
  ]);
  const messages = await take(await mq.source({ queue }), 6);
  const json = ['{"a":"é","b":9007199254740993,"c":"AP+A","d":null}', '[1,"two",true]'];
  expect(texts(messages)).toEqual([...json, 'none', 'none', 'bytes', 'unreadable']);
  expect(messages[4].body).toEqual({ kind: 'bytes', bytes });
  expect(messages[5].body).toMatchObject({ why: expect.stringContaining('never deserialised') });
});

test.concurrent('a JMS reader gets text and bytes as they were sent', async ({ mq, jms, queue, expect }) => {
  const fields = { messageId: `ID:${'0f'.repeat(24)}`, correlationId: 'c1', type: 'order', priority: 7 };
  const bytes = Buffer.of(0x00, 0xff);
  await put(mq, { queue }, [
    { ...fields, body: 'é', groupId: 'g1', properties: [['region', 'EU']], timeToLiveMs: 3_600_000 },
    { body: bytes, persistent: false },
  ]);
  const [text, binary] = await jms.receive(queue, 2);
  expect(text).toMatchObject({ ...fields, text: 'é', properties: { region: 'EU', JMSXGroupID: 'g1' } });
  expect([text.persistent, text.expiration - text.timestamp]).toEqual([true, 3_600_000]);
  expect(binary).toMatchObject({ bytes, persistent: false, priority: 4, expiration: 0 });
});

test.concurrent('a repeated id is dropped, and a property cannot steer the broker', async ({ mq, queue, expect }) => {
  const delayed = outgoing({ body: 'once', properties: [['_AMQ_SCHED_DELIVERY', String(Date.now() + 3_600_000)]] });
  await put(mq, { queue }, [delayed, delayed, 'next']);
  expect(texts(await browsed(mq, queue))).toEqual(['once', 'next']);
});

test.concurrent('a JMS subscriber gets what is sent to its topic', async ({ mq, jms, topic, expect }) => {
  const subscription = await jms.subscribe(topic, unique('sub'), { selector: "region = 'EU'" });
  await put(mq, { topic }, ['elsewhere', { body: 'here', properties: [['region', 'EU']] }]);
  expect(await jms.receive(subscription, 1)).toMatchObject([{ text: 'here' }]);
});

test.concurrent("a JMS application's durable subscription can be taken over", async ({ mq, jms, topic, expect }) => {
  const subscription = { topic, name: unique('sub'), clientId: unique('id'), durable: true, shared: false };
  await jms.subscribe(topic, subscription.name, { clientId: subscription.clientId });
  await jms.publish(topic, [{ text: 'earlier' }]);
  await expect.poll(() => mq.depth(subscription)).toBe(1);
  expect(await take(await mq.source({ subscription }), 1)).toMatchObject([{ destination: `topic://${topic}` }]);
});

test.concurrent.for([
  { durable: true, shared: false },
  { durable: true, shared: true },
  { durable: true, shared: true, clientId: unique('id') },
  { durable: false, shared: true },
])('a subscription %j has a depth, and its messages can be parked', async (kind, { mq, jms, topic, expect }) => {
  const subscription = { topic, name: unique('sub'), ...kind };
  const source = await mq.source({ subscription, selector: 'n > 1' });
  await jms.publish(topic, [1, 2].map((n) => ({ text: String(n), properties: { n } })));
  const [message] = await take(source, 1);
  expect([source.exclusive, await source.depth(), await mq.depth(subscription)]).toEqual([true, 1, 1]);
  expect(await jms.receive(await source.park(message), 1)).toMatchObject([{ text: '2' }]);
});

test.concurrent('a changed selector never discards what a subscription holds', async ({ mq, topic, expect }) => {
  const subscription = { topic, name: unique('sub'), durable: true, shared: false };
  const selector = "region IS NULL OR region = 'é\"'";
  await (await mq.source({ subscription, selector })).close();
  await put(mq, { topic }, ['kept']);
  await expect.poll(() => mq.depth(subscription)).toBe(1);
  for (const changed of [{ subscription }, { subscription: { ...subscription, topic: unique('other') }, selector }]) {
    await expect(mq.source(changed)).rejects.toMatchObject({ reason: 'SubscriptionChanged' });
  }
  const source = await mq.source({ subscription, selector });
  expect(texts(await take(source, 1))).toEqual(['kept']);
  await source.commit();
  await source.close();
  await expect.poll(() => mq.depth(subscription)).toBe(0);
  await mq.source({ subscription, selector: 'n = 1' });
});

test.concurrent('a queue and a topic are not taken for each other', async ({ mq, jms, queue, topic, expect }) => {
  await Promise.all([jms.createQueue(queue), jms.subscribe(topic, unique('sub'))]);
  const subscription = { topic: queue, name: unique('sub'), durable: true, shared: false };
  const attempts = [mq.source({ queue: topic }), mq.source({ subscription }), put(mq, { queue: topic }, ['x']), put(mq, { topic: queue }, ['x'])];
  const outcomes = await Promise.all(attempts.map((attempt) => attempt.then(() => 'ok', (e) => e.reason + e.message)));
  expect(outcomes).toEqual([]);
});

test.concurrent('a JMS requester gets its reply on a temporary queue', async ({ mq, jms, queue, expect }) => {
  const source = await mq.source({ queue });
  const asked = jms.request(queue, [{ text: 'question' }]);
  const [{ replyTo, messageId }] = await take(source, 1);
  await put(mq, { replyTo: replyTo! }, [{ body: 'answer', correlationId: messageId }]);
  const { ids, replies } = await asked;
  expect(replies).toMatchObject([{ text: 'answer', correlationId: ids[0] }]);
  const name = replyTo!.replace('temp-queue://', '');
  await expect.poll(() => jms.manage('broker', 'getAddressNames')).not.toContain(name);
  console.log(replyTo, await put(mq, { replyTo: replyTo! }, ['late']).catch(String), (await jms.manage('broker', 'getAddressNames')).includes(name));
});

test.concurrent("a JMS responder's reply reaches a temporary queue", async ({ mq, jms, queue, expect }) => {
  const replies = await mq.replies();
  const request = outgoing({ replyTo: replies.address });
  await put(mq, { queue }, [request]);
  await jms.answer(queue, 1, 'answer');
  expect(await take(replies, 1)).toMatchObject([{ correlationId: request.messageId }]);
});

test.concurrent('a message group stays with one of several consumers', async ({ mq, jms, queue, expect }) => {
  const sources = await Promise.all([1, 2].map(() => mq.source({ queue, concurrent: true })));
  const seen: [consumer: number, group: string, text: string][] = [];
  const consuming = sources.map(async (source, consumer) => {
    while (seen.length < 40) {
      const messages = await source.receive({ ...batch, waitMs: 50 });
      for (const message of messages) seen.push([consumer, message.groupId!, texts([message])[0]]);
      await source.commit();
    }
  });
  await jms.send(queue, numbers(40).map((text, n) => ({ text, groupId: `g${Math.floor(n / 2) % 4}` })));
  await Promise.all(consuming);
  for (const group of ['g0', 'g1', 'g2', 'g3']) {
    const members = seen.filter(([, each]) => each === group);
    const order = members.map(([, , text]) => Number(text));
    expect(new Set(members.map(([consumer]) => consumer)).size).toBe(1);
    expect(order).toEqual(order.toSorted((a, b) => a - b));
  }
});

test.concurrent('prefetch leaves the rest of a queue to others', async ({ mq, jms, queue, expect }) => {
  await put(mq, { queue }, numbers(20));
  await take(await mq.source({ queue, concurrent: true, prefetch: 3 }), 1);
  expect((await jms.receive(queue, 16)).at(-1)).toMatchObject({ text: '19' });
});

test.concurrent('what is fetched ahead is bounded by bytes when sizes jump', async ({ mq, proxy, queue, expect }) => {
  await put(mq, { queue }, ['small', ...numbers(60).map(() => ({ body: randomBytes(90_000) }))]);
  let fetched = 0;
  proxy.onBytes((chunk, direction) => (fetched += direction === 'toClient' ? chunk.length : 0));
  const source = await mq.source({ queue });
  let taken = 0;
  while (taken < 61) {
    taken += (await source.receive({ maxMessages: 1_000, maxBytes: 200_000, waitMs: 1_000 })).length;
    await source.depth();
    expect(fetched - taken * 90_000).toBeLessThan(600_000);
    await source.commit();
  }
});

test.concurrent('at most 4,096 messages are unsettled, and the rest follow a commit', async ({ mq, queue, expect }) => {
  await put(mq, { queue }, numbers(4_200).map((body) => ({ body, persistent: false })));
  expect(await browsed(mq, queue)).toHaveLength(4_200);
  const source = await mq.source({ queue });
  const first = await take(source, 4_096);
  expect(await source.isEmpty()).toBe(false);
  expect(await source.receive({ ...batch, waitMs: 100 })).toEqual([]);
  await source.commit();
  expect(texts([...first, ...(await take(source, 104))])).toEqual(numbers(4_200));
});

test.concurrent('large messages are browsed and parked whole, and only once', async ({ mq, jms, queue, expect }) => {
  const bytes = randomBytes(1_500_000);
  await jms.send(queue, [{ bytes, timeToLive: 3_600_000, persistent: false }, { bytes }]);
  expect(await browsed(mq, queue)).toHaveLength(2);
  for (const attempt of [1, 2]) {
    const source = await mq.source({ queue });
    await source.park((await take(source, 1))[0]);
    if (attempt === 2) await source.commit();
    await source.close();
  }
  const parked = await jms.browse(`${queue}.BACKOUT`);
  expect(parked.map((copy) => [copy.bytes?.equals(bytes), copy.persistent, copy.expiration])).toEqual([[true, true, 0]]);
});

test.concurrent('a message that the broker cannot store is blamed alone', async ({ mq, queue, expect }) => {
  const pool = new SenderPool(mq);
  const huge = outgoing({ properties: [['note', 'x'.repeat(700_000)]] });
  await expect(pool.send({ queue }, [huge])).rejects.toMatchObject({ reason: 'MessageTooLarge' });
  await pool.send({ queue }, [outgoing('next')]);
  await pool.close();
  expect(texts(await browsed(mq, queue))).toEqual(['next']);
});

test.concurrent('one connection serves everything, and is replaced when lost', async ({ mq, proxy, queue, expect }) => {
  const pool = new SenderPool(mq);
  await pool.send({ queue }, numbers(3).map(outgoing));
  const source = await mq.source({ queue });
  await mq.replies();
  await take(source, 2);
  expect(proxy.links.size).toBe(1);

  proxy.refuse();
  await expect(source.receive(batch).then(() => take(source, 2))).rejects.toMatchObject({ reason: 'MqUnreachable' });
  await expect(source.commit()).rejects.toMatchObject({ reason: 'MqUnreachable' });
  await expect(mq.depth(queue)).rejects.toMatchObject({ reason: 'MqUnreachable' });
  await proxy.release();
  await pool.send({ queue }, [outgoing('3')]);
  await pool.close();
  await expect.poll(async () => texts(await browsed(mq, queue))).toEqual(numbers(4));
});

test.concurrent('a broker that falls silent is never taken for an empty queue', async ({ mq, proxy, queue, expect }) => {
  const source = await mq.source({ queue });
  proxy.stall();
  await expect(source.isEmpty()).rejects.toMatchObject({ reason: 'MqUnreachable' });
  await source.close();
});
