import { expect, test } from 'vitest';
import { resource } from '../../crds/resource.ts';
import { deployment } from '../../operator/children/deployment.ts';
import { desiredReplicas, specProblem } from '../../operator/kinds/catalog.ts';
import { conflictOf } from '../../operator/kinds/conflicts.ts';
import { statusOf } from '../../operator/status/status.ts';
import { mqKafkaBridge } from '../support/manifests.ts';

const bridge = (spec = {}, name = 'a') => resource.parse(mqKafkaBridge(spec, { name }));
const ibm = (connectionName) => ({ mq: { ibm: { queueManager: 'QM1', channel: 'APP', connectionName } } });
const subscribed = (fields = {}) => ({ queue: undefined, subscription: { topic: 'news', name: 'mine', ...fields } });
const within = (virtualHost) => ({ mq: { amqp: { url: 'amqp://rabbitmq', virtualHost } } });
const atLeastOnce = { delivery: 'AtLeastOnce' };

test.each([
  [{}, 'ExactlyOnce', 'Kept'],
  [subscribed(), 'ExactlyOnce', 'Kept'],
  [subscribed({ durable: false }), 'AtMostOnce', 'Kept'],
  [atLeastOnce, 'AtLeastOnce', 'Kept'],
  [{ ...atLeastOnce, replicas: 2 }, 'AtLeastOnce', 'PerMessageGroup'],
  [{ ...atLeastOnce, concurrency: 2, ...ibm('mq') }, 'AtLeastOnce', 'GivenUp'],
  [{ direction: 'KafkaToMq', replicas: 2, ...ibm('mq') }, 'AtLeastOnce', 'Kept'],
])('status shows the delivery guarantee and the order for %j', (spec, delivery, order) => {
  expect(statusOf(bridge(spec), {})).toMatchObject({ delivery, order });
});

test('a bridge can be scaled, and status has nothing that its schema lacks', () => {
  const scaled = bridge({ direction: 'KafkaToMq', replicas: 3 });
  const measured = { forwarded: 1, lag: 2, missed: 4, waitingSince: 5, deadLetters: 0, deadLettersPending: 0 };
  const status = statusOf(scaled, { rollout: { pods: 3, done: true }, measurement: { measured } });
  expect(desiredReplicas(scaled)).toBe(3);
  expect(status).toMatchObject({ replicas: 3, lag: 2, selector: expect.stringContaining('=') });
  expect(status.conditions).toContainEqual(expect.objectContaining({ type: 'MissedEvents' }));
  expect(resource.parse({ ...scaled, status }).status).toEqual(status);
});

test.each([
  ['two exactly-once bridges on a queue', {}, {}, true],
  ['an at-least-once bridge beside an exactly-once one', {}, atLeastOnce, true],
  ['two at-least-once bridges', atLeastOnce, atLeastOnce, false],
  ['a stopped bridge', { state: 'Stopped' }, {}, false],
  ['a stopped bridge that is suspended, so that its pods may still run', { state: 'Stopped', suspend: true }, {}, true],
  ['a bridge that sends to the queue', {}, { direction: 'KafkaToMq' }, false],
  ['lists that share an address of a queue manager', ibm('mq-0(1414), mq-1(1414)'), ibm('MQ-1'), true],
  ['two queue managers of one name', ibm('mq(1414)'), ibm('mq(1415)'), false],
  ['queues of one name in two virtual hosts', within('sales'), within(undefined), false],
  ['the default virtual host, named and unnamed', within('/'), within(undefined), true],
  ['subscriptions of one name, each under its own id', subscribed(), subscribed(), false],
  ['one subscription under one client id', subscribed({ clientId: 'c' }), subscribed({ clientId: 'c' }), true],
  ['a shared subscription, read exactly once', subscribed({ shared: true }), subscribed({ shared: true }), true],
])('%s', (_, older, younger, conflicts) => {
  const both = [bridge(older, 'a'), bridge(younger, 'b')];
  expect(both.map((one) => conflictOf(one, both)?.reason)).toEqual([undefined, conflicts ? 'Conflict' : undefined]);
});

test.each([
  [{ activeWindows: [{ start: '0 0 30 2 *', end: '0 6 * * *' }] }, 'InvalidWindow'],
  [{ direction: 'KafkaToMq', topic: 'default.mqkafkabridge.a.dlq' }, 'InvalidSpec'],
  [{ activeWindows: [{ start: '0 0 29 2 *', end: '0 6 * * *' }] }, undefined],
])('what the API server cannot know of %j is found before a pod starts', async (spec, reason) => {
  expect((await specProblem(bridge(spec)))?.reason).toBe(reason);
});

test.each([
  [{ ...atLeastOnce, concurrency: 8 }, '160Mi', '512Mi'],
  [ibm('mq'), '288Mi', '768Mi'],
  [{ ...atLeastOnce, concurrency: 8, ...ibm('mq') }, '736Mi', '1664Mi'],
])("a pod's default memory allows for the processes of %j", (spec, request, limit) => {
  const { template } = deployment(bridge(spec), { images: { connector: 'connector' } }, { replicas: 1 }).spec;
  expect(template.spec.containers[0].resources).toMatchObject({
    requests: { memory: request },
    limits: { memory: limit },
  });
});
