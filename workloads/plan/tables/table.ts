import type { Fault } from '../../../lib/faults.ts';
import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import type { InfoCondition } from '../../../lib/service/workload-contract.ts';

/** A lookup table, which the engine fills from a compacted topic. */
export interface Table {
  readonly topic: string;
  /** Fetches the schema that a record names. Await what it returns before calling `apply` or `bytesFor`. */
  prepare?(record: KafkaRecord): Promise<void> | undefined;
  apply(record: KafkaRecord, partition: number): void;
  /** Forgets every row. The engine calls it before it reads the topic again from its start. */
  clear(): void;
  /** Counts the lookups that found no row. If a batch adds to it, the engine reads the table to its end and tries again. */
  readonly misses: number;
  /** The memory that the rows take. */
  readonly bytes: number;
  /** About how much of that the record would take. */
  bytesFor(record: KafkaRecord): number;
  /** While there is a fault, events wait instead of becoming dead letters. */
  health(): { fault?: Fault; conditions: InfoCondition[] };
}
