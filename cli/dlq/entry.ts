// A dead letter with its replay state, and how the commands filter and show it.
import { isUtf8 } from 'node:buffer';
import { isClosed, type Outcome, type Request } from '../../lib/state/dead-letters.ts';
import type { StoredDeadLetter } from '../../workloads/runtime/dead-letters/key-history.ts';

export interface WaitingRequest extends Pick<Request, 'action' | 'owner' | 'topic'> {
  /** The offset of the dead letter's last request. Once that has been served, so has this one. */
  offset: number;
}

export interface DlqEntry extends StoredDeadLetter {
  /** The outcome of the last request that the workload carried out. */
  outcome?: Outcome;
  /** The requests that the workload has not reached yet, oldest first. */
  waiting: readonly WaitingRequest[];
}

/** A dead letter matches if every list that is given contains its value. */
export interface Criteria {
  reason?: readonly string[];
  key?: readonly string[];
  position?: readonly string[];
  limit?: number;
}

export const isOpen = (entry: DlqEntry): boolean => !isClosed(entry.outcome);

export const positionOf = ({ id }: Pick<DlqEntry, 'id'>): string => `${id.partition}:${id.offset}`;

/** A key that is not UTF-8 is shown, and matched by --key, as 0x followed by hex digits. */
export function keyOf({ original: { key } }: DlqEntry): string | undefined {
  if (!key) return undefined;
  return isUtf8(key) ? key.toString() : `0x${key.toString('hex')}`;
}

export function stateOf({ outcome, waiting: [next] }: DlqEntry): string {
  if (outcome && isClosed(outcome)) return outcome.result;
  return next ? `${next.action}Requested` : 'Pending';
}

export function matcher({ reason, key, position }: Criteria): (entry: DlqEntry) => boolean {
  const among = (values: readonly (string | undefined)[] | undefined, value: string | undefined): boolean =>
    values?.includes(value) ?? true;
  return (entry) => among(reason, entry.reason) && among(key, keyOf(entry)) && among(position, positionOf(entry));
}
