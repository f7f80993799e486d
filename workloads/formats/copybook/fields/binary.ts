// COMP and COMP-5: whole numbers in two's complement, which the picture scales.
import type { Decimal } from '../../../../lib/values/decimal.ts';
import type { Coding, Source } from '../coding.ts';
import type { Binary } from '../storage.ts';
import { Misfit, type Codec } from './codec.ts';
import { decimalOf, digitsOf } from './digits.ts';

export const cannotBeNull = new Misfit('is null, which only a text, zoned, edited or packed field can hold');
const tooLarge = new Misfit('is too large for its bytes');
const wrongOrder = new Misfit(
  'fits its picture only if it is big-endian, though the header mq.encoding says little-endian; ' +
    'set copybook.byteOrder, to Mixed if COBOL on x86 wrote it',
);

/** The digits of the largest number that the bytes hold. */
export const capacityOf = (size: number, signed: boolean): number =>
  String(2n ** BigInt(8 * size - Number(signed))).length;

/** `native` is for COMP-5, which is in the machine's order and may fill its bytes whatever its picture is. */
export function binaryCodec(field: Binary, size: number, native: boolean): Codec<Decimal> {
  const { digits, scale, signed } = field;
  const limit = 10n ** BigInt(digits);
  const writable = native ? { ...field, digits: capacityOf(size, signed) } : field;
  const isReversed = ({ byteOrder }: Coding): boolean =>
    byteOrder === 'LittleEndian' || (native && byteOrder === 'Mixed');
  const wrapped = (whole: bigint): bigint =>
    signed ? BigInt.asIntN(8 * size, whole) : BigInt.asUintN(8 * size, whole);

  function wholeAt(bytes: Buffer, at: number, reversed: boolean): number | bigint {
    if (size <= 4) {
      if (reversed) return signed ? bytes.readIntLE(at, size) : bytes.readUIntLE(at, size);
      return signed ? bytes.readIntBE(at, size) : bytes.readUIntBE(at, size);
    }
    if (size === 8) return wrapped(reversed ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    const own = Buffer.from(bytes.subarray(at, at + size));
    return wrapped(BigInt(`0x${(reversed ? own.reverse() : own).toString('hex')}`));
  }

  const fits = (whole: number | bigint): boolean => whole < limit && whole > -limit;
  const check = ({ bytes, coding }: Source, at: number): Misfit | undefined =>
    coding.orderInDoubt && !native && !fits(wholeAt(bytes, at, true)) && fits(wholeAt(bytes, at, false))
      ? wrongOrder
      : undefined;

  return {
    check,
    read(source, at) {
      const whole = wholeAt(source.bytes, at, isReversed(source.coding));
      return check(source, at) ?? decimalOf(whole < 0, String(whole < 0 ? -whole : whole), scale);
    },
    write(value, bytes, at, coding) {
      const number = value ? digitsOf(value, writable) : cannotBeNull;
      if (number instanceof Misfit) return number;
      const whole = number.negative ? -BigInt(number.digits) : BigInt(number.digits);
      if (wrapped(whole) !== whole) return tooLarge;
      bytes.write(
        BigInt.asUintN(8 * size, whole)
          .toString(16)
          .padStart(2 * size, '0'),
        at,
        'hex',
      );
      if (isReversed(coding)) bytes.subarray(at, at + size).reverse();
      return undefined;
    },
  };
}
