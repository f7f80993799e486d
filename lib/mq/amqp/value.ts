// AMQP's type system, read in place. rhea's reader would replace bad UTF-8, round longs, confuse a uuid with binary,
// and forget where each value's bytes are, which a faithful copy needs.

import { isUtf8 } from 'node:buffer';

/** The bytes are not valid AMQP. The message names the fault, never the content. */
export class Malformed extends Error {}

const described = 0x00;
/** By a type code's high four bits: the width of a fixed value (0x4 to 0x9), or of a size (0xa to 0xf). */
const widths = [-1, -1, -1, -1, 0, 1, 2, 4, 8, 16, 1, 4, 1, 4, 1, 4];
/** An array's elements may take no bytes at all, so its size does not bound their number. */
const maxEmptyElements = 1024;

const codes = {
  null: [0x40],
  boolean: [0x41, 0x42, 0x56],
  unsigned: [0x43, 0x44, 0x50, 0x52, 0x53, 0x60, 0x70, 0x80],
  signed: [0x51, 0x54, 0x55, 0x61, 0x71, 0x81, 0x83],
  float: [0x72, 0x82],
  char: [0x73],
  uuid: [0x98],
  binary: [0xa0, 0xb0, 0x74, 0x84, 0x94],
  string: [0xa1, 0xb1, 0xa3, 0xb3],
  list: [0x45, 0xc0, 0xd0],
  map: [0xc1, 0xd1],
  array: [0xe0, 0xf0],
};
/** A timestamp counts as signed, a symbol as a string, and a decimal as binary. */
export type Type = keyof typeof codes;
const types = new Map(Object.entries(codes).flatMap(([type, list]) => list.map((code) => [code, type as Type])));

interface Constructor {
  code: number;
  descriptor?: Value;
  end: number;
}

function unsignedAt(buffer: Buffer, at: number, width: number): number {
  if (at + width > buffer.length) throw new Malformed('a value is cut short');
  return buffer.readUIntBE(at, width);
}

function constructorAt(buffer: Buffer, at: number): Constructor {
  const code = unsignedAt(buffer, at, 1);
  if (code !== described) return { code, end: at + 1 };
  const descriptor = new Value(buffer, at + 1, { code: unsignedAt(buffer, at + 1, 1), end: at + 2 });
  return { code: unsignedAt(buffer, descriptor.end, 1), descriptor, end: descriptor.end + 1 };
}

/** The values that follow one another from `start` to `end`. */
export function readValues(buffer: Buffer, start = 0, end = buffer.length): Value[] {
  const values = [];
  for (let at = start; at < end;) {
    const value = new Value(buffer, at, constructorAt(buffer, at));
    if (value.end > end) throw new Malformed('a value is cut short');
    values.push(value);
    at = value.end;
  }
  return values;
}

export class Value {
  readonly type: Type;
  readonly descriptor: Value | undefined;
  readonly end: number;
  readonly #code: number;
  readonly #width: number;
  readonly #buffer: Buffer;
  readonly #start: number;
  readonly #contentStart: number;

  constructor(buffer: Buffer, start: number, { code, descriptor, end: at }: Constructor) {
    const type = types.get(code);
    if (!type) throw new Malformed('a value has an unknown type');
    const width = widths[code >> 4] ?? 0;
    const sized = code >= 0xa0;
    this.type = type;
    this.descriptor = descriptor;
    this.end = at + width + (sized ? unsignedAt(buffer, at, width) : 0);
    if (this.end > buffer.length) throw new Malformed('a value is cut short');
    this.#code = code;
    this.#width = width;
    this.#buffer = buffer;
    this.#start = start;
    this.#contentStart = sized ? at + width : at;
  }

  /** The whole value as it was sent. */
  get encoded(): Buffer {
    return this.#buffer.subarray(this.#start, this.end);
  }

  /** Without its type and size. */
  get content(): Buffer {
    return this.#buffer.subarray(this.#contentStart, this.end);
  }

  get isTrue(): boolean {
    return this.#code === 0x41 || (this.#code === 0x56 && this.#buffer[this.#contentStart] !== 0);
  }

  get integer(): number | bigint | undefined {
    const [buffer, at, width] = [this.#buffer, this.#contentStart, this.#width];
    if (this.type === 'signed') return width === 8 ? buffer.readBigInt64BE(at) : buffer.readIntBE(at, width);
    if (this.type !== 'unsigned') return undefined;
    return width === 8 ? buffer.readBigUInt64BE(at) : width && buffer.readUIntBE(at, width);
  }

  /** Compares or looks up a name without decoding it as UTF-8. */
  get latin1(): string {
    return this.#buffer.toString('latin1', this.#contentStart, this.end);
  }

  /** Undefined if the content is not UTF-8. */
  get utf8(): string | undefined {
    const text = this.#buffer.toString('utf8', this.#contentStart, this.end);
    return !text.includes('\ufffd') || isUtf8(this.content) ? text : undefined;
  }

  /** The elements of a list or an array. */
  get items(): Value[] {
    if (this.type === 'array') return this.#elements();
    if (this.type !== 'list') throw new Malformed('a list was expected');
    return this.#members();
  }

  get entries(): [key: Value, value: Value][] {
    if (this.type === 'null') return [];
    if (this.type !== 'map') throw new Malformed('a map was expected');
    const members = this.#members();
    const entries: [Value, Value][] = [];
    for (let index = 0; index < members.length; index += 2) {
      const [key, value] = [members[index], members[index + 1]];
      if (!key || !value) throw new Malformed('a map has a key without a value');
      entries.push([key, value]);
    }
    return entries;
  }

  #members(): Value[] {
    if (this.#width === 0) return [];
    const first = this.#contentStart + this.#width;
    if (first > this.end) throw new Malformed('a value is cut short');
    const members = readValues(this.#buffer, first, this.end);
    if (members.length !== unsignedAt(this.#buffer, this.#contentStart, this.#width))
      throw new Malformed('a count is wrong');
    return members;
  }

  #elements(): Value[] {
    const { content } = this;
    const count = unsignedAt(content, 0, this.#width);
    if (count > Math.max(content.length, maxEmptyElements)) throw new Malformed('a count is wrong');
    const shared = constructorAt(content, this.#width);
    let at = shared.end;
    return Array.from({ length: count }, () => {
      const element = new Value(content, at, { ...shared, end: at });
      at = element.end;
      return element;
    });
  }
}
