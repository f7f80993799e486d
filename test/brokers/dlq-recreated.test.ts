// The topics that dead letters depend on are deleted and created again under the same name.
import { expect } from 'vitest';
import { applicationId, replayTopic } from '../../lib/state/identity.ts';
import { eventually } from '../support/eventually.ts';
import { dlqLines } from '../support/dlq-command.ts';
import { categoryRow, clientEvent, standardRows, test as base } from '../support/flow.ts';

const events = (ids: string, category) => [...ids].map((id) => ({ key: id, value: clientEvent(id, category) }));
const test = base.extend({
  async rig({ flow, kafka }, use) {
    await Promise.all([flow.raw, flow.dlq, flow.rawDlq].map((topic) => kafka.createTopic(topic, { partitions: 1 })));
    await kafka.produce(flow.categories, standardRows);
    await use({
      dlq: (...args) => dlqLines(flow.pipeline(), ...args),
      figures: () => flow.figures(flow.pipeline()),
      fix: () => kafka.produce(flow.categories, [categoryRow(5, 'Partner')]),
      /** A running workload is frozen meanwhile, so that it never sees the topic missing. */
      async recreate(topic, workload?) {
        workload?.freeze();
        await kafka.deleteTopic(topic);
        await eventually(() => kafka.createTopic(topic, { partitions: 1 }));
        // The controller responds before the broker has dropped the old log, which would still accept records.
        await eventually(async () => expect(await kafka.endOffsets(topic)).toEqual([0]));
        workload?.thaw();
      },
    });
  },
});

test.concurrent('requests in a recreated replay topic are served', async ({ rig, flow, kafka, expect }) => {
  await kafka.produce(flow.raw, events('abcd', 5));
  const processor = await flow.start(flow.pipeline());
  await expect.poll(rig.figures).toMatchObject({ deadLetters: 4 });
  expect(await rig.dlq('replay', '--key', 'a', '--key', 'b')).toEqual(['a Refused', 'b Refused']);
  await rig.fix();

  await rig.recreate(replayTopic(flow.pipeline()), processor);
  expect(await rig.dlq('replay', '--key', 'b')).toEqual(['b Replayed']);

  // This time the new topic is longer than the old one before the workload sees it.
  await processor.terminate();
  await rig.recreate(replayTopic(flow.pipeline()));
  await rig.dlq('replay', '--all', '--no-wait');
  await expect.poll(() => rig.dlq('list')).toEqual([...'acd'].map((key) => `${key} ReplayRequested`));
  await flow.start(flow.pipeline());
  await expect.poll(rig.figures).toMatchObject({ deadLettersPending: 0, routes: [{ count: 0 }, { count: 4 }] });
});

test.concurrent('dead letters that went with their topic are not pending', async ({ rig, flow, kafka, expect }) => {
  await kafka.produce(flow.raw, events('abc', 5));
  const processor = await flow.start(flow.pipeline());
  await expect.poll(rig.figures).toMatchObject({ deadLettersPending: 3 });
  expect(await rig.dlq('dismiss', '--key', 'a')).toEqual(['a Dismissed']);
  await processor.terminate();
  await rig.dlq('dismiss', '--key', 'b', '--no-wait');

  await rig.recreate(flow.dlq);
  await expect.poll(rig.figures).toMatchObject({ deadLetters: 3, deadLettersPending: 0 });
  await kafka.produce(flow.raw, events('def', 5));
  await flow.start(flow.pipeline());
  await expect.poll(rig.figures).toMatchObject({ deadLetters: 6 });
  // The request about b comes before this one, and must not be counted.
  expect(await rig.dlq('dismiss', '--key', 'd')).toEqual(['d Dismissed']);
  await expect.poll(rig.figures).toMatchObject({ deadLetters: 6, deadLettersPending: 2 });
});

test.concurrent(
  'a running bridge counts only the dead letters in a recreated topic',
  async ({ rig, flow, jms, expect }) => {
    const bridge = flow.bridge({ body: 'Json' });
    await jms.send(flow.queue, [{ text: '{' }, { text: '[' }]);
    const connector = await flow.start(bridge);
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ deadLettersPending: 2 });

    await rig.recreate(flow.rawDlq, connector);
    await jms.send(flow.queue, [{ text: '"' }]);
    await expect.poll(() => flow.figures(bridge)).toMatchObject({ deadLetters: 3, deadLettersPending: 1 });
  },
);

test.concurrent('any event in a recreated input is newer than a dead letter', async ({ rig, flow, kafka, expect }) => {
  const pipeline = flow.pipeline();
  await kafka.produce(flow.raw, [...events('xy', 1), ...events('abc', 5)]);
  const processor = await flow.start(pipeline);
  await expect.poll(rig.figures).toMatchObject({ deadLetters: 3 });
  await processor.terminate();
  await rig.fix();
  await rig.dlq('replay', '--key', 'a', '--no-wait');

  await rig.recreate(flow.raw);
  await expect.poll(() => kafka.groupOffsets(applicationId(pipeline))).toEqual([]);
  await kafka.produce(flow.raw, events('ab', 1));
  expect(await rig.dlq('replay', '--key', 'b', '--dry-run')).toEqual(['b Overtaken']);
  await flow.start(pipeline);
  await expect.poll(() => rig.dlq('list')).toEqual(['a Pending', 'b Pending', 'c Pending']);
  expect(await rig.dlq('replay', '--all')).toEqual(['a Overtaken', 'b Overtaken', 'c Replayed']);
});
