// An EventPipeline that makes many records of each event, judged by the Java consumer.
import { constants } from 'node:os';
import { pipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { applicationId, stateTopic } from '../../lib/state/identity.ts';
import { test } from '../support/flow.ts';
import type { SeenRecord } from '../support/kafka-peer.ts';

test('a batch whose output is large is committed in parts, each with its own position and counts', async ({
  flow,
  kafka,
  expect,
}) => {
  const [events, copies, text] = [24, 10, 'x'.repeat(50_000)];
  const route = { name: 'copies', topic: flow.a, forEach: 'event.copies', key: 'event.id + "/" + item' };
  const pipeline = flow.events({ routes: [{ ...route, fields: { text: 'event.text' } }] });
  const numbers = (length: number) => Array.from({ length }, (_, n) => String(n));
  await Promise.all([flow.raw, flow.a].map((topic) => kafka.createTopic(topic, { partitions: 1 })));
  const inputs = numbers(events).map((id) => ({ value: JSON.stringify({ id, text, copies: numbers(copies) }) }));
  // They all share one record batch, which a fetch cannot split.
  await kafka.produce(flow.raw, inputs, { 'compression.type': 'gzip', 'batch.size': 2 << 20, 'linger.ms': 60_000 });
  await flow.start(pipeline);
  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: events, lag: 0 });

  const checkpoints = (await kafka.consume(stateTopic(pipeline)))
    .filter(({ key }) => key.startsWith(pipelineCheckpoint.prefix))
    .map(({ value }) => JSON.parse(value))
    .filter(({ position }) => position > 0);
  const eventsInLimit = Math.ceil((4 << 20) / (copies * text.length));
  checkpoints.forEach(({ position, processed, routes, lastBatch }, n) => {
    expect(position - (checkpoints[n - 1]?.position ?? 0)).toBeLessThanOrEqual(eventsInLimit);
    expect([processed, routes[0].count, lastBatch.next]).toEqual([position, position * copies, events]);
  });
  const expected = numbers(events).flatMap((id) => numbers(copies).map((copy) => `${id}/${copy}`));
  await expect.poll(async () => (await kafka.consume(flow.a)).map(({ key }) => key)).toEqual(expected);
});

const [produce, endTxn, txnOffsetCommit] = [0, 26, 28];
/** With four partitions waiting, each of these comes before the last of them has committed. */
const crashes = [`${produce}/2`, `${endTxn}/1`, `${txnOffsetCommit}/3`, `${endTxn}/3`];
const partitions = 4;
const productNames = { car: 'Car', van: 'Van' };

/** The claims of one partition share a policy, so the order of each key is that of a whole partition. */
function claim(id: number) {
  const n = Math.floor(id / partitions);
  // The first claims of a wave in partition 0 give more output than one transaction takes.
  const large = id % partitions === 0 && n % 150 < 6;
  return {
    id,
    policy: `p${id % partitions}`,
    product: n % 11 === 10 ? 'boat' : n % 2 ? 'car' : 'van',
    amount: n % 13 === 12 ? 0 : n % 100,
    lines: Array.from({ length: large ? 12 : n % 4 }, (_, line) => line),
    note: large ? 'x'.repeat(60_000) : '',
  };
}

/** What each topic should hold of a claim, worked out without the engine. */
function outputsOf({ id, product, amount, lines }: ReturnType<typeof claim>) {
  if (amount === 0) return { dead: [`${id} NoAmount`] };
  if (!productNames[product]) return { dead: [`${id} LookupMissed`] };
  return {
    lines: lines.map((line) => `${id} ${line}`),
    big: amount >= 50 ? [`${id} ${productNames[product]}`] : [],
    every: [`${id} ${productNames[product]}`],
  };
}

function byKey(records: { key: string; text: string }[]) {
  const texts: Record<string, string[]> = {};
  for (const { key, text } of records) (texts[key] ??= []).push(text);
  return texts;
}

function textOf({ value, headers }: SeenRecord): string {
  const { id, what } = JSON.parse(value);
  return `${id} ${headers['lifeline.reason'] ?? what}`;
}

test('a processor that is killed while it fans events out loses, repeats and reorders nothing', async ({
  flow,
  kafka,
  expect,
}) => {
  const [products, lines] = [`${flow.name}.products`, `${flow.name}.lines`];
  const topics = { lines, big: flow.b, every: flow.a, dead: flow.dlq };
  const named = { id: 'event.id', what: 'product.name' };
  const pipeline = flow.events({
    checks: [{ rule: 'event.amount > 0', reason: 'NoAmount' }],
    lookups: [{ name: 'product', topic: products, key: 'event.product' }],
    routing: 'All',
    routes: [
      { name: 'lines', topic: lines, forEach: 'event.lines', fields: { ...named, what: 'item', note: 'event.note' } },
      { name: 'big', topic: flow.b, when: 'event.amount >= 50', fields: named },
      { name: 'every', topic: flow.a, fields: named },
    ],
  });
  const group = applicationId(pipeline);
  await Promise.all([flow.raw, ...Object.values(topics)].map((topic) => kafka.createTopic(topic, { partitions })));
  await kafka.createTopic(products, { partitions: 1, config: { 'cleanup.policy': 'compact' } });
  const rows = Object.entries(productNames).map(([key, name]) => ({ key, value: JSON.stringify({ name }) }));
  await kafka.produce(products, rows);

  const claims: ReturnType<typeof claim>[] = [];
  for (const crash of crashes) {
    const wave = Array.from({ length: 150 * partitions }, (_, n) => claim(claims.length + n));
    claims.push(...wave);
    const records = wave.map((one) => ({
      key: one.policy,
      partition: one.id % partitions,
      value: JSON.stringify(one),
    }));
    await kafka.produce(flow.raw, records);
    const preload = new URL('../support/crash-at-request.mjs', import.meta.url);
    const processor = await flow.start(pipeline, { env: { NODE_OPTIONS: `--import=${preload}`, CRASH_AT: crash } });
    expect(await processor.exited).toBe(128 + constants.signals.SIGKILL);
    const committed = (await kafka.groupOffsets(group)).reduce((sum, { offset }) => sum + offset, 0);
    expect(committed).toBeLessThan(claims.length);
    // This fails if the session has timed out already, which does as well.
    await kafka.evictMembers(group).catch(() => undefined);
  }
  await flow.start(pipeline);

  const expected = (name: string) =>
    claims.flatMap((one) => (outputsOf(one)[name] ?? []).map((text) => ({ key: one.policy, text })));
  const empty = claims.filter((one) => outputsOf(one).lines?.length === 0).length;
  const routes = [
    { name: 'lines', count: expected('lines').length, empty },
    { name: 'big', count: expected('big').length },
    { name: 'every', count: expected('every').length },
  ];
  const counts = { lag: 0, processed: claims.length, deadLetters: expected('dead').length, routes };
  await expect.poll(() => flow.figures(pipeline)).toEqual(expect.objectContaining(counts));
  for (const [name, topic] of Object.entries(topics)) {
    const written = async () => (await kafka.consume(topic)).map((one) => ({ key: one.key, text: textOf(one) }));
    await expect.poll(async () => byKey(await written())).toEqual(byKey(expected(name)));
  }
  // The aborted records show that a crash did come in the middle of a transaction.
  const all = Object.values(topics);
  const withAborted = await kafka.consume(all, { 'isolation.level': 'read_uncommitted' });
  expect(withAborted.length).toBeGreaterThan(Object.keys(topics).flatMap(expected).length);
});
