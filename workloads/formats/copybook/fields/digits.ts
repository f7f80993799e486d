// Between a number and the digits that a picture stores.
import { Decimal } from '../../../../lib/values/decimal.ts';
import { maxDigits } from '../limits.ts';
import type { Precision } from '../syntax/picture.ts';
import { Misfit, type Codec } from './codec.ts';

/** `digits` has no leading zeros, but for `0` itself. Minus zero is zero. */
export function decimalOf(negative: boolean, digits: string, scale: number): Decimal {
  const sign = negative && digits !== '0' ? '-' : '';
  if (scale <= 0)
    return new Decimal(scale === 0 || digits === '0' ? sign + digits : sign + digits + '0'.repeat(-scale));
  const whole = digits.length - scale;
  if (whole <= 0) return new Decimal(`${sign}0.${digits.padStart(scale, '0')}`);
  return new Decimal(`${sign}${digits.slice(0, whole)}.${digits.slice(whole)}`);
}

/** The number is `digits` × 10^`exponent`. The digits have no zeros at either end, so zero has none at all. */
export function significand(value: Decimal): { negative: boolean; digits: string; exponent: number } {
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^(-?)(\d+)\.?(\d*)(?:e(.*))?$/i.exec(value.toString()) ?? [];
  const all = (whole + fraction).replace(/^0+/, '');
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return {
    negative: !!sign && end > 0,
    digits: all.slice(0, end),
    exponent: Number(exponent) - fraction.length + all.length - end,
  };
}

export const tooLarge = new Misfit('has more digits before the point than its picture');
export const unsigned = new Misfit('is negative, and its picture has no sign');
export const badDigit = new Misfit('has a byte that is not a digit');
export const badSign = new Misfit('has no valid sign');
const tooPrecise = new Misfit('has more decimal places than its picture; round it first');

/** The digits to store, with leading zeros. */
export function digitsOf(value: Decimal, picture: Precision): { negative: boolean; digits: string } | Misfit {
  const { negative, digits, exponent } = significand(value);
  const zeros = digits ? exponent + picture.scale : 0;
  if (negative && !picture.signed) return unsigned;
  if (zeros < 0) return tooPrecise;
  if (digits.length + zeros > picture.digits) return tooLarge;
  return { negative, digits: (digits + '0'.repeat(zeros)).padStart(picture.digits, '0') };
}

/** Where a `Scan` leaves the digits that it finds. */
export const found = new Uint8Array(maxDigits + 1);

/** Fills `found` with a field's digits. It returns whether the number is negative, or null if the field is unset. */
export type Scan = (...field: Parameters<Codec['read']>) => boolean | null | Misfit;

/** A double holds this many digits exactly. */
const exactDigits = 15;

function foundDigits(count: number): string {
  let first = 0;
  while (first < count - 1 && found[first] === 0) first++;
  if (count - first > exactDigits) return found.subarray(first, count).join('');
  let number = 0;
  for (let index = first; index < count; index++) number = number * 10 + (found[index] as number);
  return String(number);
}

export function scanning({ digits, scale }: Precision, scan: Scan): Pick<Codec<Decimal>, 'read' | 'check'> {
  return {
    check: scan,
    read(source, at) {
      const negative = scan(source, at);
      return typeof negative === 'boolean' ? decimalOf(negative, foundDigits(digits), scale) : negative;
    },
  };
}
