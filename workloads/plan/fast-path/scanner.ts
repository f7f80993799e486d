// Checks that bytes are a JSON object, and finds where some of its values lie, without allocating anything.
//
// It declines whatever is unusual, valid or not. The format's own decoder then decides, so a scan never refuses an event.
import { isUtf8 } from 'node:buffer';
import { maxNesting } from '../../formats/body-text.ts';
import { slackBytes } from '../../formats/literal.ts';

const code = (character: string): number => character.charCodeAt(0);
const [quote, backslash, comma, colon, space] = [code('"'), code('\\'), code(','), code(':'), code(' ')];
const [openObject, closeObject, openList, closeList] = [code('{'), code('}'), code('['), code(']')];
const [minus, point, zero, nine] = [code('-'), code('.'), code('0'), code('9')];
const [nothing, yes, no] = [Buffer.from('null'), Buffer.from('true'), Buffer.from('false')];
/** The escapes that are written as they were read. */
const plainEscapes = new Set(Buffer.from('"\\bfnrt'));
const otherEscape = /^(\/|u(?!d[89a-f])[0-9a-f]{4})/i;

const maxScannedBytes = 256 << 10;
/** Repeated keys are found by comparing each with those before it. */
const maxKeys = 256;
/** Well within the limits on a number. */
const maxDigits = 34;
/** A double holds this many digits exactly. */
const doubleDigits = 15;

/**
 * A copy of the last document, followed by a zero byte that stops every loop. V8 knows the address and length of a
 * constant buffer, which saves more time than the copy takes.
 */
export const document = Buffer.alloc(maxScannedBytes + 1 + slackBytes);
export const documentWords = new DataView(document.buffer);
const keyHashes = new Int32Array(maxKeys * maxNesting);

/** `scans` numbers the documents. The other counts rise whenever the scanner passes such a thing. */
const seen = { scans: 0, rewrittenEscapes: 0, longNumbers: 0, highBits: 0, hash: 0 };

const mix = (hash: number, byte: number): number => (Math.imul(hash, 31) + byte) | 0;

/** A value that the scanner looks for, and where it lies in `document`. */
export class Span {
  readonly name: string;
  readonly members: Span[] = [];
  readonly bytes: Buffer;
  readonly hash: number;
  start = 0;
  end = 0;
  /** Whether the JSON writer would give the same bytes, apart from spaces between tokens. */
  verbatim = false;
  /** The number of the scan that last found it. */
  scan = -1;

  constructor(name = '') {
    this.name = name;
    this.bytes = Buffer.from(name);
    this.hash = this.bytes.reduce(mix, 0);
  }

  get present(): boolean {
    return this.scan === seen.scans;
  }

  get isObject(): boolean {
    return document[this.start] === openObject;
  }

  get isScalar(): boolean {
    return !this.isObject && document[this.start] !== openList;
  }

  get isNull(): boolean {
    return document[this.start] === nothing[0];
  }

  /** Returns the span of a member, which the scanner looks for from now on. */
  member(name: string): Span {
    const known = this.members.find((member) => member.name === name);
    return known ?? (this.members[this.members.push(new Span(name)) - 1] as Span);
  }
}

/** Fills in the spans, unless it declines. With `doubles`, it declines a number that `JSON.parse` might round. */
export function scan(bytes: Buffer, root: Span, doubles: boolean): boolean {
  if (bytes.length > maxScannedBytes) return false;
  document.set(bytes);
  document[bytes.length] = 0;
  seen.scans++;
  seen.rewrittenEscapes = seen.longNumbers = seen.highBits = 0;
  const start = pastSpace(0);
  const end = byteAt(start) === openObject ? scanSpan(start, root, 0) : -1;
  if (end < 0 || pastSpace(end) !== bytes.length || (doubles && seen.longNumbers > 0)) return false;
  return seen.highBits < 0x80 || isUtf8(bytes);
}

const byteAt = (at: number): number => document[at] as number;

/** Each scan function returns the position after what it has read, or -1. */
function scanSpan(start: number, span: Span, depth: number): number {
  const escapes = seen.rewrittenEscapes;
  span.start = start;
  span.end = scanValue(start, span, depth);
  span.verbatim = seen.rewrittenEscapes === escapes;
  span.scan = seen.scans;
  return span.end;
}

