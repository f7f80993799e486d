import { Words } from './words.ts';

const slabBytes = 1 << 18;
/** A larger block has a slab to itself, so that no more than an eighth of a shared slab is left over. */
const maxSharedBytes = slabBytes / 8;
/** A block starts with its id, which is 0 once it has been freed. In a shared slab, its length follows. */
const headerBytes = 6;
/** Freed blocks may take this share of the memory. A smaller share would mean more copying for each update. */
const maxFreedShare = 1 / 32;

/** A part of a buffer. Making a view of it would take longer than most uses of it do. */
export interface Block {
  buffer: Buffer;
  start: number;
  end: number;
}

interface Slab {
  number: number;
  buffer: Buffer;
  used: number;
  freed: number;
  shared: boolean;
}

/** The collector frees a buffer late. Until it does, using the buffer again keeps the process from holding both. */
const spares: WeakRef<Buffer>[] = [];

function sharedBuffer(): Buffer {
  while (spares.length > 0) {
    const spare = spares.pop()?.deref();
    if (spare) return spare;
  }
  // A resizable buffer gets pages of its own. From malloc, slabs would lie between fetch buffers and pin their pages.
  return Buffer.from(new ArrayBuffer(slabBytes, { maxByteLength: slabBytes }), 0, slabBytes);
}

/** Blocks of bytes outside the JavaScript heap, so that they count neither against its limit nor towards its growth. */
export class Slabs {
  readonly #slabs = new Map<number, Slab>();
  /** By id. A free id has no slab, and in place of an offset it has the next free id. */
  readonly #slabNumbers = new Words();
  readonly #offsets = new Words();
  /** The shared slab that takes new blocks. */
  #open: Slab | undefined;
  readonly #freeNumbers: number[] = [];
  #freeId = 0;
  #lastId = 0;
  #bytes = 0;
  #freed = 0;

  get bytes(): number {
    return this.#bytes + this.#slabNumbers.bytes + this.#offsets.bytes;
  }

  /** Returns the id of a new block, which is never 0. Its bytes are not cleared. */
  allocate(length: number): number {
    const id = this.#freeId || ++this.#lastId;
    this.#freeId = this.#offsets.get(id);
    this.#place(id, length);
    return id;
  }

  /** The result is valid until the next call of `free`, which may move any block. */
  block(id: number): Block {
    const { buffer, shared } = this.#slabOf(id);
    const at = this.#offsets.get(id);
    return { buffer, start: at + headerBytes, end: shared ? endOf(buffer, at) : buffer.length };
  }

  free(id: number): void {
    const slab = this.#slabOf(id);
    const at = this.#offsets.get(id);
    this.#slabNumbers.set(id, 0);
    this.#offsets.set(id, this.#freeId);
    this.#freeId = id;
    if (!slab.shared) {
      this.#drop(slab);
      return;
    }
    const length = endOf(slab.buffer, at) - at;
    slab.buffer.writeUInt32LE(0, at);
    slab.freed += length;
    this.#freed += length;
    while (this.#freed > Math.max(slabBytes, this.#bytes * maxFreedShare)) this.#compact();
  }

  *ids(): Generator<number> {
    for (let id = 1; id <= this.#lastId; id++) if (this.#slabNumbers.get(id) !== 0) yield id;
  }

  /** Gives the memory to other tables. The blocks must not be used afterwards. */
  release(): void {
    for (const slab of this.#slabs.values()) this.#drop(slab);
  }

  #slabOf(id: number): Slab {
    return this.#slabs.get(this.#slabNumbers.get(id)) as Slab;
  }

  #place(id: number, length: number): void {
    const slab = this.#slabWithRoom(headerBytes + length);
    slab.buffer.writeUInt32LE(id, slab.used);
    if (slab.shared) slab.buffer.writeUInt16LE(length, slab.used + 4);
    this.#slabNumbers.set(id, slab.number);
    this.#offsets.set(id, slab.used);
    slab.used += headerBytes + length;
  }

  #slabWithRoom(bytes: number): Slab {
    if (bytes > maxSharedBytes) return this.#add(Buffer.allocUnsafeSlow(bytes), false);
    if (!this.#open || this.#open.used + bytes > slabBytes) this.#open = this.#add(sharedBuffer(), true);
    return this.#open;
  }

  #add(buffer: Buffer, shared: boolean): Slab {
    const slab = { number: this.#freeNumbers.pop() ?? this.#slabs.size + 1, buffer, used: 0, freed: 0, shared };
    this.#slabs.set(slab.number, slab);
    this.#bytes += buffer.length;
    return slab;
  }

  #drop(slab: Slab): void {
    this.#slabs.delete(slab.number);
    this.#freeNumbers.push(slab.number);
    this.#bytes -= slab.buffer.length;
    this.#freed -= slab.freed;
    if (slab.shared) spares.push(new WeakRef(slab.buffer));
  }

  /** Moves the blocks out of the slab that has the most freed bytes, and drops it. */
  #compact(): void {
    const slab = [...this.#slabs.values()].reduce((most, one) => (one.freed > most.freed ? one : most));
    if (slab === this.#open) this.#open = undefined;
    const { buffer } = slab;
    for (let at = 0; at < slab.used; at = endOf(buffer, at)) {
      const id = buffer.readUInt32LE(at);
      if (id === 0) continue;
      this.#place(id, buffer.readUInt16LE(at + 4));
      buffer.copy(this.#slabOf(id).buffer, this.#offsets.get(id), at, endOf(buffer, at));
    }
    this.#drop(slab);
  }
}

const endOf = (buffer: Buffer, at: number): number => at + headerBytes + buffer.readUInt16LE(at + 4);
