// Numbers with one character for each digit.
import type { Decimal } from '../../../../lib/values/decimal.ts';
import type { Zoned } from '../storage.ts';
import { isUnset, Misfit, type Codec } from './codec.ts';
import { badDigit, badSign, digitsOf, found, scanning, type Scan } from './digits.ts';

const [plus, minus, period] = [0x2b, 0x2d, 0x2e];
const noPoint = new Misfit('has no decimal point where its picture has one');

/** The letters that the signs C and D make of a digit when EBCDIC is converted. */
const signedDigits = { plus: '{ABCDEFGHI', minus: '}JKLMNOPQR' };

export function zonedCodec(field: Zoned): Codec<Decimal> {
  const { digits, scale, signed, leading, separate, point, blankWhenZero } = field;
  const size = digits + Number(separate) + Number(point);
  // These are places within the field, or -1.
  const first = Number(separate && leading);
  const pointAt = point ? first + digits - scale : -1;
  const signAt = signed ? (leading ? 0 : size - 1) : -1;

  const scan: Scan = (source, at) => {
    const { bytes, coding } = source;
    const { zero, space, characters, overpunched } = coding.charset;
    if (isUnset(source, at, size)) {
      found.fill(0);
      return blankWhenZero && bytes[at] === space ? false : null;
    }
    let negative = false;
    let blank = true;
    let count = 0;
    for (let place = 0; place < size; place++) {
      const byte = bytes[at + place] as number;
      if (place === signAt && separate) {
        negative = characters[byte] === minus;
        if (!negative && characters[byte] !== plus) return badSign;
      } else if (place === pointAt) {
        if (characters[byte] !== period) return noPoint;
        blank = false;
      } else if (byte >= zero && byte <= zero + 9) {
        found[count++] = byte - zero;
        blank = false;
      } else if (byte === space && blank && count < digits - 1) found[count++] = 0;
      else {
        const digit = place === signAt ? (overpunched[byte] as number) : -1;
        if (digit < 0) return place === signAt ? badSign : badDigit;
        negative = digit > 9;
        found[count++] = digit % 10;
        blank = false;
      }
    }
    return negative;
  };

  return {
    ...scanning(field, scan),
    write(value, bytes, at, { charset }) {
      const number = value && digitsOf(value, field);
      if (number instanceof Misfit) return number;
      if (!number || (blankWhenZero && !/[1-9]/.test(number.digits))) {
        bytes.fill(charset.space, at, at + size);
        return undefined;
      }
      const put = (character: string, place: number): unknown => charset.encode(character)?.copy(bytes, at + place);
      for (let index = 0, place = first; index < digits; index++, place++) {
        if (place === pointAt) put('.', place++);
        bytes[at + place] = charset.zero + Number(number.digits[index]);
      }
      if (!signed) return undefined;
      const digit = (bytes[at + signAt] as number) & 15;
      if (separate) put(number.negative ? '-' : '+', signAt);
      else if (charset.ebcdic) bytes[at + signAt] = (number.negative ? 0xd0 : 0xc0) | digit;
      else put(signedDigits[number.negative ? 'minus' : 'plus'].charAt(digit), signAt);
      return undefined;
    },
  };
}
