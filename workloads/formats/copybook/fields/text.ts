// Fields that the event holds as text.
import { isUtf8 } from 'node:buffer';
import { isWellFormed, utf8Ccsid } from '../../../../lib/mq/jms/text.ts';
import { undefinedCharacter } from '../charset.ts';
import type { Source } from '../coding.ts';
import { Misfit, type Codec } from './codec.ts';

const tooLong = new Misfit('is longer than its picture');
const notUtf16 = new Misfit('is not valid UTF-16');
const notHex = new Misfit('must be hexadecimal digits, two for each of its bytes');
const notText = (ccsid: number): Misfit => new Misfit(`is not valid text in CCSID ${ccsid}`);

export const nationalSpace = Buffer.from([0, 0x20]);

/** Nearly every field fits, and is Latin-1, which V8 keeps in half the room. */
const scratch = Buffer.allocUnsafeSlow(1024);

function fromCodePage({ bytes, coding: { charset } }: Source, at: number, length: number): string | Misfit {
  const { characters } = charset;
  const narrow = length <= scratch.length ? scratch : Buffer.allocUnsafe(length);
  let all = 0;
  for (let index = 0; index < length; index++) {
    const code = characters[bytes[at + index] as number] as number;
    all |= code;
    narrow[index] = code;
  }
  if (all <= 0xff) return narrow.toString('latin1', 0, length);
  const own = bytes.subarray(at, at + length);
  if (charset.ccsid === utf8Ccsid) return isUtf8(own) ? own.toString() : notText(utf8Ccsid);
  const codes = Array.from(own, (byte) => characters[byte] as number);
  return codes.includes(undefinedCharacter)
    ? notText(charset.ccsid)
    : codes.map((code) => String.fromCharCode(code)).join('');
}

/** Pads the text on the side that JUSTIFIED says. */
function put(text: Buffer, field: Buffer, padding: number | Buffer, justified: boolean): Misfit | undefined {
  if (text.length > field.length) return tooLong;
  text.copy(field.fill(padding), justified ? field.length - text.length : 0);
  return undefined;
}

export function textCodec(size: number, justified: boolean): Codec<string> {
  function read(source: Source, at: number): string | Misfit {
    const { bytes, coding } = source;
    const { space } = coding.charset;
    let end = at + size;
    while (end > at && (bytes[end - 1] === space || bytes[end - 1] === 0)) end--;
    if (source.text === undefined) return fromCodePage(source, at, end - at);
    const text = source.text.slice(at, end);
    return isWellFormed(text) ? text : notUtf16;
  }
  return {
    read,
    check: (source, at) => (source.coding.charset.complete && source.text === undefined ? undefined : read(source, at)),
    write(value, bytes, at, { charset }) {
      const text = charset.encode(value ?? '');
      if (!text) return new Misfit(`has a character that CCSID ${charset.ccsid} lacks`);
      return put(text, bytes.subarray(at, at + size), charset.space, justified);
    },
  };
}

export function nationalCodec(size: number, justified: boolean): Codec<string> {
  function read({ bytes }: Source, at: number): string | Misfit {
    let end = at + size;
    while (end > at && (bytes.readUInt16BE(end - 2) === 0x20 || bytes.readUInt16BE(end - 2) === 0)) end -= 2;
    const text = Buffer.from(bytes.subarray(at, end)).swap16().toString('utf16le');
    return isWellFormed(text) ? text : notUtf16;
  }
  return {
    read,
    check: read,
    write(value, bytes, at) {
      if (!isWellFormed(value ?? '')) return notUtf16;
      return put(Buffer.from(value ?? '', 'utf16le').swap16(), bytes.subarray(at, at + size), nationalSpace, justified);
    },
  };
}

/** Bytes that have no meaning here are kept, in hex. `padded` is for double-byte text, whose space is 4040. */
export function opaqueCodec(size: number, padded: boolean): Codec<string> {
  return {
    check: () => undefined,
    read({ bytes }, at) {
      let end = at + size;
      while (padded && end > at && [0x4040, 0].includes(bytes.readUInt16BE(end - 2))) end -= 2;
      return bytes.toString('hex', at, end);
    },
    write(value, bytes, at) {
      const hex = value ?? '';
      if (/[^\da-f]/i.test(hex) || hex.length % (padded ? 4 : 2 * size) !== 0) return notHex;
      return put(Buffer.from(hex, 'hex'), bytes.subarray(at, at + size), padded ? 0x40 : 0, false);
    },
  };
}
