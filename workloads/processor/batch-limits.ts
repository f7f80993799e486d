// A small event may give many large records, so the size of a fetch alone bounds neither memory nor time.
import { Semaphore } from '../../lib/semaphore.ts';
import { pause } from '../../lib/service/retry.ts';
import type { AssignedPartition } from '../runtime/consumer-group.ts';

/**
 * Only this many partitions with a backlog fetch large batches at once: one can be routed while another fetches and a
 * third commits. If all did, each batch would have to be so small that most of the time went on transactions.
 */
const catchUpPermitCount = 3;
const outputPerFetchedByte = 4;
const msPerFetchedMiB = 250;
/** Batches within their limits stay well below this. Only events that are each larger than a whole batch reach it. */
const maxHeldBytes = 48 << 20;
const roomCheckMs = 20;

/** Routing stops after the event that reaches either limit. */
export interface BatchLimits {
  bytes: number;
  ms: number;
}

/** The limits are in proportion to the fetch, so their sums over a process do not grow with its partitions. */
export const limitsFor = (fetchBytes: number): BatchLimits => ({
  bytes: fetchBytes * outputPerFetchedByte,
  ms: (fetchBytes / 2 ** 20) * msPerFetchedMiB,
});

/** The memory that the stream tasks of one processor share. */
export class BatchMemory {
  readonly catchUpPermits = new Semaphore(catchUpPermitCount);
  #heldBytes = 0;

  get full(): boolean {
    return this.#heldBytes >= maxHeldBytes;
  }

  /** Waits a moment for other tasks' commits to end. The caller then looks at `full` again. */
  async wait({ activity, signal }: AssignedPartition): Promise<void> {
    activity.blocked();
    await pause(roomCheckMs, signal);
    signal.throwIfAborted();
  }

  /** Counts a batch's bytes until the work ends, in whatever way. */
  holding<T>(bytes: number, work: () => Promise<T>): Promise<T> {
    this.#heldBytes += bytes;
    return work().finally(() => (this.#heldBytes -= bytes));
  }
}
