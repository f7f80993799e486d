// A violation is a moment at which a bridge could not keep its guarantee. The checkpoint records the last of each kind.
import type { BridgeCheckpoint } from './checkpoints.ts';

/** How long a violation weakens the claim in status. It keeps an occasional one from switching the claim back and forth. */
export const violationMs = 3_600_000;

type Times = Pick<BridgeCheckpoint, 'batchAt' | 'withoutIdAt' | 'withoutKeyAt'>;

export interface Violations {
  withoutId: boolean;
  withoutKey: boolean;
  forgotten: boolean;
  changed: boolean;
}

/** The checkpoint's fields that change with a batch. */
export function batchTimes(batch: { withoutId: boolean; withoutKey: boolean }, now: number): Times {
  return { batchAt: now, ...(batch.withoutId && { withoutIdAt: now }), ...(batch.withoutKey && { withoutKeyAt: now }) };
}

/**
 * A silent queue does not show that its senders have changed. So a message without an id or key counts until a batch
 * comes long enough after it.
 */
export function currentViolations(tasks: readonly BridgeCheckpoint[], now: number): Violations {
  const last = (field: keyof Times | 'forgottenAt' | 'changedAt'): number =>
    Math.max(...tasks.map((task) => task[field] ?? -Infinity));
  const recent = (at: number, until: number): boolean => at > -Infinity && until - at < violationMs;
  const batchAt = last('batchAt');
  // An older release records only a count, which may still be rising.
  const undated = batchAt === -Infinity && tasks.some(({ withoutId }) => withoutId > 0);
  return {
    withoutId: undated || recent(last('withoutIdAt'), batchAt),
    withoutKey: recent(last('withoutKeyAt'), batchAt),
    forgotten: recent(last('forgottenAt'), now),
    changed: recent(last('changedAt'), now),
  };
}
