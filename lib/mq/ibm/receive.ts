import type { ReceiveOptions } from '../port.ts';
import type { Calls } from './client.ts';
import type { Batch, Handle } from './client/protocol.ts';

/** A get cannot be interrupted, so a long wait is several short ones. Between them other calls have their turn. */
const longestGetMs = 500;

export async function receiveBatch(call: Calls, handle: Handle, options: ReceiveOptions): Promise<Batch> {
  const { maxMessages, maxBytes, signal } = options;
  for (let left = options.waitMs; ; left -= longestGetMs) {
    const waitMs = signal?.aborted ? 0 : Math.min(left, longestGetMs);
    const batch = await call('get', handle, { maxMessages, maxBytes, waitMs });
    if (batch.messages.length > 0 || batch.full || left <= longestGetMs || signal?.aborted) return batch;
  }
}
