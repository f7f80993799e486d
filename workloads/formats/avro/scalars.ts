// Converts between Avro's numbers and bytes, and values. Each function throws `Misfit` rather than change a value.
import { Decimal, maxDigits, numberProblem } from '../../../lib/values/decimal.ts';
import type { Value } from '../../../lib/values/value.ts';
import { Misfit } from './misfit.ts';
import { timeText } from './times.ts';
import type { DecimalType, LogicalType } from './types.ts';

const uuid = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

export function integerValue(count: number | bigint, logical: LogicalType | undefined): Value {
  return logical && 'digits' in logical ? timeText(BigInt(count), logical) : new Decimal(String(count));
}

/** The shortest spelling that gives the same double. */
export function doubleValue(double: number): Decimal {
  if (!Number.isFinite(double)) throw new Misfit('is NaN or infinite, which no exact number can be');
  return new Decimal(Object.is(double, -0) ? '-0' : String(double));
}

/** The shortest spelling that gives the same float: `0.1`, and not the `0.10000000149011612` of its double. */
export function floatValue(float: number): Decimal {
  for (let digits = 1; digits <= 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return doubleValue(short);
  }
  return doubleValue(float);
}

export function bytesValue(bytes: Buffer, logical: LogicalType | undefined): Value {
  if (logical?.kind === 'decimal') return decimalValue(bytes, logical);
  if (logical?.kind === 'uuid') return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return bytes.toString('base64');
}

function decimalValue(bytes: Buffer, { scale }: DecimalType): Decimal {
  if (bytes.length === 0) throw new Misfit('is a decimal of no bytes', 'UnreadableBody');
  // Printing a huge integer is slow, so what cannot be within the limits is refused first.
  if (bytes.length <= maxDigits && scale <= maxDigits) {
    const number = Decimal.fromUnscaled(BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`)), scale);
    if (!numberProblem(number.toString())) return number;
  }
  throw new Misfit(`has more than ${maxDigits} digits on one side of its point`);
}

/** Two's complement, in `size` bytes or else in as few as hold it. */
export function decimalBytes(number: Decimal, { precision, scale }: DecimalType, size?: number): Buffer {
  const shift = 10n ** BigInt(Math.abs(scale - number.scale));
  const given = number.unscaled;
  if (number.scale > scale && given % shift !== 0n) throw new Misfit(`has more than ${scale} digits after its point`);
  const unscaled = number.scale > scale ? given / shift : given * shift;
  if (String(unscaled < 0n ? -unscaled : unscaled).length > precision) {
    throw new Misfit(`has more than ${precision - scale} digits before its point`);
  }
  const length = size ?? ((unscaled < 0n ? ~unscaled : unscaled).toString(2).length >> 3) + 1;
  const hex = BigInt.asUintN(8 * length, unscaled).toString(16);
  return Buffer.from(hex.padStart(2 * length, '0'), 'hex');
}

export function uuidBytes(text: string): Buffer {
  if (!uuid.test(text)) throw new Misfit('must be a UUID');
  return Buffer.from(text.replaceAll('-', ''), 'hex');
}

export function base64Bytes(text: string): Buffer {
  const bytes = Buffer.from(text, 'base64');
  // Node skips whatever is not base64.
  if (bytes.toString('base64') !== text) throw new Misfit('must be bytes in base64');
  return bytes;
}