function scanValue(at: number, span: Span | undefined, depth: number): number {
  const byte = byteAt(at);
  if (byte === quote) return scanText(at + 1);
  if (byte === openObject) return depth < maxNesting ? scanObject(at + 1, span, depth) : -1;
  if (byte === openList) return depth < maxNesting ? scanList(at + 1, depth) : -1;
  if (byte <= nine) return scanNumber(at);
  const word = byte === nothing[0] ? nothing : byte === yes[0] ? yes : no;
  return isAt(at, word) ? at + word.length : -1;
}

function scanObject(start: number, span: Span | undefined, depth: number): number {
  let at = pastSpace(start);
  if (byteAt(at) === closeObject) return at + 1;
  const first = depth * maxKeys;
  // A bit for each key so far. Most keys have a bit of their own, and need no comparison.
  let bits = 0;
  for (let count = 0; count < maxKeys && byteAt(at) === quote; count++) {
    const nameStart = at + 1;
    const nameEnd = scanKey(nameStart);
    if (nameEnd < 0) return -1;
    const { hash } = seen;
    if (bits & (1 << hash))
      for (let other = 0; other < count; other++) if (keyHashes[first + other] === hash) return -1;
    bits |= 1 << hash;
    keyHashes[first + count] = hash;

    at = pastSpace(nameEnd + 1);
    if (byteAt(at) !== colon) return -1;
    at = pastSpace(at + 1);
    const member = span && memberAt(span, hash, nameStart, nameEnd);
    at = member ? scanSpan(at, member, depth + 1) : scanValue(at, undefined, depth + 1);
    if (at < 0) return -1;
    at = pastSpace(at);
    if (byteAt(at) !== comma) return byteAt(at) === closeObject ? at + 1 : -1;
    at = pastSpace(at + 1);
  }
  return -1;
}

/** Returns the position of the closing quote, and leaves the key's hash in `seen`. It declines a key with an escape. */
function scanKey(start: number): number {
  let at = start;
  let hash = 0;
  let bits = 0;
  for (let byte = byteAt(at); byte !== quote; byte = byteAt(++at)) {
    if (byte < space || byte === backslash) return -1;
    hash = mix(hash, byte);
    bits |= byte;
  }
  seen.hash = hash;
  seen.highBits |= bits;
  return at;
}

function memberAt({ members }: Span, hash: number, start: number, end: number): Span | undefined {
  for (let index = 0; index < members.length; index++) {
    const member = members[index] as Span;
    if (member.hash === hash && member.bytes.length === end - start && isAt(start, member.bytes)) return member;
  }
  return undefined;
}

function scanList(start: number, depth: number): number {
  let at = pastSpace(start);
  if (byteAt(at) === closeList) return at + 1;
  for (;;) {
    at = scanValue(at, undefined, depth + 1);
    if (at < 0) return -1;
    at = pastSpace(at);
    if (byteAt(at) !== comma) return byteAt(at) === closeList ? at + 1 : -1;
    at = pastSpace(at + 1);
  }
}

function scanText(start: number): number {
  let at = start;
  let bits = 0;
  for (let byte = byteAt(at); byte !== quote; byte = byteAt(++at)) {
    if (byte < space) return -1;
    bits |= byte;
    if (byte !== backslash || plainEscapes.has(byteAt(++at))) continue;
    if (!otherEscape.test(document.toString('latin1', at, at + 5))) return -1;
    seen.rewrittenEscapes++;
  }
  seen.highBits |= bits;
  return at + 1;
}

/** It stops before an exponent, where the caller then declines. */
function scanNumber(start: number): number {
  const first = byteAt(start) === minus ? start + 1 : start;
  const whole = byteAt(first) === zero ? first + 1 : pastDigits(first);
  const end = byteAt(whole) === point ? pastDigits(whole + 1) : whole;
  if (whole === first || end === whole + 1 || end - first > maxDigits) return -1;
  if (end - first > doubleDigits) seen.longNumbers++;
  return end;
}

function pastDigits(start: number): number {
  let at = start;
  while (byteAt(at) >= zero && byteAt(at) <= nine) at++;
  return at;
}

function isAt(start: number, bytes: Buffer): boolean {
  for (let index = 0; index < bytes.length; index++) if (byteAt(start + index) !== bytes[index]) return false;
  return true;
}

function pastSpace(start: number): number {
  let at = start;
  while (isSpace(byteAt(at))) at++;
  return at;
}

const isSpace = (byte: number): boolean =>
  byte <= space && (byte === space || byte === 9 || byte === 10 || byte === 13);
