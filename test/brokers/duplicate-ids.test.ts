// Artemis accepts and drops a message whose duplicate id it remembers. That must happen only to a repeat after a crash.
import { expect } from 'vitest';
import { workloadEnv } from '../../lib/service/workload-contract.ts';
import { applicationId, replayTopic, stateTopic } from '../../lib/state/identity.ts';
import { stableId } from '../../workloads/connector/kafka-to-mq/record-to-message.ts';
import { test as base } from '../support/amqp-test.ts';
import { browsed, put } from '../support/mq-client.ts';
import { requestReplay } from '../support/replay-request.ts';
import { eventually } from '../support/eventually.ts';
import { killInBatch, queued, runUntil, sink } from '../support/sink.ts';

const timestamp = Date.now();
const records = (values: string) => [...values].map((value) => ({ value, timestamp }));

const test = base.extend({
  async rig({ flow, kafka }, use) {
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, records('abc'));
    const group = applicationId(sink(flow));
    await use({
      group,
      run: (figures, subject = sink(flow)) => runUntil(flow, subject, figures),
      reset: (offset) => eventually(() => kafka.setGroupOffset(group, flow.raw, 0, offset)),
      async recreate(topic) {
        await kafka.deleteTopic(topic);
        await eventually(() => kafka.createTopic(topic, { partitions: 1 }));
        // The controller responds before the broker has dropped the old log.
        await eventually(async () => expect(await kafka.endOffsets(topic)).toEqual([0]));
      },
    });
  },
});

test.concurrent('each reset sends the messages again, with their ids', async ({ rig, flow, jms, mq, expect }) => {
  await rig.run({ forwarded: 3 });
  await rig.reset(0);
  await rig.run({ forwarded: 6 });
  await rig.reset(1);
  await rig.run({ forwarded: 8, lag: 0 });

  expect(await queued(jms, flow.queue)).toBe('abcabcbc');
  const messages = await browsed(mq, flow.queue);
  expect(new Set(messages.map(({ messageId }) => messageId)).size).toBe(3);
  for (const { messageId, details } of messages.slice(0, 3)) expect(details).toContainEqual(['duplicateId', messageId]);
});

test.concurrent('a crash just after a reset repeats nothing', async ({ rig, flow, jms, expect }) => {
  await rig.run({ forwarded: 3 });
  await rig.reset(0);
  await killInBatch(flow, jms, 6);
  await rig.run({ forwarded: 6, lag: 0 });
  expect(await queued(jms, flow.queue)).toBe('abcabc');
});

test.concurrent(
  'the records of a recreated topic arrive, even with the old timestamps',
  async ({ rig, flow, kafka, jms, expect }) => {
    await rig.run({ forwarded: 3 });
    await rig.recreate(flow.raw);
    await kafka.produce(flow.raw, records('defg'));
    await rig.run({ forwarded: 7 });
    expect(await queued(jms, flow.queue)).toBe('abcdefg');
  },
);

test.concurrent.for(['reset', 'deleted'])(
  'a bridge that lost its state sends everything once its group is %s',
  async (group, { rig, flow, kafka, jms, expect }) => {
    const bridge = sink(flow, { startFrom: 'Earliest' });
    await rig.run({ forwarded: 3 }, bridge);
    await rig.recreate(stateTopic(bridge));
    await (group === 'reset' ? rig.reset(0) : eventually(() => kafka.deleteGroup(rig.group)));
    await flow.start(bridge);
    await expect.poll(() => queued(jms, flow.queue)).toBe('abcabc');
  },
);

test.concurrent('in an accepted cluster, records with the old ids arrive', async ({ rig, flow, jms, mq, expect }) => {
  // This is what the bridge sent from a cluster whose records had the same offsets and timestamps.
  const idAt = (offset) => stableId(rig.group, { topic: flow.raw, partition: 0, offset, timestamp });
  await put(
    mq,
    { queue: flow.queue },
    [...'xyz'].map((body, offset) => ({ messageId: idAt(offset), body })),
  );
  const probe = await flow.start(sink(flow, { topic: flow.a }, { name: `${flow.name}-probe` }));
  const clusterId = async () => (await probe.report())?.identities?.kafka?.id;
  await expect.poll(clusterId).toBeDefined();

  await flow.start(sink(flow), {
    env: { [workloadEnv.accepted]: JSON.stringify({ kafkaClusterId: await clusterId() }) },
  });
  await expect.poll(() => queued(jms, flow.queue)).toBe('xyzabc');
});

test.concurrent(
  'a replay arrives although the broker remembers the id of a refused one',
  async ({ flow, kafka, jms, mq, expect }) => {
    const bridge = sink(flow);
    for (const topic of [flow.raw, flow.rawDlq, replayTopic(bridge)]) await kafka.createTopic(topic, { partitions: 1 });
    await kafka.produce(flow.raw, records('{'));
    const strict = await flow.start(sink(flow, { body: 'Json' }));
    await expect.poll(() => kafka.consume(flow.rawDlq)).toHaveLength(1);
    const [letter] = await kafka.consume(flow.rawDlq);
    await requestReplay(kafka, bridge, letter);
    const outcomes = async () => (await kafka.consume(stateTopic(bridge))).map(({ value }) => value).join();
    await expect.poll(outcomes).toContain('Refused');
    await strict.terminate();
    // This leaves the id in the broker's cache, as a refusal by one of its plugins would.
    await put(mq, { queue: flow.queue }, [{ messageId: stableId(applicationId(bridge), letter), body: '-' }]);

    await requestReplay(kafka, bridge, letter);
    await flow.start(bridge);
    await expect.poll(() => queued(jms, flow.queue)).toBe('-{');
  },
);

test.concurrent('a simulator that lost its state sends its events again', async ({ rig, flow, jms, expect }) => {
  const run = flow.simulator({ events: 5 });
  await rig.run({ completed: true }, run);
  await rig.recreate(stateTopic(run));
  await flow.start(run);
  await expect.poll(() => jms.depth(flow.queue)).toBe(10);
});
