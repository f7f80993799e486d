import { mebibyte } from '../../lib/mq/memory.ts';
import { Health } from '../../lib/service/health.ts';
import { createLog } from '../../lib/service/log.ts';
import { TableLoader } from '../../workloads/processor/table-loader.ts';
import { planOf } from '../support/event-plan.ts';
import { categoryRow, clientEvent, test as base } from '../support/flow.ts';
import { ourClient } from '../support/kafka-client.ts';
import { memoryLimit } from '../support/workload.ts';

const rowOf = (key: string, row: object | null, partition?: number) => ({
  key,
  value: row && JSON.stringify(row),
  partition,
});

/** This limit leaves 4 MiB for tables, which is about 400 of the large rows. */
const smallLimit = 32 * mebibyte;
const large = 'x'.repeat(10_000);
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);
const largeRows = (count: number) => range(0, count).map((n) => rowOf(`P${n}`, { name: `name ${n}`, large }));

const test = base.extend({
  async rig({ flow, kafka }, use) {
    const [products, makers, regions] = ['products', 'makers', 'regions'].map((name) => `${flow.name}.${name}`);
    await use({
      products,
      makers,
      regions,
      pipeline: (lookups = [{ name: 'product', topic: products, key: 'event.code' }], name = 'product.name') =>
        flow.events({ lookups, routes: [{ name: 'all', topic: flow.a, fields: { name } }] }),
      send: (...codes: string[]) =>
        kafka.produce(
          flow.raw,
          codes.map((code) => rowOf('same', { code })),
        ),
      names: async () => (await kafka.consume(flow.a)).map(({ value }) => JSON.parse(value).name),
    });
  },
});

const problemOf = (workload) => async () => (await workload.report())?.problem;
const unreadableOf = (workload) => async () =>
  (await workload.report())?.notices.filter(({ type }) => type === 'UnreadableRows').map(({ message }) => message);

test.concurrent(
  'events wait for a first row, and then see updates and deletes',
  async ({ rig, flow, kafka, expect }) => {
    await rig.send('a');
    const processor = await flow.start(rig.pipeline());
    await expect.poll(problemOf(processor)).toMatchObject({ reason: 'EmptyTable', stalled: false });
    await kafka.produce(rig.products, [rowOf('a', { name: 'first' })]);
    await expect.poll(rig.names).toEqual(['first']);

    // A hit does not wait for the table. The unreadable row, which comes last, shows that the changes have arrived.
    const changes = [rowOf('a', { name: 'second' }), rowOf('b', { name: 'gone' }), rowOf('b', null)];
    const [{ partition }] = await kafka.produce(rig.products, [changes[0]]);
    await kafka.produce(
      rig.products,
      [...changes.slice(1), { key: 'c', value: '{' }].map((row) => ({ ...row, partition })),
    );
    await expect.poll(unreadableOf(processor)).toHaveLength(1);
    await rig.send('a', 'b');
    await expect.poll(rig.names).toEqual(['first', 'second']);
    await expect
      .poll(() => kafka.consume(flow.dlq))
      .toMatchObject([{ headers: { 'lifeline.reason': 'LookupMissed' } }]);
  },
);

test.concurrent('before a miss counts, that table is read to its end', async ({ rig, flow, kafka, expect }) => {
  const topics = [rig.products, rig.makers, rig.regions];
  await Promise.all(topics.map((topic) => kafka.createTopic(topic, { partitions: 1 })));
  await Promise.all([rig.products, rig.regions].map((topic) => kafka.produce(topic, [rowOf('old', {})])));
  const lookups = [
    { name: 'region', topic: rig.regions, key: '"old"' },
    { name: 'product', topic: rig.products, key: 'event.code' },
    { name: 'maker', topic: rig.makers, key: 'product.maker', optional: true },
  ];
  const processor = await flow.start(rig.pipeline(lookups, 'maker.?name.orValue("unknown")'));
  await expect.poll(processor.ready).toBe(true);

  // Reading the regions to their end would wait for this transaction.
  const open = await kafka.begin();
  await open.send(rig.regions, [rowOf('new', {})]);
  // A table looks for new partitions only every ten seconds, unless a lookup misses.
  await Promise.all([rig.products, rig.makers].map((topic) => kafka.addPartitions(topic, 2)));
  for (const topic of [rig.products, rig.makers]) await expect.poll(() => kafka.endOffsets(topic)).toHaveLength(2);
  await kafka.produce(rig.products, [rowOf('a', { maker: 'm' }, 1), rowOf('b', { maker: 'none' }, 1)]);
  await kafka.produce(rig.makers, [rowOf('m', { name: 'late' }, 1)]);
  await rig.send('a', 'b');
  await expect.poll(rig.names).toEqual(['late', 'unknown']);
  await open.abort();
});

