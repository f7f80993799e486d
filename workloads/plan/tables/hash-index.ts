import { Words } from './words.ts';

/** FNV-1a, with a final mix so that the low bits depend on every byte. */
export function hashOf(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/**
 * A hash table of ids, which takes about 12 bytes for each because it stores neither keys nor hashes. Its chains are
 * linked both ways, so removing an id is quick even if very many have the same key. The id 0 means none.
 */
export class HashIndex {
  readonly #hashOfId: (id: number) => number;
  readonly #heads = new Words();
  readonly #next = new Words();
  readonly #previous = new Words();
  #buckets = 1;
  /** The largest power of two that is no more than the number of buckets. */
  #base = 1;
  #size = 0;

  /** The hash of an id must stay the same from `add` until `remove` has returned. */
  constructor(hashOfId: (id: number) => number) {
    this.#hashOfId = hashOfId;
  }

  get size(): number {
    return this.#size;
  }

  get bytes(): number {
    return this.#heads.bytes + this.#next.bytes + this.#previous.bytes;
  }

  /** The first of the ids that may have this hash. */
  first(hash: number): number {
    return this.#heads.get(this.#bucketOf(hash));
  }

  next(id: number): number {
    return this.#next.get(id);
  }

  add(id: number): void {
    this.#link(id);
    if (++this.#size > this.#buckets) this.#split();
  }

  remove(id: number): void {
    const previous = this.#previous.get(id);
    const next = this.#next.get(id);
    if (previous) this.#next.set(previous, next);
    else this.#heads.set(this.#bucketOf(this.#hashOfId(id)), next);
    if (next) this.#previous.set(next, previous);
    this.#size--;
  }

  #link(id: number): void {
    const bucket = this.#bucketOf(this.#hashOfId(id));
    const next = this.#heads.get(bucket);
    this.#next.set(id, next);
    this.#previous.set(id, 0);
    if (next) this.#previous.set(next, id);
    this.#heads.set(bucket, id);
  }

  #bucketOf(hash: number): number {
    const bucket = (hash & (2 * this.#base - 1)) >>> 0;
    return bucket < this.#buckets ? bucket : bucket - this.#base;
  }

  /** The table grows by one bucket at a time, which is linear hashing. Rehashing millions of rows at once takes seconds. */
  #split(): void {
    const bucket = this.#buckets++ - this.#base;
    if (this.#buckets === 2 * this.#base) this.#base *= 2;
    let id = this.#heads.get(bucket);
    if (id) this.#heads.set(bucket, 0);
    while (id) {
      const next = this.#next.get(id);
      this.#link(id);
      id = next;
    }
  }
}
