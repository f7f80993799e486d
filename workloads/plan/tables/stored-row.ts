// A row's bytes in memory: its flags, partition, offset, timestamp, record key and own key, and then its value.
import { hashOf } from './hash-index.ts';
import type { Block } from './slabs.ts';

/** What a table keeps of a record's value. */
export interface RowContent {
  /** The UTF-8 by which the row is looked up. An unreadable row may have none. */
  key: Buffer | null;
  /** For an unreadable row, this is the text that says why. */
  value: Buffer;
  readable: boolean;
}

export interface Row extends RowContent {
  partition: number;
  offset: number;
  timestamp: number;
  recordKey: Buffer | null;
}

const flags = { readable: 1, hasRecordKey: 2, keyIsRecordKey: 4, hasOwnKey: 8 };

/** Whether the row is looked up by something other than its record's key. Only such a key is stored. */
const hasOwnKey = ({ key, recordKey }: Row): boolean => key !== null && key !== recordKey && !recordKey?.equals(key);

/** Writes the row into the block that `allocate` gives for its length. */
export function writeRow(row: Row, allocate: (length: number) => Block): void {
  const { readable, recordKey, value } = row;
  const ownKey = hasOwnKey(row) ? row.key : null;
  const header = [
    (readable ? flags.readable : 0) |
      (recordKey ? flags.hasRecordKey : 0) |
      (ownKey ? flags.hasOwnKey : row.key ? flags.keyIsRecordKey : 0),
  ];
  // A record without a timestamp has -1.
  for (const number of [row.partition, row.offset, Math.max(0, row.timestamp + 1)]) pushVarint(header, number);
  if (recordKey) pushVarint(header, recordKey.length);
  if (ownKey) pushVarint(header, ownKey.length);
  const keyAt = header.length + (recordKey?.length ?? 0);
  const valueAt = keyAt + (ownKey?.length ?? 0);
  const { buffer, start } = allocate(valueAt + value.length);
  header.forEach((byte, index) => (buffer[start + index] = byte));
  if (recordKey) buffer.set(recordKey, start + header.length);
  if (ownKey) buffer.set(ownKey, start + keyAt);
  buffer.set(value, start + valueAt);
}

/** It uses arithmetic, because shifts would cut a timestamp to 32 bits. */
function pushVarint(bytes: number[], number: number): void {
  for (; number >= 128; number = Math.floor(number / 128)) bytes.push(128 + (number % 128));
  bytes.push(number);
}

/** A row in its block. Its keys can be hashed and compared where they are. */
export class StoredRow implements Row {
  readonly readable: boolean;
  readonly hasRecordKey: boolean;
  readonly hasOwnKey: boolean;
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
  readonly #buffer: Buffer;
  readonly #recordKey: Block | undefined;
  readonly #key: Block | undefined;
  readonly #end: number;
  #at: number;

  constructor({ buffer, start, end }: Block) {
    this.#buffer = buffer;
    this.#at = start;
    this.#end = end;
    const set = this.#varint();
    this.readable = (set & flags.readable) !== 0;
    this.hasRecordKey = (set & flags.hasRecordKey) !== 0;
    this.hasOwnKey = (set & flags.hasOwnKey) !== 0;
    this.partition = this.#varint();
    this.offset = this.#varint();
    this.timestamp = this.#varint() - 1;
    const recordKeyLength = this.hasRecordKey ? this.#varint() : undefined;
    const ownKeyLength = this.hasOwnKey ? this.#varint() : undefined;
    this.#recordKey = this.#take(recordKeyLength);
    this.#key = set & flags.keyIsRecordKey ? this.#recordKey : this.#take(ownKeyLength);
  }

  get recordKey(): Buffer | null {
    return view(this.#recordKey);
  }

  get key(): Buffer | null {
    return view(this.#key);
  }

  get value(): Buffer {
    return this.#buffer.subarray(this.#at, this.#end);
  }

  get recordKeyHash(): number {
    return hash(this.#recordKey);
  }

  get keyHash(): number {
    return hash(this.#key);
  }

  recordKeyIs(bytes: Buffer): boolean {
    return holds(this.#recordKey, bytes);
  }

  keyIs(bytes: Buffer): boolean {
    return holds(this.#key, bytes);
  }

  #varint(): number {
    for (let number = 0, weight = 1; ; weight *= 128) {
      const byte = this.#buffer[this.#at++] as number;
      number += (byte & 127) * weight;
      if (byte < 128) return number;
    }
  }

  #take(length: number | undefined): Block | undefined {
    return length === undefined ? undefined : { buffer: this.#buffer, start: this.#at, end: (this.#at += length) };
  }
}

const view = (block: Block | undefined): Buffer | null => block?.buffer.subarray(block.start, block.end) ?? null;

const hash = (block: Block | undefined): number => (block ? hashOf(block.buffer, block.start, block.end) : 0);

function holds(block: Block | undefined, bytes: Buffer): boolean {
  if (!block || block.end - block.start !== bytes.length) return false;
  for (let index = 0; index < bytes.length; index++)
    if (block.buffer[block.start + index] !== bytes[index]) return false;
  return true;
}
