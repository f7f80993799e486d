import type { Fault } from '../../../lib/faults.ts';
import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import type { InfoCondition } from '../../../lib/service/workload-contract.ts';
import type { Reason } from '../../../lib/state/dead-letters.ts';

/** A lookup table, which the engine fills from a compacted topic. */
export interface Table {
  topic: string;
  apply(record: KafkaRecord, partition: number): void;
  /** Forgets every row. The engine calls it when the topic has been recreated, and then applies the new topic. */
  clear(): void;
  /** When the plan's `read` refuses a record for this reason, the engine reads the table to its end and tries again. */
  missReason: Reason;
  /** While there is a fault, events wait instead of becoming dead letters. */
  health(): { fault?: Fault; conditions: InfoCondition[] };
}
