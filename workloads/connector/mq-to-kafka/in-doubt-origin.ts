import { isClustered } from '../clustered-queue.ts';
import type { CheckpointWriter } from './checkpoint-writer.ts';
import type { SourceTask } from './context.ts';

/** Two ids are enough to show that the entries are mixed. The rest only bounds the checkpoint's size. */
const maxOrigins = 8;

/**
 * Whether every message in doubt can come back only to the queue that the task has just opened. If one was received
 * from another node, or may have been moved to one, this queue being empty says nothing about it.
 * It also notes this queue manager for the next commit, which is the first that can add entries from it.
 */
export async function holdsAllInDoubt(task: SourceTask, writer: CheckpointWriter): Promise<boolean> {
  if (!writer.log) return true;
  const inDoubt = writer.log.deduplicator.entries.length > 0;
  const earlier = inDoubt ? (writer.checkpoint.inDoubtAt ?? []) : [];
  const here = task.guard?.observed.queueManager?.id;
  if (here !== undefined) writer.amend({ inDoubtAt: [...new Set([here, ...earlier])].slice(0, maxOrigins) });
  return earlier.every((id) => id === here) && !(inDoubt && (await isClustered(task)));
}
