// The connector's own code, from createConnector down, through random sequences of faults. Only its brokers are simulated.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { pino } from 'pino';
import { Registry } from 'prom-client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mqKafkaBridge as schema } from '../../crds/mq-kafka-bridge.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import { Health } from '../../lib/service/health.ts';
import { currentViolations } from '../../lib/state/violations.ts';
import { bridgeCheckpoint } from '../../lib/state/checkpoints.ts';
import { stateTopic } from '../../lib/state/identity.ts';
import { untilStopped } from '../../lib/service/shutdown.ts';
import { createConnector } from '../../workloads/connector/connector.ts';
import { Deduplicator } from '../../workloads/connector/mq-to-kafka/deduplicator.ts';
import { entry, logPage } from '../../workloads/connector/mq-to-kafka/log-pages.ts';
import { hashOf } from '../../workloads/connector/mq-to-kafka/identity.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { mqKafkaBridge } from '../support/manifests.ts';
import { faults, SimulatedBrokers } from '../support/simulated-brokers.ts';

vi.mock('../../lib/kafka/connect.ts', () => ({ connectKafka: vi.fn() }));
vi.mock('../../lib/mq/connect.ts', () => ({ connectMq: vi.fn() }));
// Back-offs take no time. They still yield, so that a connector that only retries fails at the test's timeout.
vi.mock('node:timers/promises', () => ({ setTimeout: () => new Promise((resolve) => setImmediate(resolve)) }));

/** For a long run: SCHEDULES=100000 SEED=1 npx vitest run --project unit --testTimeout 0 exactly-once */
const seeded = { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.SCHEDULES ?? 500) };
const bridge = schema.parse(mqKafkaBridge({ body: 'Bytes', batchSize: 1000 }));
const log = pino({ level: 'silent' });

/** Starts a new connector after each kill or stop, until one has stopped cleanly with the queue drained. */
async function runConnectors(brokers: SimulatedBrokers) {
  vi.mocked(connectKafka).mockReturnValue(brokers.kafka);
  vi.mocked(connectMq).mockReturnValue(brokers.mq);
  for (let done = false; !done;) {
    const stopping = new AbortController();
    const { signal } = stopping;
    let wasDrained = false;
    const killed = brokers.startProcess(() => {
      wasDrained = brokers.drained;
      stopping.abort();
    });
    const context = { resource: bridge, log, health: new Health(log), metrics: new Registry(), signal };
    const stopped = createConnector(context).run();
    await Promise.race([
      killed,
      untilStopped(
        stopped.then(() => (done = wasDrained)),
        signal,
      ),
    ]);
    // A killed connector's task never continues, but its periodic checks would run for the rest of the test.
    stopping.abort();
  }
  // The mocks would otherwise keep every run's brokers.
  vi.mocked(connectKafka).mockClear();
  vi.mocked(connectMq).mockClear();
}

const numbersOf = (brokers, header) =>
  brokers.committed.filter(({ topic }) => topic === bridge.spec.topic).map((one) => Number(headerText(one, header)));

function checkpointOf(brokers) {
  const record = brokers.committed.findLast(({ key }) => String(key) === bridgeCheckpoint.key(0));
  return record && bridgeCheckpoint.decode(record.value);
}

/** The expiry time is no part of an identity, so the test can number messages with it that are otherwise identical. */
const message = (number, fields = {}) => ({
  messageId: `ID:${number}`,
  expiresAt: number,
  priority: 4,
  persistent: true,
  properties: [],
  body: { kind: 'none' },
  ...fields,
});

/** Ids, bodies and put times are reused, and any two messages may differ in only one thing. */
const distinctMessages = fc
  .uniqueArray(fc.array(fc.nat(2), { minLength: 6, maxLength: 6 }), { maxLength: 60, size: 'max', selector: String })
  .map((all) =>
    all.map(([id, body, putTime, correlation, property, priority], number) =>
      message(number, {
        messageId: `ID:${id}`,
        putTime,
        priority: priority === 2 ? 9 : 3 + priority,
        correlationId: `key ${correlation}`,
        properties: [['region', String(property)]],
        body: { kind: 'bytes', bytes: Buffer.from(`body ${body}`) },
      }),
    ),
  );

const step = fc.record({
  arriving: fc.nat(12),
  batchSize: fc.integer({ min: 1, max: 20 }),
  fault: fc.constantFrom('none', 'none', ...faults),
  amount: fc.nat(30),
});
const script = fc.array(step, { maxLength: 25, size: 'max' });
const traits = fc.record({ exclusive: fc.boolean(), confirmsCommits: fc.boolean() });

