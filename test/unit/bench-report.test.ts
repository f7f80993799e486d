import { expect, test, vi } from 'vitest';
import { printTarget } from '../bench/report.ts';

test.for([
  [[0.5], 'met    CPU: 0.5'],
  [[3, 0.5, 0.75], 'met    CPU: 0.75 (0.5 to 3)'],
  [[2, 0.5], 'MISSED CPU: 1.25 (0.5 to 2)'],
] as const)('a target is judged by the median of %j', ([rounds, verdict], { onTestFinished }) => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  printTarget('CPU', [...rounds], { atMost: 1 });
  expect(log.mock.calls).toEqual([[`  ${verdict}; the target is at most 1`]]);
});
