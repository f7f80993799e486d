// The AMQP driver with Artemis's Java JMS client at the other end.
import { randomBytes } from 'node:crypto';
import { test } from '../support/amqp-test.ts';
import { batch, browsed, numbers, outgoing, put, take, texts } from '../support/mq-client.ts';
import { unique } from '../support/servers.ts';

test.concurrent('a JMS message arrives with its fields and typed properties', async ({ mq, jms, queue, expect }) => {
  const properties = { region: 'EU', count: 7, big: 9007199254740993n, ratio: 0.5, urgent: true, absent: null };
  const fields = { correlationId: 'ORD-1', groupId: 'g1', type: 'order', replyTo: 'ANSWERS', priority: 4 };
  const correlationBytes = Buffer.of(0x01, 0xfe);
  const [messageId] = await jms.send(queue, [
    { text: 'é😀', ...fields, properties, timeToLive: 3_600_000 },
    { text: '', correlationId: correlationBytes, replyTo: 'topic://NEWS', persistent: false, withoutId: true },
  ]);
  const asText = { region: 'EU', count: '7', big: '9007199254740993', ratio: '0.5', urgent: 'true', absent: null };
  const [first, second] = await take(await mq.source({ queue }), 2);
  expect(first).toMatchObject({ ...fields, messageId, destination: `queue:///${queue}`, backoutCount: 0 });
  expect(first).toMatchObject({ putTime: expect.any(Number), expiresAt: expect.any(Number), persistent: true });
  expect(Object.fromEntries(first.properties)).toEqual(asText);
  expect(second).toMatchObject({ correlationId: 'ID:01fe', correlationBytes, replyTo: 'topic://NEWS' });
  expect([second.messageId, second.persistent]).toEqual([undefined, false]);
  expect(texts([first, second])).toEqual(['é😀', '']);
});

test.concurrent("another consumer's rollbacks are counted", async ({ mq, jms, queue, expect }) => {
  await jms.send(queue, [{ text: 'suspect' }, { text: 'innocent' }]);
  await jms.rollBack(queue, 1, 3);
  const messages = await take(await mq.source({ queue, concurrent: true }), 2);
  expect(messages.map(({ backoutCount }) => backoutCount)).toEqual([3, 0]);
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
  const fields = { correlationId: 'c1', type: 'order', priority: 7 };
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

test.concurrent('any subscription can be read as a queue, by its full name', async ({ mq, jms, topic, expect }) => {
  const queue = await jms.subscribe(topic, unique('sub'));
  await jms.publish(topic, [{ text: 'earlier' }]);
  const source = await mq.source({ queue });
  expect([source.exclusive, texts(await take(source, 1))]).toEqual([true, ['earlier']]);
});

test.concurrent.for([
  { durable: true, shared: false },
  { durable: true, shared: true },
  { durable: true, shared: true, clientId: unique('id') },
  { durable: false, shared: true },
])('a subscription %j has a depth, and its messages can be parked', async (kind, { mq, jms, topic, expect }) => {
  const subscription = { topic, name: unique('sub'), ...kind };
  const source = await mq.source({ subscription, selector: 'n > 1' });
  await jms.publish(
    topic,
    [1, 2].map((n) => ({ text: String(n), properties: { n } })),
  );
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

test.concurrent('a topic is not taken for a queue', async ({ mq, jms, topic, expect }) => {
  await jms.subscribe(topic, unique('sub'));
  await expect(mq.source({ queue: topic })).rejects.toMatchObject({ reason: 'UnknownQueue' });
});

test.concurrent(
  'a JMS requester gets its reply, and a late one leaves no queue behind',
  async ({ mq, jms, queue, expect }) => {
    const source = await mq.source({ queue });
    const asked = jms.request(queue, [{ text: 'question' }]);
    const [{ replyTo, messageId }] = await take(source, 1);
    await put(mq, { replyTo: replyTo! }, [{ body: 'answer', correlationId: messageId }]);
    const { ids, replies } = await asked;
    expect(replies).toMatchObject([{ text: 'answer', correlationId: ids[0] }]);
    const name = replyTo!.replace('temp-queue://', '');
    await expect.poll(() => jms.manage('broker', 'getAddressNames')).not.toContain(name);
    await expect(put(mq, { replyTo: replyTo! }, ['late'])).rejects.toMatchObject({ reason: 'UnknownQueue' });
    expect(await jms.manage('broker', 'getAddressNames')).not.toContain(name);
  },
);

test.concurrent("a JMS responder's reply reaches a temporary queue", async ({ mq, jms, queue, expect }) => {
  const replies = await mq.replies();
  const request = outgoing({ replyTo: replies.address });
  await put(mq, { queue }, [request]);
  const [seen] = await jms.answer(queue, 1, 'answer');
  expect(seen.properties.NATIVE_MESSAGE_ID).toBe(request.messageId);
  expect(await take(replies, 1)).toMatchObject([{ correlationId: seen.messageId }]);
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
  await jms.send(
    queue,
    numbers(40).map((text, n) => ({ text, groupId: `g${Math.floor(n / 2) % 4}` })),
  );
  await Promise.all(consuming);
  for (const group of ['g0', 'g1', 'g2', 'g3']) {
    const members = seen.filter(([, each]) => each === group);
    const order = members.map(([, , text]) => Number(text));
    expect(new Set(members.map(([consumer]) => consumer)).size).toBe(1);
    expect(order).toEqual(order.toSorted((a, b) => a - b));
  }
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
  expect(parked.map((copy) => [copy.bytes?.equals(bytes), copy.persistent, copy.expiration])).toEqual([
    [true, true, 0],
  ]);
});