const onceInOrder = (injected = new Set()) =>
  fc.asyncProperty(distinctMessages, script, traits, async (messages, steps, broker) => {
    const brokers = new SimulatedBrokers(broker, steps);
    brokers.send(messages);
    await runConnectors(brokers);
    // A job sends the same messages again. Without exclusivity, an earlier crash can leave entries in doubt for ever.
    const again = broker.exclusive ? messages.map((one, n) => ({ ...one, expiresAt: messages.length + n })) : [];
    brokers.send(again);
    await runConnectors(brokers);
    brokers.injected.forEach((fault) => injected.add(fault));

    const sent = [...messages, ...again];
    const forwarded = numbersOf(brokers, 'mq.expiresAt');
    const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
    assert.deepEqual(sorted(forwarded), [...sent.keys()], 'a message was lost or repeated');
    for (const priority of [3, 4, 9]) {
      const numbers = forwarded.filter((number) => sent[number].priority === priority);
      assert.deepEqual(numbers, sorted(numbers), 'messages of one priority were reordered');
    }
    assert.deepEqual(numbersOf(brokers, 'lifeline.sequence'), [...sent.keys()], 'the sequence numbers are wrong');
    assert.equal(checkpointOf(brokers)?.forwarded ?? 0, sent.length);
  });

test('through any crashes, each message is forwarded once and in order', async () => {
  const injected = new Set(['none']);
  await fc.assert(onceInOrder(injected), seeded);
  expect(injected).toEqual(new Set(faults));
});

test('the same runs give repeats when the deduplication log is not consulted', async () => {
  const keepAll = vi.spyOn(Deduplicator.prototype, 'dropRedeliveries');
  keepAll.mockImplementation((fresh) => ({ fresh, toParkAgain: [] }));
  onTestFinished(() => keepAll.mockRestore());
  const { failed, errorInstance } = await fc.check(onceInOrder(), { ...seeded, endOnFailure: true });
  expect(failed).toBe(true);
  expect(errorInstance.message).toContain('a message was lost or repeated');
});

const numbered = (from, count, fields?) => Array.from({ length: count }, (_, n) => message(from + n, fields));
const batch = (size, fault = 'none') => ({ arriving: size, batchSize: size, fault, amount: Infinity });

test('a message stays in doubt after its page of the log has been overwritten, and through further crashes', async () => {
  const overtaking = [...Array(18).fill(batch(1000)), batch(1000, 'killed between the two commits'), batch(1000)];
  const steps = [batch(100, 'killed between the two commits'), ...overtaking];
  const brokers = new SimulatedBrokers({ exclusive: true, confirmsCommits: true }, steps);
  brokers.send([...numbered(0, 100), ...numbered(100, 20_000, { priority: 9 })]);
  await runConnectors(brokers);
  expect(checkpointOf(brokers)).toMatchObject({ forwarded: 20_100, repeatsDropped: 1100, inDoubtForgotten: 0 });
});

test('the checkpoint counts the messages in doubt that there was no room for', async () => {
  const steps = Array(17).fill(batch(1000, 'killed after the acknowledgement'));
  const brokers = new SimulatedBrokers({ exclusive: false, confirmsCommits: true }, steps);
  brokers.send(numbered(0, 17_000));
  await runConnectors(brokers);
  expect(checkpointOf(brokers)).toMatchObject({ forwarded: 17_000, inDoubtForgotten: 17_000 - 16_384 });
  expect(currentViolations([checkpointOf(brokers)], Date.now()).forgotten).toBe(true);
});

test.each([
  ['a message that resembles one in doubt', { correlationId: 'other' }, true],
  ['a message with another id', { messageId: 'ID:other' }, false],
])('after a crash, %s is forwarded, and status says whether it may be a repeat', async (_, fields, changed) => {
  const brokers = new SimulatedBrokers({ exclusive: true, confirmsCommits: true }, [
    batch(1, 'killed after the acknowledgement'),
  ]);
  brokers.enqueue([message(0), message(0, fields)]);
  await runConnectors(brokers);
  expect(checkpointOf(brokers).forwarded).toBe(2);
  expect(currentViolations([checkpointOf(brokers)], Date.now())).toMatchObject({ changed });
});

test.each([true, false])('a log without checksums protects its batch, once (exclusive: %s)', async (exclusive) => {
  const brokers = new SimulatedBrokers({ exclusive, confirmsCommits: true }, [batch(3)]);
  const [gone, inFlight, fresh] = numbered(0, 3);
  const counts = { remembered: 2, forwarded: 2, withoutId: 0, deadLetters: 0, deadLettersClosed: 0, nextRequest: 0 };
  const entries = [gone, inFlight].map((one) => entry(hashOf(one), 0, false));
  const store = (key, value) => brokers.committed.push({ topic: stateTopic(bridge), key: Buffer.from(key), value });
  store(logPage.key(0), logPage.encode({ entries }));
  store(bridgeCheckpoint.key(0), bridgeCheckpoint.encode({ transaction: 'old', ...counts }));
  brokers.enqueue([inFlight, fresh]);
  await runConnectors(brokers);
  brokers.enqueue([gone, inFlight]);
  await runConnectors(brokers);
  expect(numbersOf(brokers, 'mq.expiresAt')).toEqual([2, 0, 1]);
});
