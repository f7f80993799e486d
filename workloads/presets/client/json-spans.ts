// Finds where the values of a simple JSON document lie, without parsing or allocating. The fast path is built on it.
import { Literal, slackBytes } from '../../formats/literal.ts';

const code = (character: string): number => character.charCodeAt(0);
const [quote, comma, colon, backslash] = [code('"'), code(','), code(':'), code('\\')];
const [open, close, zero, nine, space] = [code('{'), code('}'), code('0'), code('9'), code(' ')];
const nothing = new Literal('null');
/** A double holds this many digits exactly. */
const maxDigits = 15;

export const maxScannedBytes = 64 << 10;

/**
 * A copy of the last document scanned, followed by a zero byte that stops every loop. V8 knows the address and length
 * of a constant buffer, which saves more time than the copy takes.
 */
export const scannedMemory = new ArrayBuffer(maxScannedBytes + 1 + slackBytes);
export const scanned = new Uint8Array(scannedMemory);
export const scannedWords = new DataView(scannedMemory);

/** A member of an object, and where its value lies in `scanned`. */
export class Span {
  /** Includes the quotes. */
  readonly name: Literal;
  /** Set if the value must be an object with only these members. Scanning is fastest if they come in this order. */
  readonly members: readonly Span[] | undefined;
  kind: 'absent' | 'null' | 'text' | 'digits' | 'object' = 'absent';
  /** Excludes a string's quotes. */
  start = 0;
  end = 0;

  constructor(name: string, members?: readonly Span[]) {
    this.name = new Literal(JSON.stringify(name));
    this.members = members;
  }
}

/**
 * Fills in the spans and returns true if the document is an object with only those members, each at most once, whose
 * values are null, strings without escapes, or unsigned integers. A document that it declines may still be valid JSON.
 */
export function scan(bytes: Uint8Array, members: readonly Span[]): boolean {
  if (bytes.length > maxScannedBytes) return false;
  scanned.set(bytes);
  scanned[bytes.length] = 0;
  const end = scanObject(pastSpace(0), members);
  return end >= 0 && pastSpace(end) === bytes.length;
}

const byteAt = (at: number): number => scanned[at] as number;

/** Each scan function returns the position after what it has read, or -1. */
function scanObject(start: number, members: readonly Span[]): number {
  if (byteAt(start) !== open) return -1;
  for (let index = 0; index < members.length; index++) (members[index] as Span).kind = 'absent';
  let at = start;
  let index = -1;
  do {
    at = pastSpace(at + 1);
    index = memberAt(at, members, index + 1);
    if (index < 0) return -1;
    const member = members[index] as Span;
    at = pastSpace(at + member.name.length);
    if (member.kind !== 'absent' || byteAt(at) !== colon) return -1;
    at = scanValue(pastSpace(at + 1), member);
    if (at < 0) return -1;
    at = pastSpace(at);
  } while (byteAt(at) === comma);
  return byteAt(at) === close ? at + 1 : -1;
}

function memberAt(at: number, members: readonly Span[], likely: number): number {
  if (likely < members.length && (members[likely] as Span).name.isAt(scannedWords, at)) return likely;
  for (let index = 0; index < members.length; index++) {
    if ((members[index] as Span).name.isAt(scannedWords, at)) return index;
  }
  return -1;
}

function scanValue(start: number, span: Span): number {
  if (span.members) {
    span.kind = 'object';
    return scanObject(start, span.members);
  }
  if (byteAt(start) === quote) return scanText(start + 1, span);
  if (!nothing.isAt(scannedWords, start)) return scanDigits(start, span);
  span.kind = 'null';
  return start + nothing.length;
}

function scanText(start: number, span: Span): number {
  let at = start;
  let byte = byteAt(at);
  while (byte !== quote && byte >= space && byte !== backslash) byte = byteAt(++at);
  return byte === quote ? found(span, 'text', start, at) + 1 : -1;
}

function scanDigits(start: number, span: Span): number {
  let at = start;
  while (isDigit(byteAt(at))) at++;
  const digits = at - start;
  return digits === 0 || digits > (byteAt(start) === zero ? 1 : maxDigits) ? -1 : found(span, 'digits', start, at);
}

function found(span: Span, kind: Span['kind'], start: number, end: number): number {
  span.kind = kind;
  span.start = start;
  return (span.end = end);
}

const isDigit = (byte: number): boolean => byte >= zero && byte <= nine;

function pastSpace(start: number): number {
  let at = start;
  while (isSpace(byteAt(at))) at++;
  return at;
}

const isSpace = (byte: number): boolean =>
  byte <= space && (byte === space || byte === 9 || byte === 10 || byte === 13);
