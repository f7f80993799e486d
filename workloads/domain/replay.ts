import type { OutgoingRecord } from '../../lib/kafka/port.ts';
import type { DeadLetter } from './dead-letter.ts';
import type { Refusal } from './refusal.ts';

export interface Sent {
  outcome: 'sent';
  record: OutgoingRecord;
  /** The name of the pipeline's route that took it. */
  route?: string;
}

/** Decides a dead letter afresh. */
export type Replay = (letter: DeadLetter) => Sent | Refusal;
