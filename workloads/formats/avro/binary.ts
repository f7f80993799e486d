// Avro's binary encoding of the primitive types.
import { isUtf8 } from 'node:buffer';
import { Misfit } from './misfit.ts';

export interface Limits {
  nesting: number;
  values: number;
}

/** A null takes no bytes, so a damaged count could ask for any number of them. Real data never comes near this. */
const maxValuesPerByte = 32;
const maxValuesOfNoBytes = 10_000;

export const damaged = (why: string): Misfit => new Misfit(why, 'UnreadableBody');

/** Trusts no length or count that it reads. Each method throws `Misfit`. */
export class Source {
  readonly #bytes: Buffer;
  readonly #limits: Limits;
  #at: number;
  #depth = 0;
  #valuesLeft: number;

  constructor(bytes: Buffer, start: number, limits: Limits) {
    this.#bytes = bytes;
    this.#at = start;
    this.#limits = limits;
    this.#valuesLeft = Math.min(limits.values, maxValuesOfNoBytes + maxValuesPerByte * bytes.length);
  }

  get bytesLeft(): number {
    return this.#bytes.length - this.#at;
  }

  /** Starts a record, an array or a map. */
  enter(): void {
    if (++this.#depth > this.#limits.nesting) throw new Misfit(`nests more than ${this.#limits.nesting} levels deep`);
  }

  leave(): void {
    this.#depth--;
  }

  /** Call it before reading that many fields or items. */
  reserve(values: number): void {
    if ((this.#valuesLeft -= values) >= 0) return;
    throw damaged(`counts more values than the bytes can hold, or than the limit of ${this.#limits.values}`);
  }

  /** The number of items in the next block of an array or a map. The last block has none. */
  block(): number {
    const count = Number(this.long());
    // A negative count is followed by the block's size in bytes.
    if (count < 0) this.long();
    this.reserve(Math.abs(count));
    return Math.abs(count);
  }

  /** Reads the index of a union's branch or of an enum's symbol. */
  choice<T>(choices: readonly T[]): T {
    const chosen = choices[Number(this.long())];
    if (chosen === undefined) throw damaged('names a branch or a symbol that its type does not have');
    return chosen;
  }

  boolean(): boolean {
    const byte = this.#byte();
    if (byte > 1) throw damaged('is neither true nor false');
    return byte === 1;
  }

  int(): number {
    const value = Number(this.long());
    if ((value | 0) !== value) throw damaged('is too large for an int');
    return value;
  }

  /** A long of up to seven bytes is returned as a number, which is faster. */
  long(): number | bigint {
    let zigzag = 0;
    for (let weight = 1; weight < 2 ** 49; weight *= 128) {
      const byte = this.#byte();
      zigzag += (byte & 127) * weight;
      if (byte < 128) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
    let large = BigInt(zigzag);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = this.#byte();
      large |= BigInt(byte & 127) << shift;
      if (byte < 128 && large >> 64n === 0n) return (large >> 1n) ^ -(large & 1n);
    }
    throw damaged('is too large for a long');
  }

  float(): number {
    return this.#bytes.readFloatLE(this.#advance(4));
  }

  double(): number {
    return this.#bytes.readDoubleLE(this.#advance(8));
  }

  bytes(length = Number(this.long())): Buffer {
    return this.#bytes.subarray(this.#advance(length), this.#at);
  }

  string(): string {
    const start = this.#advance(Number(this.long()));
    const text = this.#bytes.toString('utf8', start, this.#at);
    if (text.includes('\ufffd') && !isUtf8(this.#bytes.subarray(start, this.#at))) throw damaged('is not valid UTF-8');
    return text;
  }

  #byte(): number {
    return this.#bytes[this.#advance(1)] ?? 0;
  }

  /** Returns where the bytes start. */
  #advance(length: number): number {
    if (length < 0) throw damaged('has a negative length');
    if (length > this.bytesLeft) throw damaged('runs past the end of the bytes');
    return (this.#at += length) - length;
  }
}

export class Sink {
  /** Lower it to take back what was written. */
  length = 0;
  #buffer = Buffer.allocUnsafe(256);

  get written(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    const at = this.#advance(1);
    this.#buffer[at] = value;
  }

  /** A number must be below 2^52 in size. */
  long(value: number | bigint): void {
    if (typeof value === 'bigint') {
      let zigzag = (value << 1n) ^ (value >> 63n);
      for (; zigzag > 127n; zigzag >>= 7n) this.byte(Number(zigzag & 127n) | 128);
      this.byte(Number(zigzag));
      return;
    }
    let zigzag = value < 0 ? -2 * value - 1 : 2 * value;
    for (; zigzag > 127; zigzag = Math.floor(zigzag / 128)) this.byte((zigzag % 128) | 128);
    this.byte(zigzag);
  }

  float(value: number): void {
    const at = this.#advance(4);
    this.#buffer.writeFloatLE(value, at);
  }

  double(value: number): void {
    const at = this.#advance(8);
    this.#buffer.writeDoubleLE(value, at);
  }

  fixed(bytes: Buffer): void {
    const at = this.#advance(bytes.length);
    this.#buffer.set(bytes, at);
  }

  string(text: string): void {
    const size = Buffer.byteLength(text);
    this.long(size);
    const at = this.#advance(size);
    this.#buffer.write(text, at);
  }

  /** Makes room, which may replace the buffer, and returns where it starts. */
  #advance(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], 2 * this.length);
    return at;
  }
}
