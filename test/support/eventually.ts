import { vi } from 'vitest';

/** Repeats an attempt until it succeeds. Unlike `expect.poll`, it also works in the helpers of concurrent tests. */
export const eventually = (attempt: () => Promise<unknown>) => vi.waitFor(attempt, { timeout: 120_000, interval: 100 });
