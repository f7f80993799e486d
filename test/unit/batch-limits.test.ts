import { expect, test, vi } from 'vitest';
import { emptyCheckpoint, resume } from '../../lib/state/resume.ts';
import { BatchMemory } from '../../workloads/processor/batch-limits.ts';
import { routeBatch } from '../../workloads/processor/routing.ts';
import { origin, recordOf, routingOf } from '../support/client-events.ts';
import { clientEvent } from '../support/flow.ts';
import { packed } from '../support/kafka-batches.ts';

const ways = { fast: await routingOf(), full: await routingOf({ output: { cloudEvents: 'Binary' } }) };

/** In the pattern, a dot is an event that passes, and an x is one that fails. */
const inputs = (pattern: string) => packed([...pattern].map((one) => recordOf(clientEvent('7', one === '.' ? 1 : 9))));

test.for(['fast', 'full'])('on the %s path, a batch ends with the event that reaches its size limit', (way) => {
  const route = (bytes) => routeBatch(inputs('.....'), origin, ways[way], { limits: { bytes, ms: Infinity } });
  const one = route(1);
  expect(one).toMatchObject({ handled: 1, records: { length: 1 } });
  expect(route(2 * one.bytes + 1)).toMatchObject({ handled: 3, bytes: 3 * one.bytes, records: { length: 3 } });
  expect([...route(2 * one.bytes).routed.routes]).toEqual([{ name: 'all', count: 2 }]);
});

test('a batch ends with the event that uses up its time', async ({ onTestFinished }) => {
  let now = 0;
  const slow = await routingOf({ output: { cloudEvents: 'Binary' } }, undefined, () => ((now += 40), 'Personal'));
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const handledIn = (ms) => routeBatch(inputs('.....'), origin, slow, { limits: { bytes: Infinity, ms } }).handled;
  expect([0, 100, 1000].map(handledIn)).toEqual([1, 3, 5]);
});

test('memory is full while large batches commit, and is free again even if a commit fails', async () => {
  const memory = new BatchMemory();
  const commits = [1, 2, 3].map(() => memory.holding(16 << 20, () => Promise.reject(new Error('fenced'))));
  expect(memory.full).toBe(true);
  await Promise.allSettled(commits);
  expect(memory.full).toBe(false);
});

test.for([
  { before: 0, pattern: 'xx.xx.x', handled: 7, run: 1, halts: false },
  { before: 0, pattern: '.xx', handled: 3, run: 2, halts: false },
  { before: 0, pattern: '.xxx.', handled: 3, run: 2, halts: true },
  { before: 1, pattern: 'xx', handled: 1, run: 2, halts: true },
  { before: 5, pattern: 'x.', handled: 0, run: 5, halts: true },
  { before: 5, pattern: '.x', handled: 2, run: 1, halts: false },
  { before: 5, pattern: '', handled: 0, run: 5, halts: false },
])('with a limit of 2 and a run of $before, the events $pattern are handled up to $handled', (example) => {
  const { before, pattern, handled, run, halts } = example;
  for (const routing of Object.values(ways)) {
    const options = { deadLettersInARow: before, haltAfterDeadLetters: 2 };
    const batch = routeBatch(pattern ? inputs(pattern) : [], origin, routing, options);
    expect(batch).toMatchObject({ handled, deadLettersInARow: run, records: { length: handled } });
    expect(batch.halt).toEqual(halts ? { offset: handled, reason: 'UnknownCategory' } : undefined);
  }
});

test('a run of dead letters goes on after a restart, and ends when the group is moved', () => {
  const source = { topic: 'raw', partition: 0 };
  const checkpoint = { ...emptyCheckpoint(source), position: 5, deadLettersInARow: 3 };
  const runAt = (committed) =>
    resume(source, { checkpoint, committed, bounds: { start: 0, end: 9 } }).deadLettersInARow;
  expect([5, undefined, 0, 6].map(runAt)).toEqual([3, 3, undefined, undefined]);
});
