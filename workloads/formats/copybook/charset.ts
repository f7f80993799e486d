// A code page, as the tables that fields are read and written with.
import { codePages, utf8Ccsid } from '../../../lib/mq/jms/text.ts';

export interface Charset {
  ccsid: number;
  ebcdic: boolean;
  /** The character of each byte, or `undefinedCharacter`. In UTF-8 only ASCII is here. */
  characters: Uint16Array;
  /** Whether every sequence of bytes is text. */
  complete: boolean;
  space: number;
  /** The byte of the digit 0. The other digits follow it. */
  zero: number;
  /** The digit of each byte that holds a digit and a sign, plus 10 if that is minus. It is -1 for other bytes. */
  overpunched: Int8Array;
  /** What each byte of a hexadecimal literal has become, if the record was converted. */
  converted?: string;
  /** Returns undefined if the code page lacks one of the characters. */
  encode(text: string): Buffer | undefined;
}

export const undefinedCharacter = 0xfffd;
export const defaultCodePage = 37;
export const codePageNumbers = [...codePages.keys(), utf8Ccsid].sort((a, b) => a - b);

const [ascii, latin1] = [367, 819];
const isEbcdic = (characters: string): boolean => characters[0x40] === ' ';
const ebcdicPages = [...codePages.values()].filter(isEbcdic);

function ebcdicOverpunch(byte: number): number {
  const [zone, digit] = [byte >> 4, byte & 15];
  if (zone < 0xa || digit > 9) return -1;
  return zone === 0xb || zone === 0xd ? digit + 10 : digit;
}

/**
 * A signed digit is the letter that its EBCDIC byte is in one of the `origins`, or `p` to `y` from a compiler for
 * ASCII. The letters for a signed zero differ between countries, and one that could have either sign is invalid.
 */
function asciiOverpunch(character: string, origins: readonly string[]): number {
  const known = ['0123456789pqrstuvwxy', '{ABCDEFGHI}JKLMNOPQR'].find((signed) => signed.includes(character));
  if (known) return known.indexOf(character);
  const [plus, minus] = [0xc0, 0xd0].map((byte) => origins.some((page) => page[byte] === character));
  return plus === minus ? -1 : plus ? 0 : 10;
}

function create(ccsid: number, page: string, origins = ebcdicPages): Charset {
  const ebcdic = isEbcdic(page);
  const characters = Uint16Array.from(page, (character) => character.charCodeAt(0));
  const bytesOf = new Map<number, number>();
  for (const [byte, code] of characters.entries())
    if (code !== undefinedCharacter && !bytesOf.has(code)) bytesOf.set(code, byte);
  return {
    ccsid,
    ebcdic,
    characters,
    complete: !characters.includes(undefinedCharacter),
    space: page.indexOf(' '),
    zero: page.indexOf('0'),
    overpunched: Int8Array.from(page, (character, byte) =>
      ebcdic ? ebcdicOverpunch(byte) : asciiOverpunch(character, origins),
    ),
    encode(text) {
      if (ccsid === utf8Ccsid) return /\p{Surrogate}/u.test(text) ? undefined : Buffer.from(text);
      const bytes = Buffer.allocUnsafe(text.length);
      for (let index = 0; index < text.length; index++) {
        const byte = bytesOf.get(text.charCodeAt(index));
        if (byte === undefined) return undefined;
        bytes[index] = byte;
      }
      return bytes;
    },
  };
}

const charsets = new Map<number, Charset>();

export function charsetOf(ccsid: number): Charset | undefined {
  const page = codePages.get(ccsid === utf8Ccsid ? ascii : ccsid);
  if (page !== undefined && !charsets.has(ccsid)) charsets.set(ccsid, create(ccsid, page));
  return charsets.get(ccsid);
}

const convertedCharsets = new Map<string | undefined, Charset>();

/** For a record that has been converted as text, from this code page if that is known. It is read as Latin-1. */
export function convertedCharset(origin: number | undefined): Charset {
  const page = origin === undefined ? undefined : codePages.get(origin);
  let charset = convertedCharsets.get(page);
  if (!charset) {
    const origins = page && isEbcdic(page) ? [page] : ebcdicPages;
    charset = {
      ...create(latin1, codePages.get(latin1) as string, origins),
      converted: page ?? codePages.get(defaultCodePage),
    };
    convertedCharsets.set(page, charset);
  }
  return charset;
}
