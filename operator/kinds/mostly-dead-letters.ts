import type { InfoCondition } from '../../lib/service/workload-contract.ts';
import type { InputRun, LetterCounts } from '../../lib/state/checkpoints.ts';
import { mergedInputs } from '../../lib/state/recent-inputs.ts';
import { total } from './kind.ts';

const fewestDeadLetters = 10;

/** What became of a resource's latest inputs, if most of them failed. */
export interface MostlyDead {
  inputs: number;
  dead: number;
  commonest: { reason: string; count: number };
}

/**
 * Dead letters that have been replayed or dismissed no longer count. Otherwise a resource that has been put right would
 * keep the condition for as long as no input came.
 */
export function mostlyDead(
  tasks: readonly (LetterCounts & { recent?: InputRun[] })[],
  pending = Infinity,
): MostlyDead | undefined {
  const runs = mergedInputs(tasks);
  const byReason = new Map<string, number>();
  for (const { reason, count } of runs) if (reason) byReason.set(reason, (byReason.get(reason) ?? 0) + count);
  const reasons = [...byReason].map(([reason, count]) => ({ reason, count }));
  const [commonest] = reasons.sort((a, b) => b.count - a.count);
  const inputs = total(runs, ({ count }) => count);
  const dead = total(reasons, ({ count }) => count);
  const open = total(tasks, ({ deadLetters, deadLettersClosed }) => deadLetters - deadLettersClosed);
  const counted = Math.min(dead, open, pending);
  return commonest && counted >= fewestDeadLetters && counted > inputs / 2 ? { inputs, dead, commonest } : undefined;
}

export function mostlyDeadConditions({ mostlyDead }: { mostlyDead?: MostlyDead }): InfoCondition[] {
  if (!mostlyDead) return [];
  const { inputs, dead, commonest } = mostlyDead;
  const { reason, count } = commonest;
  const message =
    `${dead} of the last ${inputs} inputs became dead letters, ${count} of them with the reason ${reason}; ` +
    'see why with lifeline dlq list, correct the spec or the sender, and then replay or dismiss them';
  return [{ type: 'MostlyDeadLetters', reason, message }];
}
