// Decodes a document's bytes: by its byte-order mark, else by the header mq.ccsid, else by its declaration. MQ converts
// a text without touching its declaration, which is why the declaration comes last.
import { isAscii, isUtf8 } from 'node:buffer';
import type { Header } from '../../../lib/kafka/port.ts';
import { codePages, readText, utf16Ccsids, utf8Ccsid } from '../../../lib/mq/jms/text.ts';
import { Malformed } from '../../../lib/mq/malformed.ts';
import { decodeText, leadingPadding } from '../body-text.ts';
import { headerText } from '../headers.ts';
import { refuse, type Refusal } from '../refusal.ts';

export const ccsidHeader = 'mq.ccsid';

/** A declaration has the same bytes in every EBCDIC code page. */
const commonEbcdic = 37;
const declarationBytes = 256;

const byteOrderMark = /^(efbbbf|fffe|feff)/;
const utf32 = /^(fffe0000|0000feff|3c000000|0000003c00)/;
/** In EBCDIC: white space, and then `<`. */
const ebcdicStart = /^(40|15|25|0d|05)*4c/;
const declaredEncoding = /^[\s\x85]*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)["']/;

const namedCodePages = new Map([
  ['usascii', 367],
  ['ascii', 367],
  ['iso88591', 819],
  ['latin1', 819],
  ['iso88592', 912],
  ['iso885915', 923],
  ['ebcdiccpus', 37],
  ['ebcdiccpbe', 500],
  ['ebcdiccpch', 500],
]);

/** Returns the text without its mark, and without the padding after it. */
export function decodeXml(bytes: Buffer, headers: readonly Header[]): string | Refusal {
  const head = bytes.toString('hex', 0, 32);
  if (utf32.test(head)) return refuse('UnreadableBody', 'the body is in UTF-32; send UTF-8 or UTF-16');
  if (byteOrderMark.test(head)) return unicode(bytes);
  // MQ has numbers below 1 for "the same as elsewhere", which say nothing.
  const ccsid = Number(headerText({ headers }, ccsidHeader));
  if (ccsid > 0) {
    const isUnicode = ccsid === utf8Ccsid || utf16Ccsids.includes(ccsid);
    // Senders often leave the queue manager's default CCSID on UTF-8, which no text in another code page resembles.
    return isUnicode || (!isAscii(bytes) && isUtf8(bytes))
      ? unicode(bytes)
      : inCodePage(bytes, ccsid, `the header ${ccsidHeader}`);
  }
  return ebcdicStart.test(head) ? declaredEbcdic(bytes) : declared(bytes);
}

function declared(bytes: Buffer): string | Refusal {
  const start = leadingPadding(bytes);
  const name = declaredEncoding.exec(bytes.toString('latin1', start, start + declarationBytes))?.[1];
  // Text in a code page is never valid UTF-8 in practice, unless it is ASCII. So a declaration that names a code page for
  // such bytes is left over from before a conversion, such as a JMS client's.
  if (name === undefined || /^utf-?(8|16)/i.test(name) || isUtf8(bytes)) return unicode(bytes);
  return inCodePage(bytes, ccsidNamed(name), 'its declaration');
}

function declaredEbcdic(bytes: Buffer): string | Refusal {
  const head = readText(bytes.subarray(0, declarationBytes), { ccsid: commonEbcdic, encoding: 0 });
  const ccsid = ccsidNamed(declaredEncoding.exec(head)?.[1] ?? '');
  if (codePages.get(ccsid)?.[0x4c] === '<') return inCodePage(bytes, ccsid, 'its declaration');
  const why = `neither the header ${ccsidHeader} nor its declaration names an EBCDIC code page that is supported`;
  return refuse('UnreadableBody', `the body looks like EBCDIC, but ${why}`);
}

function ccsidNamed(name: string): number {
  const plain = name.toLowerCase().replace(/[-_]/g, '');
  return namedCodePages.get(plain) ?? Number(/^(?:ibm|cp|ccsid|windows)(\d+)$/.exec(plain)?.[1]);
}

function unicode(bytes: Buffer): string | Refusal {
  const text = decodeText(bytes, '<');
  if (typeof text !== 'string') return text;
  // The white space before the document is put back, so that lines are counted as the sender would count them.
  return bytes.toString('latin1', 0, leadingPadding(bytes)).replace(/[^ \t\r\n]/g, '') + withoutPadding(text);
}

function inCodePage(bytes: Buffer, ccsid: number, source: string): string | Refusal {
  if (!codePages.has(ccsid)) return refuse('UnreadableBody', `${source} names an encoding that is not supported`);
  try {
    return withoutPadding(readText(bytes, { ccsid, encoding: 0 }));
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return refuse('UnreadableBody', `the body is not valid text in CCSID ${ccsid}, which ${source} names`);
  }
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a \t\r\n\x85'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
