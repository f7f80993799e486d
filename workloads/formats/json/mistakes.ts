// Recognises what a body is when it is not JSON, since the first wrong character would tell its sender little.
import { isUtf8 } from 'node:buffer';
import { leadingPadding } from '../body-text.ts';
import { refuse, type Refusal } from '../refusal.ts';

/** Each pattern is tried on the first bytes of a body, in hex. */
const signatures: [RegExp, string][] = [
  [/^1f8b/, 'is compressed with gzip; send it uncompressed'],
  [/^504b0304/, 'is a ZIP archive; send each document as a record of its own'],
  [/^4f626a01/, 'is an Avro container file; send each of its values as a record of its own'],
  [/^aced0005/, 'is a serialised Java object, not JSON'],
  [/^(fffe0000|0000feff|[57]b000000..000000|000000[57]b000000)/, 'is in UTF-32; send UTF-8 or UTF-16'],
  [/^c0(40|15|25|0d)*7f/, 'looks like JSON in EBCDIC; convert it to UTF-8'],
  // A zero byte and an id, whose first byte is zero in practice. More zeros than that are padding.
  [/^0000(?!000000)......../, "starts with a schema registry's prefix, which plain JSON does not have"],
];

/** `text` is the decoded body, if it could be decoded. */
export function knownMistake(bytes: Buffer, text: string | undefined): Refusal | undefined {
  const head = bytes.toString('hex', 0, 16);
  const known = signatures.find(([signature]) => signature.test(head));
  if (known) return refuse('UnreadableBody', `the body ${known[1]}`);
  if (text === undefined) return singleByteText(bytes);
  const first = text.trimStart().charAt(0);
  if (first === '<') return refuse('MalformedJson', 'the body looks like XML, not JSON');
  return first === '' ? refuse('MalformedJson', 'the body is empty') : undefined;
}

function singleByteText(bytes: Buffer): Refusal | undefined {
  const start = leadingPadding(bytes);
  if (!/^[[{][^\0]/.test(bytes.toString('latin1', start, start + 2)) || isUtf8(bytes)) return undefined;
  // Decoding replaces the first invalid byte, so the round trip differs at most two bytes after it.
  const mended = Buffer.from(bytes.toString());
  const offset = bytes.findIndex((byte, index) => byte !== mended[index]);
  const where = `near byte ${offset < 0 ? bytes.length : offset}`;
  return refuse('UnreadableBody', `the body is not valid UTF-8 (${where}); it may be in Latin-1 or Windows-1252`);
}
