// Reads and writes the headers before a body. The MQMD gives the first header's coding, and each gives the next's.
import { textFormat } from '../coding.ts';
import { Malformed } from '../malformed.ts';
import { parseMarkup, type Element } from './markup.ts';
import { isLittleEndian, readText, utf8Ccsid, type Coding } from './text.ts';

export const formats = { text: textFormat, rfh2: 'MQHRF2', deadLetter: 'MQDEAD' };

export interface Payload extends Coding {
  format: string;
  bytes: Buffer;
}

/** These are offsets within the two headers. The encoding, CCSID and format at `next` describe what follows. */
const rfh2 = { name: 'RFH2', eyeCatcher: 'RFH ', version: 2, fixedLength: 36, next: 12, length: 8, folderCcsid: 32 };
const deadLetter = { name: 'MQDLH', eyeCatcher: 'DLH ', version: 1, fixedLength: 172, next: 108 };
type Layout = typeof deadLetter;

export const bigEndian = 273;

function integer({ bytes, encoding }: Payload, offset: number): number {
  return isLittleEndian(encoding) ? bytes.readInt32LE(offset) : bytes.readInt32BE(offset);
}

/** Names are plain letters, so the eye-catcher tells ASCII from EBCDIC even if we have no table for the CCSID. */
function name({ bytes }: Payload, offset: number, length: number): string {
  const ccsid = bytes.readUInt8(0) < 0x80 ? 819 : 500;
  return readText(bytes.subarray(offset, offset + length), { ccsid, encoding: bigEndian });
}

function check(header: Payload, layout: Layout): void {
  if (header.bytes.length < layout.fixedLength) throw new Malformed(`the ${layout.name} header is cut short`);
  if (name(header, 0, 4) !== layout.eyeCatcher || integer(header, 4) !== layout.version) {
    throw new Malformed(`the ${layout.name} header does not start as one`);
  }
}

function following(header: Payload, { next }: Layout, length: number): Payload {
  const ccsid = integer(header, next + 4);
  return {
    encoding: integer(header, next),
    // -2 means "inherit". 0 means the queue manager's CCSID, which we cannot know once a message has travelled.
    ccsid: ccsid > 0 ? ccsid : header.ccsid,
    format: name(header, next + 8, 8).replace(/[ \0]+$/, ''),
    bytes: header.bytes.subarray(length),
  };
}

function* foldersOf(header: Payload, end: number): Generator<Element> {
  if (end < rfh2.fixedLength || end > header.bytes.length) throw new Malformed('the RFH2 header has a wrong length');
  const coding = { ccsid: integer(header, rfh2.folderCcsid), encoding: header.encoding };
  for (let offset = rfh2.fixedLength; offset < end;) {
    const start = offset + 4;
    const length = start <= end ? integer(header, offset) : -1;
    if (length < 0 || start + length > end) throw new Malformed('an RFH2 folder has a wrong length');
    offset = start + length;
    const folder = parseMarkup(readText(header.bytes.subarray(start, offset), coding));
    if (folder) yield folder;
  }
}

/** Removes every RFH2 and dead-letter header. Any other header stays at the start of the body. */
export function readHeaders(message: Payload): { folders: Element[]; body: Payload } {
  const folders: Element[] = [];
  let rest = message;
  while (true) {
    if (rest.format === formats.deadLetter) {
      check(rest, deadLetter);
      rest = following(rest, deadLetter, deadLetter.fixedLength);
    } else if (rest.format === formats.rfh2) {
      check(rest, rfh2);
      const length = integer(rest, rfh2.length);
      for (const folder of foldersOf(rest, length)) folders.push(folder);
      rest = following(rest, rfh2, length);
    } else {
      return { folders, body: rest };
    }
  }
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeInt32BE(value, index * 4));
  return bytes;
}

function padded(folder: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(Buffer.byteLength(folder) / 4) * 4, ' ');
  bytes.write(folder);
  return Buffer.concat([words(bytes.length), bytes]);
}

/** Prepends an RFH2 to a body. The header is big-endian and UTF-8, as IBM's Java client writes it. */
export function withRfh2(folders: readonly string[], body: Payload): Payload {
  const variable = Buffer.concat(folders.map(padded));
  const bytes = Buffer.concat([
    Buffer.from(rfh2.eyeCatcher),
    words(rfh2.version, rfh2.fixedLength + variable.length, body.encoding, body.ccsid),
    Buffer.from(body.format.padEnd(8)),
    words(0, utf8Ccsid),
    variable,
    body.bytes,
  ]);
  return { format: formats.rfh2, encoding: bigEndian, ccsid: utf8Ccsid, bytes };
}
