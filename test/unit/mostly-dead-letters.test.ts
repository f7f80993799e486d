import fc from 'fast-check';
import { expect, test } from 'vitest';
import { afterInputs } from '../../lib/state/recent-inputs.ts';
import { mostlyDead } from '../../operator/kinds/mostly-dead-letters.ts';

type Batch = [at: number, count: number, reason?: string];

/** The checkpoint of a task that has committed these batches. */
function task(...batches: Batch[]) {
  const checkpoint = { recent: undefined, deadLetters: 0, deadLettersClosed: 0, nextRequest: 0 };
  for (const [at, count, reason] of batches) {
    checkpoint.recent = afterInputs(checkpoint.recent, Array(count).fill(reason), (one) => one, at);
    if (reason) checkpoint.deadLetters += count;
  }
  return checkpoint;
}

test.for([
  { passed: 0, dead: 9, holds: false },
  { passed: 0, dead: 10, holds: true },
  { passed: 10, dead: 10, holds: false },
  { passed: 10, dead: 11, holds: true },
  { passed: 1000, dead: 50, holds: false },
  { passed: 1000, dead: 51, holds: true },
])('after $passed good inputs and $dead dead letters, the condition is $holds', ({ passed, dead, holds }) => {
  expect(mostlyDead([task([1, passed], [2, dead, 'NoRoute'])]) !== undefined).toBe(holds);
});

test('partitions that each have too few dead letters add up, and the commonest reason is that of them all', () => {
  const tasks = [task([1, 5, 'NoRoute']), task([2, 4, 'InvalidEvent']), task([3, 1], [4, 3, 'InvalidEvent'])];
  expect(mostlyDead(tasks)).toEqual({ inputs: 13, dead: 12, commonest: { reason: 'InvalidEvent', count: 7 } });
});

test("an idle partition's dead letters give way to newer input on another, but not to older input", () => {
  const failed = task([5000, 301, 'NoRoute']);
  expect(mostlyDead([failed, task([6000, 50])])).toBeUndefined();
  expect(mostlyDead([failed, task([1000, 500], [6000, 1])])).toMatchObject({ inputs: 100, dead: 99 });
});

test('dead letters that are closed, or that went with their topic, no longer count', () => {
  const failed = task([1, 301, 'NoRoute']);
  expect(mostlyDead([{ ...failed, deadLettersClosed: 200 }])).toBeDefined();
  expect(mostlyDead([{ ...failed, deadLettersClosed: 300 }])).toBeUndefined();
  expect(mostlyDead([failed], 0)).toBeUndefined();
});

test('a checkpoint of an older release says nothing either way', () => {
  expect(mostlyDead([{ deadLetters: 301, deadLettersClosed: 0, nextRequest: 0 }])).toBeUndefined();
});

test('a task remembers exactly its last 100 outcomes, each dated no later than half its age', () => {
  const batch = fc.tuple(fc.nat(100_000), fc.nat(30), fc.constantFrom(undefined, undefined, 'A', 'B'));
  const spread = (batches: Batch[]) =>
    batches.flatMap(([at, count, reason]) => Array.from({ length: count }, () => ({ at, reason })));
  fc.assert(
    fc.property(fc.array(batch, { minLength: 1, maxLength: 60, size: 'max' }), (gaps) => {
      let now = 0;
      const batches = gaps.map(([gap, count, reason]): Batch => [(now += gap), count, reason]);
      const truth = spread(batches).slice(-100);
      const stored = spread(task(...batches).recent.map(({ at, count, reason }) => [at, count, reason]));
      expect(stored.map(({ reason }) => reason)).toEqual(truth.map(({ reason }) => reason));
      expect(truth.every(({ at }, n) => stored[n].at >= at && stored[n].at - at <= (now - at) / 2)).toBe(true);
    }),
    { seed: 3 },
  );
});

test('a steady trickle of good input keeps the checkpoint small', () => {
  const trickle = Array.from({ length: 500 }, (_, n): Batch => [1_700_000_000_000 + 1000 * n, 1]);
  expect(JSON.stringify(task(...trickle).recent).length).toBeLessThan(800);
});
