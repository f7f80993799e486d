import { expect, test } from 'vitest';
import { gatherMs } from '../../workloads/domain/gathering.ts';

const usual = { batchSize: 1000 };

test('a steady stream is committed every 25 ms, or as soon after as Kafka allows', () => {
  expect([4, 25, 90].map((tookMs) => gatherMs(20, tookMs, usual))).toEqual([21, 0, 0]);
});

test.each([
  ['no message', 0, usual],
  ['a lone message', 1, usual],
  ['a backlog', 251, usual],
  ['a backlog in small batches', 10, { batchSize: 10 }],
  ['a backlog that prefetch holds back', 10, { ...usual, prefetch: 10 }],
])('nothing waits after %s', (_, count, spec) => {
  expect(gatherMs(count, 1, spec)).toBe(0);
});
