import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import { rowHash } from './size-estimate.ts';

/**
 * Until a topic is compacted, a load holds each deleted row until it reaches that row's tombstone. If they do not all fit,
 * the topic is read this many times, each for a share of the keys, so that it holds only that share of them.
 */
export const passesAfterDeletes = 8;

/** One pass over a table's topic. The last one goes on to take every new record. */
export class LoadPass {
  readonly #passes: number;
  readonly #share: number;
  /** By partition, the offset before which the earlier shares have been applied. */
  readonly #applied: readonly number[];
  readonly #reached: number[];

  constructor(passes = 1, share = 0, applied: readonly number[] = []) {
    this.#passes = passes;
    this.#share = share;
    this.#applied = applied;
    this.#reached = [...applied];
  }

  /** Call it once for each record, in the order of its partition. */
  takes(record: KafkaRecord, partition: number): boolean {
    if (this.#passes === 1) return true;
    const isNew = record.offset >= (this.#applied[partition] ?? 0);
    if (isNew) this.#reached[partition] = record.offset + 1;
    const share = rowHash(record, partition) % this.#passes;
    return share === this.#share || (share < this.#share && isNew);
  }

  next(): LoadPass | undefined {
    return this.#share + 1 < this.#passes ? new LoadPass(this.#passes, this.#share + 1, this.#reached) : undefined;
  }
}
