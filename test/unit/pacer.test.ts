import { expect, test } from 'vitest';
import { Pacer } from '../../workloads/simulator/pacer.ts';

/** The size of each batch at 100 events a second, if they are asked for at these times. */
function batches(times: number[]) {
  const pacer = new Pacer(100);
  return times.map((now) => pacer.take(500, now).count);
}

test('the simulator keeps its rate, from the first event on', () => {
  expect(batches([5_000, 5_005, 5_100, 5_600])).toEqual([1, 0, 10, 50]);
});

test("a slow broker or an outage is followed by a second's events, and no fewer or more", () => {
  expect(batches([0, 1_500, 3_000, 600_000])).toEqual([1, 101, 101, 101]);
});
