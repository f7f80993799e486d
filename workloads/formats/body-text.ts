// Decodes the text of a body as real systems send it: padded, with a byte-order mark, or in UTF-16.
import { isUtf8 } from 'node:buffer';
import { refuse, type Refusal } from './refusal.ts';

export const maxDocumentBytes = 1 << 20;
export const maxNesting = 32;

type Utf16 = 'utf-16le' | 'utf-16be';

/** NUL, tab, line feed, carriage return, the end-of-file mark of DOS, and space. */
const isPadding = (byte: number | undefined): boolean =>
  byte === 0 || byte === 9 || byte === 10 || byte === 13 || byte === 0x1a || byte === 0x20;

export function oversized({ length }: Uint8Array): Refusal | undefined {
  if (length <= maxDocumentBytes) return undefined;
  return refuse('TooLarge', `the body takes ${length} bytes, and the limit is ${maxDocumentBytes}`);
}

export function leadingPadding(bytes: Buffer): number {
  let count = 0;
  while (isPadding(bytes[count])) count++;
  return count;
}

/**
 * Padding is removed before decoding, because senders pad with single bytes whatever the text's encoding. `openers` are
 * the characters that a document may start with.
 */
export function decodeText(bytes: Buffer, openers: string): string | Refusal {
  const start = leadingPadding(bytes);
  let end = bytes.length;
  while (end > start && isPadding(bytes[end - 1])) end--;
  const encoding = utf16Order(bytes, start, openers);
  if (encoding) return decodeUtf16(bytes.subarray(bytes[start + 1] === 0 ? start - (start % 2) : start, end), encoding);
  if (!isUtf8(bytes)) return refuse('UnreadableBody', 'the body is not valid UTF-8');
  return withoutMark(bytes.toString('utf8', start, end));
}

/** Without a byte-order mark, the zero byte beside the opening character shows the byte order. */
function utf16Order(bytes: Buffer, start: number, openers: string): Utf16 | undefined {
  const first = bytes[start];
  const second = bytes[start + 1];
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (second !== 0 || !openers.includes(String.fromCharCode(first ?? 0))) return undefined;
  return start % 2 === 0 ? 'utf-16le' : 'utf-16be';
}

function decodeUtf16(cut: Buffer, encoding: Utf16): string | Refusal {
  // The high byte of the last character was removed as padding.
  const whole = encoding === 'utf-16le' && cut.length % 2 === 1 ? Buffer.concat([cut], cut.length + 1) : cut;
  try {
    return withoutMark(new TextDecoder(encoding, { fatal: true }).decode(whole));
  } catch {
    return refuse('UnreadableBody', 'the body is not valid UTF-16');
  }
}

export const withoutMark = (text: string): string =>
  text.charCodeAt(0) === 0xfeff ? text.replace(/^\ufeff+/, '') : text;

/** Names the place that follows the given text. Lines and columns count from 1. */
export function placeAfter(before: string): string {
  const lines = before.split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}
