// Finds the values in a plain kind of JSON without making anything of them.

const code = (character: string): number => character.charCodeAt(0);
const [quote, comma, colon, backslash] = [code('"'), code(','), code(':'), code('\\')];
const [open, close, zero, nine, space] = [code('{'), code('}'), code('0'), code('9'), code(' ')];
const nothing = Buffer.from('null');
/** A double holds this many exactly. */
const maxDigits = 15;

/** A member of an object, and where its value lies in the document that was scanned last. */
export class Span {
  /** In its quotes. */
  readonly name: Buffer;
  /** Set if the value must be an object, which may have no others. */
  readonly members: readonly Span[] | undefined;
  kind: 'absent' | 'null' | 'text' | 'digits' | 'object' = 'absent';
  /** Without a text's quotes. */
  start = 0;
  end = 0;

  constructor(name: string, members?: readonly Span[]) {
    this.name = Buffer.from(JSON.stringify(name));
    this.members = members;
  }
}

export function hasAt(bytes: Buffer, at: number, part: Buffer): boolean {
  for (let index = 0; index < part.length; index++) if (bytes[at + index] !== part[index]) return false;
  return true;
}

/**
 * Fills in the spans, if the document is an object of those members, each at most once, and its values are null, text
 * without escapes, or whole numbers without a sign. What it declines may well be valid JSON.
 */
export function scan(bytes: Buffer, members: readonly Span[]): boolean {
  const end = scanObject(bytes, pastSpace(bytes, 0), members);
  return end >= 0 && pastSpace(bytes, end) === bytes.length;
}

/** This and those below give the position after what they have read, or -1. */
function scanObject(bytes: Buffer, start: number, members: readonly Span[]): number {
  if (bytes[start] !== open) return -1;
  for (const member of members) member.kind = 'absent';
  let at = start;
  do {
    at = pastSpace(bytes, at + 1);
    const member = memberAt(bytes, at, members);
    if (!member) return -1;
    at = pastSpace(bytes, at + member.name.length);
    if (bytes[at] !== colon) return -1;
    at = scanValue(bytes, pastSpace(bytes, at + 1), member);
    if (at < 0) return -1;
    at = pastSpace(bytes, at);
  } while (bytes[at] === comma);
  return bytes[at] === close ? at + 1 : -1;
}

function memberAt(bytes: Buffer, at: number, members: readonly Span[]): Span | undefined {
  for (const member of members) if (member.kind === 'absent' && hasAt(bytes, at, member.name)) return member;
  return undefined;
}

function scanValue(bytes: Buffer, start: number, span: Span): number {
  if (span.members) {
    span.kind = 'object';
    return scanObject(bytes, start, span.members);
  }
  if (bytes[start] === quote) return scanText(bytes, start + 1, span);
  if (!hasAt(bytes, start, nothing)) return scanDigits(bytes, start, span);
  span.kind = 'null';
  return start + nothing.length;
}

function scanText(bytes: Buffer, start: number, span: Span): number {
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte < space || byte === backslash) break;
    if (byte === quote) return found(span, 'text', start, at) + 1;
  }
  return -1;
}

function scanDigits(bytes: Buffer, start: number, span: Span): number {
  let at = start;
  while (isDigit(bytes[at] ?? 0)) at++;
  const digits = at - start;
  return digits === 0 || digits > (bytes[start] === zero ? 1 : maxDigits) ? -1 : found(span, 'digits', start, at);
}

function found(span: Span, kind: Span['kind'], start: number, end: number): number {
  span.kind = kind;
  span.start = start;
  return (span.end = end);
}

const isDigit = (byte: number): boolean => byte >= zero && byte <= nine;

function pastSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && isSpace(bytes[at])) at++;
  return at;
}

const isSpace = (byte: number | undefined): boolean => byte === space || byte === 9 || byte === 10 || byte === 13;
