// What became of a task's latest inputs. Each task stores its own, and the operator merges them by time.
import type { InputRun } from './checkpoints.ts';

export const recentInputCount = 100;

/** The newest `recentInputCount` inputs of runs that are in order, oldest first. */
function newest(runs: readonly InputRun[]): InputRun[] {
  const kept: InputRun[] = [];
  let room = recentInputCount;
  for (const run of runs.toReversed()) {
    if (room === 0) break;
    const count = Math.min(room, run.count);
    kept.push({ ...run, count });
    room -= count;
  }
  return kept.reverse();
}

/**
 * Every commit stores the runs again, so their times become coarser as they age, which keeps the runs few. The slots are
 * powers of two and so nest, and no input is ever dated later than it was by more than half its age.
 */
function inSameSlot(older: number, newer: number, now: number): boolean {
  const slotMs = 2 ** Math.floor(Math.log2(Math.max(1, (now - newer) / 2)));
  return Math.floor(older / slotMs) === Math.floor(newer / slotMs);
}

/** Adds a batch, of which it looks at only the end. `reasonOf` says why an input failed, if it did. */
export function afterInputs<T>(
  before: readonly InputRun[] | undefined,
  inputs: readonly T[],
  reasonOf: (input: T) => string | undefined,
  now = Date.now(),
): InputRun[] {
  const runs: InputRun[] = [];
  const append = (at: number, count: number, reason: string | undefined): void => {
    const last = runs.at(-1);
    if (last && last.reason === reason && (last.at === at || inSameSlot(last.at, at, now))) {
      last.at = at;
      last.count += count;
    } else runs.push({ at, count, ...(reason !== undefined && { reason }) });
  };
  for (const { at, count, reason } of before ?? []) append(at, count, reason);
  for (const input of inputs.slice(-recentInputCount)) append(now, 1, reasonOf(input));
  return newest(runs);
}

/** The latest inputs of a whole resource, from those of its tasks. */
export const mergedInputs = (tasks: readonly { recent?: InputRun[] }[]): InputRun[] =>
  newest(tasks.flatMap(({ recent = [] }) => recent).sort((a, b) => a.at - b.at));
