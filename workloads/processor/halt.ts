import { Misconfigured } from '../../lib/faults.ts';
import type { TopicPartition } from '../../lib/kafka/port.ts';
import type { Reason } from '../../lib/state/dead-letters.ts';

/** The failing event at which a partition waits, because of `haltAfterDeadLetters`. */
export interface Halt {
  offset: number;
  reason: Reason;
}

/** The refusal's own message is left out, since it may hold the names of an event's fields, and status is widely read. */
export function haltFault({ topic, partition }: TopicPartition, { offset, reason }: Halt, run: number): Misconfigured {
  const letters = run === 1 ? '1 dead letter' : `${run} dead letters in a row`;
  return new Misconfigured(
    'Halted',
    `${topic} partition ${partition} waits at offset ${offset}, which fails with ${reason}, after ${letters}; ` +
      'correct the spec or the table so that the event passes, ' +
      `or let it become a dead letter by raising haltAfterDeadLetters above ${run} or unsetting it`,
  );
}
