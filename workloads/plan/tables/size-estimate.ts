import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import { hashOf } from './hash-index.ts';
import type { Table } from './table.ts';

/** With at least half as many rows in the sample, the estimate is usually within 2%. */
const maxSampledRows = 1 << 14;
/** A table takes its memory in slabs and pages, so even one row takes nearly this much. */
const leastBytes = 1 << 19;

/** A number that a record shares with those that replace or delete it. Nothing replaces a record without a key. */
export const rowHash = ({ key, offset }: KafkaRecord, partition: number): number =>
  ((key ? hashOf(key) : hashOf(Buffer.from(String(offset)))) ^ Math.imul(partition, 0x9e3779b1)) >>> 0;

/**
 * Works out how much memory a table would take, without storing its rows. It follows a sample of the keys through their
 * updates and deletes, so its result is the same before and after compaction.
 */
export class SizeEstimate {
  readonly #table: Pick<Table, 'bytesFor'>;
  /** The bytes of each row whose hash is a multiple of `#oneIn`. */
  readonly #sample = new Map<number, number>();
  #oneIn = 1;
  #sampledBytes = 0;
  #peakBytes = 0;

  constructor(table: Pick<Table, 'bytesFor'>) {
    this.#table = table;
  }

  /** The most that a load in this many passes would take. It includes a share of the rows that were deleted later. */
  bytesToLoad(passes: number): number {
    const bytes = this.#sampledBytes * this.#oneIn;
    return leastBytes + bytes + (this.#peakBytes - bytes) / passes;
  }

  apply(record: KafkaRecord, partition: number): void {
    const hash = rowHash(record, partition);
    if (hash % this.#oneIn !== 0) return;
    this.#set(hash, this.#table.bytesFor(record));
    if (this.#sample.size > maxSampledRows) {
      this.#oneIn *= 2;
      for (const other of this.#sample.keys()) if (other % this.#oneIn !== 0) this.#set(other, 0);
    }
    this.#peakBytes = Math.max(this.#peakBytes, this.#sampledBytes * this.#oneIn);
  }

  #set(hash: number, bytes: number): void {
    this.#sampledBytes += bytes - (this.#sample.get(hash) ?? 0);
    if (bytes > 0) this.#sample.set(hash, bytes);
    else this.#sample.delete(hash);
  }
}
