import type { OutgoingRecord } from '../../../lib/kafka/port.ts';
import type { PipelineCheckpoint } from '../../../lib/state/checkpoints.ts';
import type { Refusal } from '../../formats/refusal.ts';
import type { StoredDeadLetter } from './key-history.ts';

export interface Sent {
  outcome: 'sent';
  records: OutgoingRecord[];
  /** What it adds to the counts of the pipeline's routes. That is nothing for a tombstone that is dropped. */
  routes?: PipelineCheckpoint['routes'];
}

/** A webhook's subscriber or a queue has accepted the original, so there is nothing to write to Kafka. */
export interface Delivered {
  outcome: 'delivered';
}

/** Handles a dead letter's original again, under the current spec. `earlierRequest` tells its attempts apart. */
export type Replay = (
  deadLetter: StoredDeadLetter,
  earlierRequest?: number,
) => Sent | Refusal | Promise<Delivered | Refusal>;