test.concurrent('one condition names the unreadable rows of every table', async ({ rig, flow, kafka, expect }) => {
  const binaryKey = Buffer.from([0, 0, 0, 1]);
  await kafka.produce(rig.products, [rowOf('a', { name: 'a' }), { key: 'b', value: '{' }]);
  await kafka.produce(rig.makers, [{ key: binaryKey, value: '{}' }]);
  const lookups = [
    { name: 'product', topic: rig.products, key: 'event.code' },
    { name: 'maker', topic: rig.makers, key: 'event.code', optional: true },
  ];
  const unreadable = unreadableOf(await flow.start(rig.pipeline(lookups)));
  await expect.poll(unreadable).toEqual([expect.stringMatching(/^lookup product: .*\. lookup maker: .*set rowKey/)]);
  await kafka.produce(rig.products, [rowOf('b', null)]);
  await expect.poll(unreadable).toEqual([expect.stringMatching(/^lookup maker: /)]);
  await kafka.produce(rig.makers, [{ key: binaryKey, value: null }]);
  await expect.poll(unreadable).toEqual([]);
});

test.concurrent.for(['lookup', 'category'])(
  'a %s table that is too large stalls, and loads with the limit that it asks for',
  async (kind, { rig, flow, kafka, expect }) => {
    const pipeline = kind === 'lookup' ? rig.pipeline() : flow.pipeline({ categoriesTopic: rig.products });
    const rows = kind === 'lookup' ? largeRows(600) : range(1, 601).map((id) => categoryRow(id, large));
    await kafka.produce(rig.products, rows);
    await (kind === 'lookup' ? rig.send('P599') : kafka.produce(flow.raw, [{ value: clientEvent('c', 600) }]));
    const small = await flow.start(pipeline, { env: memoryLimit(smallLimit) });
    await expect.poll(problemOf(small)).toMatchObject({ reason: 'TableTooLarge', stalled: true });
    const { message } = await problemOf(small)();
    expect(message).toContain(`${rig.products} needs about 7Mi`);
    expect(await kafka.groups()).not.toContainEqual(expect.stringContaining(flow.name));

    const asked = Number(/spec\.pod\.resources\.limits\.memory .*to (\d+)Mi/.exec(message)[1]);
    await flow.start(pipeline, { env: memoryLimit(asked * mebibyte) });
    await expect.poll(() => kafka.consume(flow.a)).toHaveLength(1);
    expect(await small.terminate().then(() => small.exited)).toBe(0);
  },
);

test.concurrent(
  'a table that outgrows a running pod holds events back until rows are deleted',
  async ({ rig, flow, kafka, expect }) => {
    await kafka.produce(rig.products, largeRows(1));
    const lookups = [{ name: 'product', topic: rig.products, key: 'event.code', optional: true }];
    const processor = await flow.start(rig.pipeline(lookups), { env: memoryLimit(smallLimit) });
    await expect.poll(processor.ready).toBe(true);
    await kafka.produce(rig.products, largeRows(600));
    await expect.poll(problemOf(processor)).toMatchObject({ reason: 'TableTooLarge' });
    await rig.send('P0', 'P599');

    // The topic is not compacted, so a plain load would overflow before it reached the tombstones.
    await kafka.produce(
      rig.products,
      range(1, 500).map((n) => rowOf(`P${n}`, null)),
    );
    await expect.poll(rig.names).toEqual(['name 0', 'name 599']);
    await expect.poll(processor.ready).toBe(true);
  },
);

test.concurrent(
  'tables share the memory, and fit again once retention has trimmed them',
  async ({ rig, flow, kafka, expect, signal, onTestFinished }) => {
    const topics = [rig.products, rig.makers];
    await Promise.all(topics.map((topic) => kafka.createTopic(topic, { partitions: 1 })));
    await Promise.all(topics.map((topic) => kafka.produce(topic, largeRows(250))));
    const lookups = topics.map((topic, index) => ({ name: `row${index}`, topic, key: 'event.code' }));
    const { plan } = await planOf({ lookups, routes: [{ name: 'all', topic: flow.a }] });
    const health = new Health(createLog('test'));
    const [first, second] = TableLoader.forTables(plan.tables, ourClient({ onTestFinished }), health, smallLimit);
    await first.catchUp(signal);
    const fault = await second.catchUp(signal).catch((error) => error);
    expect(fault.reason).toBe('TableTooLarge');
    for (const topic of topics) expect(fault.message).toContain(`${topic} needs about`);
    expect([first.loaded, second.loaded, second.table.bytes]).toEqual([true, false, 0]);

    await kafka.deleteRecords(rig.makers, 0, 240);
    await second.catchUp(signal);
    expect(['P239', 'P240'].map((key) => second.table.get(key)?.get('name'))).toEqual([undefined, 'name 240']);
  },
);
