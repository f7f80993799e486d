import { expect } from 'vitest';
import { applicationId, stateTopic } from '../../lib/state/identity.ts';
import { clientEvent, standardRows, test as base } from '../support/flow.ts';
import { eventually } from '../support/eventually.ts';
import { alreadyDelivered, queued, renamed, runUntil, sink } from '../support/sink.ts';

const records = (values: string) => [...values].map((value) => ({ value }));
const condition = async (workload) =>
  (await workload.report())?.notices.find(({ type }) => type === 'AlreadyDelivered');
const naming = (resource) => ({ message: expect.stringContaining(applicationId(resource)) });

const test = base.extend({
  /** A bridge that has sent its topic to the flow's queue, where the application has taken it, and has stopped. */
  async first({ flow, kafka, jms }, use) {
    // Artemis would delete a queue that it created itself once it is empty, and its duplicate ids with it.
    await jms.createQueue(flow.queue);
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, records('abc'));
    await runUntil(flow, sink(flow), { forwarded: 3 });
    await jms.receive(flow.queue, 3);
    await use(sink(flow));
  },
});

test.concurrent(
  'a renamed bridge stalls even after the old group has expired, and carries on under the old id',
  async ({ first, flow, kafka, jms, expect }) => {
    await eventually(() => kafka.deleteGroup(applicationId(first)));
    await kafka.produce(flow.raw, records('d'));
    const stalled = await flow.start(renamed(flow));
    await expect.poll(stalled.report).toMatchObject(alreadyDelivered(first, 'has already carried'));
    await stalled.terminate();

    await runUntil(flow, renamed(flow, { applicationId: applicationId(first) }), { forwarded: 4 });
    expect(await queued(jms, flow.queue)).toBe('d');
  },
);

test.concurrent(
  'with startFrom or a position a second bridge runs, and has a condition until the first is gone',
  async ({ first, flow, kafka, jms, expect }) => {
    await runUntil(flow, renamed(flow, { startFrom: 'Latest' }), { lag: 0 });
    await kafka.produce(flow.raw, records('d'));
    const second = await flow.start(renamed(flow));
    await expect.poll(() => queued(jms, flow.queue)).toBe('d');
    await expect.poll(second.ready).toBe(true);
    await expect.poll(() => condition(second)).toMatchObject(naming(first));

    await eventually(() => kafka.deleteGroup(applicationId(first)));
    await expect
      .poll(second.report)
      .toMatchObject({ notices: expect.not.arrayContaining([expect.objectContaining({ type: 'AlreadyDelivered' })]) });
  },
);

test.concurrent('a bridge from the same topic to another queue runs', async ({ first, flow, jms, expect }) => {
  const queue = `${first.spec.queue}-other`;
  await runUntil(flow, renamed(flow, { queue }), { forwarded: 3 });
  expect(await queued(jms, queue)).toBe('abc');
});

test.concurrent(
  "without the old bridge's state, its group and the broker show it",
  async ({ first, flow, kafka, expect }) => {
    await kafka.deleteTopic(stateTopic(first));
    await expect.poll(() => kafka.topics()).not.toContain(stateTopic(first));
    const stalled = await flow.start(renamed(flow));
    await expect.poll(stalled.report).toMatchObject(alreadyDelivered(first, 'seems to have carried'));
  },
);

test.concurrent('a renamed pipeline says that its routes get the events twice', async ({ flow, kafka, expect }) => {
  for (const topic of [flow.raw, flow.categories]) await kafka.createTopic(topic, { partitions: 1 });
  await kafka.produce(flow.categories, standardRows);
  await kafka.produce(flow.raw, [{ key: 'a', value: clientEvent('a', 1) }]);
  await runUntil(flow, flow.pipeline(), { processed: 1 });
  const second = await flow.start(flow.pipeline({}, { name: `${flow.name}-renamed` }));
  await expect.poll(() => condition(second)).toMatchObject(naming(flow.pipeline()));
});
