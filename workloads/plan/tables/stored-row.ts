// A row's bytes in memory: its flags, partition, offset, timestamp, record key and own key, and then its value.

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
export const hasOwnKey = ({ key, recordKey }: Row): boolean =>
  key !== null && key !== recordKey && !recordKey?.equals(key);

/** Writes the row into the block that `allocate` gives for its length. */
export function writeRow(row: Row, allocate: (length: number) => Buffer): void {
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
  const block = allocate(valueAt + value.length);
  block.set(header);
  if (recordKey) block.set(recordKey, header.length);
  if (ownKey) block.set(ownKey, keyAt);
  block.set(value, valueAt);
}

/** It uses arithmetic, because shifts would cut a timestamp to 32 bits. */
function pushVarint(bytes: number[], number: number): void {
  for (; number >= 128; number = Math.floor(number / 128)) bytes.push(128 + (number % 128));
  bytes.push(number);
}

/** A row whose buffers are views of its block. */
export class StoredRow implements Row {
  readonly readable: boolean;
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
  readonly recordKey: Buffer | null;
  readonly key: Buffer | null;
  readonly #block: Buffer;
  #at = 1;

  constructor(block: Buffer) {
    const set = block[0] as number;
    this.#block = block;
    this.readable = (set & flags.readable) !== 0;
    this.partition = this.#varint();
    this.offset = this.#varint();
    this.timestamp = this.#varint() - 1;
    const recordKeyLength = set & flags.hasRecordKey ? this.#varint() : undefined;
    const ownKeyLength = set & flags.hasOwnKey ? this.#varint() : undefined;
    this.recordKey = this.#take(recordKeyLength);
    this.key = set & flags.keyIsRecordKey ? this.recordKey : this.#take(ownKeyLength);
  }

  get value(): Buffer {
    return this.#block.subarray(this.#at);
  }

  #varint(): number {
    for (let number = 0, weight = 1; ; weight *= 128) {
      const byte = this.#block[this.#at++] as number;
      number += (byte & 127) * weight;
      if (byte < 128) return number;
    }
  }

  #take(length: number | undefined): Buffer | null {
    return length === undefined ? null : this.#block.subarray(this.#at, (this.#at += length));
  }
}
