import { backOff, pause, type Pace } from '../../lib/service/retry.ts';

const pace: Pace = { firstMs: 200, maxMs: 5_000 };

/** The wait before a refused message is offered again. Throws the signal's reason once it has aborted. */
export async function beforeRedelivery(refusals: number, signal: AbortSignal): Promise<void> {
  await pause(backOff(refusals, pace), signal);
  signal.throwIfAborted();
}
