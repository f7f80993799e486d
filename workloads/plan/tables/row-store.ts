import { HashIndex, hashOf } from './hash-index.ts';
import { Slabs } from './slabs.ts';
import { StoredRow, writeRow, type Row } from './stored-row.ts';

/**
 * The rows that compaction leaves of a topic: the last of each record key in each partition. Several of them may have
 * the same key. A row that it returns is valid until the next `remove`.
 */
export class RowStore {
  readonly #slabs = new Slabs();
  readonly #byRecordKey = new HashIndex((id) => this.#row(id).recordKeyHash);
  /** Only for rows with a key of their own, so a table that is looked up by record key needs just one index. */
  readonly #byOwnKey = new HashIndex((id) => this.#row(id).keyHash);
  /** With one hash for all, the index is a list. */
  readonly #unreadable = new HashIndex(() => 0);

  get bytes(): number {
    return this.#slabs.bytes + this.#byRecordKey.bytes + this.#byOwnKey.bytes + this.#unreadable.bytes;
  }

  get unreadable(): { count: number; example: Row } | undefined {
    const count = this.#unreadable.size;
    return count > 0 ? { count, example: this.#row(this.#unreadable.first(0)) } : undefined;
  }

  /** Remove the row of the same record key and partition first. */
  add(row: Row): void {
    let id = 0;
    writeRow(row, (length) => this.#slabs.block((id = this.#slabs.allocate(length))));
    for (const index of this.#indexesOf(this.#row(id))) index.add(id);
  }

  /** Returns the key of the row that it removed, if there was one. */
  remove(recordKey: Buffer, partition: number): string | undefined {
    for (let id = this.#byRecordKey.first(hashOf(recordKey)); id; id = this.#byRecordKey.next(id)) {
      const row = this.#row(id);
      if (row.partition !== partition || !row.recordKeyIs(recordKey)) continue;
      const key = row.key?.toString();
      for (const index of this.#indexesOf(row)) index.remove(id);
      this.#slabs.free(id);
      return key;
    }
    return undefined;
  }

  /** Of the rows with this key, the one that beats all the others. */
  find(key: Buffer, beats: (row: Row, other: Row) => boolean): Row | undefined {
    const hash = hashOf(key);
    let best: Row | undefined;
    for (const index of [this.#byRecordKey, this.#byOwnKey]) {
      for (let id = index.first(hash); id; id = index.next(id)) {
        const row = this.#row(id);
        if (row.keyIs(key) && (!best || beats(row, best))) best = row;
      }
    }
    return best;
  }

  *rows(): Generator<Row> {
    for (const id of this.#slabs.ids()) yield this.#row(id);
  }

  /** Gives the memory to other tables. The store must not be used afterwards. */
  release(): void {
    this.#slabs.release();
  }

  #row(id: number): StoredRow {
    return new StoredRow(this.#slabs.block(id));
  }

  #indexesOf(row: StoredRow): HashIndex[] {
    const indexes = row.hasRecordKey ? [this.#byRecordKey] : [];
    if (row.hasOwnKey) indexes.push(this.#byOwnKey);
    if (!row.readable) indexes.push(this.#unreadable);
    return indexes;
  }
}
