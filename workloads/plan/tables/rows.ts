import type { Header, KafkaRecord } from '../../../lib/kafka/port.ts';
import { RowStore } from './row-store.ts';
import type { Row, RowContent } from './stored-row.ts';

/** The heap that the decoded rows of all a plan's tables may take. */
export const rowCacheBytes = 4 << 20;

/** What a row takes besides its keys and its value: headers, its address, and its place in one index. */
const rowOverheadBytes = 40;
const ownKeyOverheadBytes = 13;
const cacheEntryBytes = 64;
/**
 * A full cache takes no more rows, and is emptied once it has turned this many away for each that it holds. If lookups
 * spread over a large table replaced its rows all the time, those would fill the old generation with garbage.
 */
const turnedAwayPerCachedRow = 50;

/** How one kind of table reads its records. */
export interface RowFormat<V> {
  read(key: Buffer | null, value: Buffer, headers: readonly Header[]): RowContent;
  /** Decodes the value of a readable row. The result must not refer to the bytes. */
  decode(value: Buffer): V;
  /** About how much of the heap a decoded row takes. */
  heapBytes(value: V): number;
  /** Chooses between two rows with the same key and timestamp. It must not depend on the order of reading. */
  winsTie(row: Row, other: Row): boolean;
}

/**
 * A compacted topic as a table. Only the last record of each key in each partition counts, as after compaction, so the
 * table is the same after a restart. For the same reason, an unreadable row hides the one before it.
 */
export class Rows<V> {
  readonly #format: RowFormat<V>;
  readonly #maxCachedBytes: number;
  readonly #cache = new Map<string, V>();
  #cachedBytes = 0;
  #turnedAway = 0;
  #store = new RowStore();
  #misses = 0;

  constructor(format: RowFormat<V>, maxCachedBytes = rowCacheBytes) {
    this.#format = format;
    this.#maxCachedBytes = maxCachedBytes;
  }

  get misses(): number {
    return this.#misses;
  }

  get bytes(): number {
    return this.#store.bytes;
  }

  get unreadable(): RowStore['unreadable'] {
    return this.#store.unreadable;
  }

  /** Whether every lookup would miss. */
  get empty(): boolean {
    for (const { key, readable } of this.#store.rows()) if (key && readable && this.#find(key)?.readable) return false;
    return true;
  }

  get(key: string): V | undefined {
    const cached = this.#cache.get(key);
    return cached === undefined ? this.#decode(key) : cached;
  }

  /** Whether the key has a row, readable or not. */
  hasRow(key: string): boolean {
    return this.#find(Buffer.from(key)) !== undefined;
  }

  /** The rows that a lookup can find, in no particular order. */
  *entries(): Generator<{ key: string; value: V; timestamp: number }> {
    for (const { key, readable, partition, offset, timestamp, value } of this.#store.rows()) {
      if (!key || !readable) continue;
      const found = this.#find(key);
      if (found?.partition !== partition || found.offset !== offset) continue;
      yield { key: key.toString(), value: this.#format.decode(value), timestamp };
    }
  }

  apply({ key: recordKey, value: bytes, headers, offset, timestamp }: KafkaRecord, partition: number): void {
    const removed = recordKey ? this.#store.remove(recordKey, partition) : undefined;
    if (removed !== undefined) this.#cache.delete(removed);
    if (!bytes) return;
    const { key, value, readable } = this.#format.read(recordKey, bytes, headers);
    this.#store.add({ key, value, readable, recordKey, partition, offset, timestamp });
    if (key && this.#cache.size > 0) this.#cache.delete(key.toString());
  }

  bytesFor({ key: recordKey, value: bytes, headers }: KafkaRecord): number {
    if (!bytes) return 0;
    const { key, value } = this.#format.read(recordKey, bytes, headers);
    const ownKeyBytes = key && !recordKey?.equals(key) ? ownKeyOverheadBytes + key.length : 0;
    return rowOverheadBytes + (recordKey?.length ?? 0) + ownKeyBytes + value.length;
  }

  clear(): void {
    this.#store.release();
    this.#store = new RowStore();
    this.#emptyCache();
  }

  readonly #beats = (row: Row, other: Row): boolean =>
    row.timestamp === other.timestamp ? this.#format.winsTie(row, other) : row.timestamp > other.timestamp;

  #find(key: Buffer): Row | undefined {
    return this.#store.find(key, this.#beats);
  }

  #decode(key: string): V | undefined {
    const bytes = Buffer.from(key);
    const row = this.#find(bytes);
    if (!row?.readable) {
      this.#misses++;
      return undefined;
    }
    const { value } = row;
    const decoded = this.#format.decode(value);
    if (this.#cachedBytes <= this.#maxCachedBytes) {
      // Decoded strings may be slices, which keep the row's whole text alive.
      this.#cachedBytes += cacheEntryBytes + bytes.length + value.length + this.#format.heapBytes(decoded);
      // The given key may likewise be a slice of a whole event.
      this.#cache.set(bytes.toString(), decoded);
    } else if (++this.#turnedAway > this.#cache.size * turnedAwayPerCachedRow) {
      this.#emptyCache();
    }
    return decoded;
  }

  #emptyCache(): void {
    this.#cache.clear();
    this.#cachedBytes = this.#turnedAway = 0;
  }
}
