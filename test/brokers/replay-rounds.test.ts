// The loop that serves replay requests, in this process, so that each of its reads of the input can be counted.
import { pino } from 'pino';
import { Registry } from 'prom-client';
import { vi } from 'vitest';
import { resource } from '../../crds/resource.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import { Health } from '../../lib/service/health.ts';
import { untilStopped } from '../../lib/service/shutdown.ts';
import { bridgeCheckpoint } from '../../lib/state/checkpoints.ts';
import { replayRequest } from '../../lib/state/dead-letters.ts';
import { applicationId, replayTopic } from '../../lib/state/identity.ts';
import { StateTable } from '../../lib/state/state-table.ts';
import { topicNeeds } from '../../lib/state/topic-needs.ts';
import { createConnector } from '../../workloads/connector/connector.ts';
import { BatchMemory } from '../../workloads/processor/batch-limits.ts';
import { StreamTask } from '../../workloads/processor/stream-task.ts';
import { Subscriber } from '../../workloads/processor/webhook/subscriber.ts';
import { WebhookTask } from '../../workloads/processor/webhook/webhook-task.ts';
import { webhookHistory } from '../../workloads/runtime/dead-letters/key-history.ts';
import { Replayer } from '../../workloads/runtime/dead-letters/replayer.ts';
import { Outputs } from '../../workloads/runtime/outputs.ts';
import { inputTaskIds, runTask } from '../../workloads/runtime/task.ts';
import { test } from '../support/flow.ts';
import { ourClient } from '../support/kafka-client.ts';

vi.mock('../../lib/mq/connect.ts', { spy: true });

const requests = 4000;
const webhook = { url: 'http://127.0.0.1/never-called', secret: { secretKeyRef: { name: 'hook', key: 'key' } } };

const dismissals = (flow, topic?: string) =>
  Array.from({ length: requests }, (_, offset) => {
    const letter = { topic: flow.dlq, partition: 0, offset, timestamp: 1 };
    return { value: replayRequest.encode({ action: 'Dismiss', letter, owner: 0, topic }) };
  });

const tasks = {
  stream: (context, input, assigned) =>
    StreamTask.start({ ...context, tables: [], memory: new BatchMemory() }, input, assigned),
  webhook(context, input, assigned) {
    const subscriber = new Subscriber({ name: 'crm', webhook }, () => 'k'.repeat(32), undefined);
    return new WebhookTask({ ...context, subscriber }, input, assigned);
  },
};

test.concurrent.for(['stream', 'webhook'])(
  'a %s task with idle input never waits for it between rounds of requests, and waits again after them',
  async (kind, { flow, kafka: java, expect, onTestFinished }) => {
    const [pipeline, kafka] = [flow.pipeline(), ourClient({ onTestFinished }, { createTopics: true })];
    await kafka.ensureTopics(topicNeeds(pipeline));
    await java.produce(replayTopic(pipeline), dismissals(flow, kind === 'webhook' ? flow.raw : undefined));

    const health = new Health(pino({ enabled: false }));
    const shared = { kafka, health, state: new StateTable(kafka, pipeline), outputs: new Outputs(kafka, pipeline, []) };
    const replayer = new Replayer(pipeline, shared, webhookHistory(flow.raw));
    const context = { ...shared, replayer, flow: { deadLettered() {} } };
    const stop = new AbortController();
    const assigned = { partition: 0, activity: health.activity('task'), signal: stop.signal, fetchBytes: () => 1000 };
    const closedAtEachPoll = [];
    const ids = inputTaskIds(applicationId(pipeline), flow.raw, 0);
    const running = runTask(context, ids, assigned, (input) => {
      const poll = input.poll.bind(input);
      input.poll = async (waitMs, maxBytes) => {
        closedAtEachPoll.push(input.checkpoint.deadLettersClosed);
        return waitMs > 0 ? stop.abort('it waited') : poll(waitMs, maxBytes);
      };
      return tasks[kind](context, input, assigned);
    });

    await expect(running).rejects.toBe('it waited');
    expect(closedAtEachPoll.at(-1)).toBe(requests);
    expect(new Set(closedAtEachPoll).size).toBeGreaterThan(3);
  },
);

test('a bridge does not wait for its idle queue between rounds', async ({
  flow,
  kafka: java,
  expect,
  onTestFinished,
}) => {
  const bridge = resource.parse(flow.bridge());
  await ourClient({ onTestFinished }, { createTopics: true }).ensureTopics(topicNeeds(bridge));
  await java.produce(replayTopic(bridge), dismissals(flow));

  const [log, stop] = [pino({ enabled: false }), new AbortController()];
  const mq = connectMq(bridge.spec.mq, { clientId: 'test', log });
  const openSource = mq.source.bind(mq);
  let receives = 0;
  mq.source = async (options) => {
    const source = await openSource(options);
    const receive = source.receive.bind(source);
    source.receive = async (batch) => (batch.waitMs > 0 ? (stop.abort(), []) : (receives++, receive(batch)));
    return source;
  };
  vi.mocked(connectMq).mockReturnValueOnce(mq);
  const workload = { resource: bridge, log, health: new Health(log), metrics: new Registry(), signal: stop.signal };
  const connector = createConnector(workload);
  onTestFinished(() => connector.close());
  await untilStopped(connector.run(), stop.signal);

  expect(receives).toBeGreaterThan(3);
  const state = new StateTable(ourClient({ onTestFinished }), bridge);
  await state.catchUp();
  expect(state.get(bridgeCheckpoint, bridgeCheckpoint.key(0))).toMatchObject({ nextRequest: requests });
});
