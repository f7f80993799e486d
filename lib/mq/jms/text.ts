import { isUtf8 } from 'node:buffer';
import tables from './code-pages.json' with { type: 'json' };
import { Malformed } from '../malformed.ts';

/** The character set and byte order of the following bytes, as an MQMD or a header states them. */
export interface Coding {
  ccsid: number;
  /** IBM's MQENC value. Only its integer byte order matters here. */
  encoding: number;
}

export const utf8Ccsid = 1208;
export const utf16Ccsids = [1200, 13488, 17584];

/** The tables use this character for a byte that the code page does not define. */
const undefinedByte = '\ufffd';
const ascii = String.fromCharCode(...Array(128).keys());

/** As in IBM's Java client, both EBCDIC line ends read as a line feed, except in 1047, where 0x25 is NEL. */
function ebcdic(ccsid: string, printable: string): string {
  const { ebcdicControls: controls } = tables;
  return `${ccsid === '1047' ? `${controls.slice(0, 0x25)}\u0085${controls.slice(0x26)}` : controls}${printable}\u009f`;
}

/** The 256 characters of each single-byte code page. */
export const codePages: ReadonlyMap<number, string> = new Map([
  ...Object.entries(tables.ebcdic).map(([ccsid, printable]) => [Number(ccsid), ebcdic(ccsid, printable)] as const),
  ...Object.entries(tables.ascii).map(([ccsid, upperHalf]) => [Number(ccsid), ascii + upperHalf] as const),
  [367, ascii.padEnd(256, undefinedByte)],
  [5348, ascii + tables.ascii[1252]],
]);

export const isLittleEndian = (encoding: number): boolean => (encoding & 0xf) === 2;

export const isWellFormed = (text: string): boolean => !/\p{Surrogate}/u.test(text);

function fromUtf16(bytes: Buffer, encoding: number): string | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  const mark = bytes.toString('hex', 0, 2);
  const marked = mark === 'fffe' || mark === 'feff';
  const units = Buffer.from(bytes.subarray(marked ? 2 : 0));
  if (marked ? mark === 'feff' : !isLittleEndian(encoding)) units.swap16();
  const text = units.toString('utf16le');
  return isWellFormed(text) ? text : undefined;
}

function fromCodePage(bytes: Buffer, ccsid: number): string | undefined {
  const characters = codePages.get(ccsid);
  if (characters === undefined) throw new Malformed(`CCSID ${ccsid} is not supported`);
  const units = Buffer.allocUnsafe(bytes.length * 2);
  bytes.forEach((byte, index) => units.writeUInt16LE(characters.charCodeAt(byte), index * 2));
  const text = units.toString('utf16le');
  return text.includes(undefinedByte) ? undefined : text;
}

function decode(bytes: Buffer, { ccsid, encoding }: Coding): string | undefined {
  if (ccsid === utf8Ccsid) return isUtf8(bytes) ? bytes.toString() : undefined;
  return utf16Ccsids.includes(ccsid) ? fromUtf16(bytes, encoding) : fromCodePage(bytes, ccsid);
}

/** Throws `Malformed` for invalid text, instead of substituting a character. */
export function readText(bytes: Buffer, coding: Coding): string {
  const text = decode(bytes, coding);
  if (text === undefined) throw new Malformed(`the text is not valid in CCSID ${coding.ccsid}`);
  return text;
}

/** Like `readText`, but returns UTF-8 bytes, and does not copy bytes that are UTF-8 already. */
export function toUtf8(bytes: Buffer, coding: Coding): Buffer {
  return coding.ccsid === utf8Ccsid && isUtf8(bytes) ? bytes : Buffer.from(readText(bytes, coding));
}
