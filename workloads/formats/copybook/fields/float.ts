// COMP-1 and COMP-2, in IBM's hexadecimal form or as IEEE 754.
//
// A float reads as the shortest decimal that gives the same float again, so 0.1 stays 0.1.
import { Decimal } from '../../../../lib/values/decimal.ts';
import type { Coding } from '../coding.ts';
import { cannotBeNull } from './binary.ts';
import { Misfit, type Codec } from './codec.ts';
import { decimalOf, significand } from './digits.ts';

const notFinite = new Misfit('is infinite, or not a number');
const inexact = new Misfit('has more digits than the float can keep, or is out of its range; round it first');

/** A number that is not negative: `digits` × 10^`exponent`. */
interface Magnitude {
  digits: string;
  exponent: number;
}

/** Floats without their sign, as big-endian bits. */
interface Form {
  /** Returns undefined for an infinity or a NaN. */
  exactly(bits: bigint): Magnitude | undefined;
  /** Returns undefined past the largest float. */
  nearest(number: Magnitude): bigint | undefined;
}

/** `fraction` × 2^`power`. */
function magnitudeOf(fraction: bigint, power: number): Magnitude {
  if (power >= 0) return { digits: String(fraction << BigInt(power)), exponent: 0 };
  return { digits: String(fraction * 5n ** BigInt(-power)), exponent: power };
}

/** `number` ÷ 2^`power`, rounded half to even. */
function fractionOf({ digits, exponent }: Magnitude, power: number): bigint {
  const top = (BigInt(digits) * 10n ** BigInt(Math.max(exponent, 0))) << BigInt(Math.max(-power, 0));
  const bottom = (10n ** BigInt(Math.max(-exponent, 0))) << BigInt(Math.max(power, 0));
  const [quotient, twiceRest] = [top / bottom, 2n * (top % bottom)];
  return twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** Never more than the number's logarithm to base 2, and within 5 of it. */
const roughLog2 = ({ digits, exponent }: Magnitude): number =>
  Math.floor((digits.length + exponent - 1) * Math.log2(10)) - 1;

function hexForm(size: number): Form {
  const width = 8 * size - 8;
  const powerOf = (biased: number): number => 4 * (biased - 64) - width;
  return {
    exactly: (bits) => magnitudeOf(BigInt.asUintN(width, bits), powerOf(Number(bits >> BigInt(width)))),
    nearest(number) {
      for (let biased = Math.max(64 + (roughLog2(number) >> 2), 0); biased < 128; biased++) {
        const fraction = fractionOf(number, powerOf(biased));
        if (fraction >> BigInt(width) === 0n) return (BigInt(biased) << BigInt(width)) | fraction;
      }
      return undefined;
    },
  };
}

function ieeeForm(size: number): Form {
  const [width, bias] = size === 4 ? [23, 127] : [52, 1023];
  const one = 1n << BigInt(width);
  return {
    exactly(bits) {
      const biased = Number(bits / one);
      if (biased > 2 * bias) return undefined;
      return magnitudeOf((bits % one) + (biased > 0 ? one : 0n), Math.max(biased, 1) - bias - width);
    },
    nearest(number) {
      for (let biased = Math.max(bias + roughLog2(number), 1); biased <= 2 * bias; biased++) {
        const fraction = fractionOf(number, biased - bias - width);
        if (fraction < 2n * one) return BigInt(biased - 1) * one + fraction;
      }
      return undefined;
    },
  };
}

/** Rounds half up to this many digits, and drops the trailing zeros. */
function rounded({ digits, exponent }: Magnitude, length: number): Magnitude {
  const kept = String(BigInt(digits.slice(0, length)) + (digits.charAt(length) >= '5' ? 1n : 0n));
  return significand(new Decimal(`${kept}e${exponent + Math.max(digits.length - length, 0)}`));
}

/** This many tell any two floats apart. */
const enoughDigits = 19;

function shortest(exact: Magnitude, form: Form): Magnitude {
  const bits = form.nearest(exact);
  let [tooFew, enough] = [0, enoughDigits];
  while (enough - tooFew > 1) {
    const length = (tooFew + enough) >> 1;
    if (form.nearest(rounded(exact, length)) === bits) enough = length;
    else tooFew = length;
  }
  return rounded(exact, enough);
}

export function floatCodec(size: number): Codec<Decimal> {
  const [hex, ieee] = [hexForm(size), ieeeForm(size)];
  const formOf = ({ floats }: Coding): Form => (floats === 'hex' ? hex : ieee);
  const signBit = 1n << BigInt(8 * size - 1);

  function bitsAt(bytes: Buffer, at: number, { floats }: Coding): bigint {
    const reversed = floats === 'little-endian';
    if (size === 8) return reversed ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at);
    return BigInt(reversed ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }

  return {
    check: ({ bytes, coding }, at) => formOf(coding).exactly(bitsAt(bytes, at, coding) % signBit) ?? notFinite,
    read({ bytes, coding }, at) {
      const bits = bitsAt(bytes, at, coding);
      const exact = formOf(coding).exactly(bits % signBit);
      if (!exact) return notFinite;
      if (exact.digits === '0') return new Decimal('0');
      const { digits, exponent } = shortest(exact, formOf(coding));
      return decimalOf(bits >= signBit, digits, -exponent);
    },
    write(value, bytes, at, coding) {
      if (!value) return cannotBeNull;
      const form = formOf(coding);
      const number = significand(value);
      const bits = number.digits ? form.nearest(number) : 0n;
      const exact = bits === undefined ? undefined : form.exactly(bits);
      if (bits === undefined || !exact) return inexact;
      // The float has to be right in every digit that the number has.
      const kept = number.digits ? rounded(exact, number.digits.length) : number;
      if (kept.digits !== number.digits || kept.exponent !== number.exponent) return inexact;
      bytes.write((number.negative ? bits + signBit : bits).toString(16).padStart(2 * size, '0'), at, 'hex');
      if (coding.floats === 'little-endian') bytes.subarray(at, at + size).reverse();
      return undefined;
    },
  };
}
