// COMP-3: two digits in each byte, and the sign in the last half byte.
import type { Decimal } from '../../../../lib/values/decimal.ts';
import type { Packed } from '../storage.ts';
import { isUnset, Misfit, type Codec } from './codec.ts';
import { badSign, digitsOf, found, scanning, tooLarge, unsigned, type Scan } from './digits.ts';

const badNibble = new Misfit('has a half byte that is not a digit');

export function packedCodec(field: Packed, size: number): Codec<Decimal> {
  const stored = 2 * size - 1;
  const scan: Scan = (source, at) => {
    const { bytes } = source;
    if (isUnset(source, at, size)) return null;
    for (let index = 0; index < stored; index++) {
      const byte = bytes[at + (index >> 1)] as number;
      const digit = index & 1 ? byte & 15 : byte >> 4;
      if (digit > 9) return badNibble;
      found[index] = digit;
    }
    const sign = (bytes[at + size - 1] as number) & 15;
    if (sign < 0xa) return badSign;
    if (stored > field.digits && found[0] !== 0) return tooLarge;
    const negative = sign === 0xb || sign === 0xd;
    return negative && !field.signed ? unsigned : negative;
  };
  return {
    ...scanning({ ...field, digits: stored }, scan),
    write(value, bytes, at) {
      const number = value && digitsOf(value, field);
      if (number instanceof Misfit) return number;
      const sign = number?.negative ? 'd' : field.signed ? 'c' : 'f';
      bytes.write((number ? number.digits + sign : '').padStart(2 * size, '0'), at, 'hex');
      return undefined;
    },
  };
}
