// Equality and order, for the operators and for the functions that search and sort.
import { Decimal } from '../../values/decimal.ts';
import { spend, spendOnText } from './cost.ts';
import { asDecimal, isEntries, isItems, Optional, TypeName, type Datum, type Entries, type Key } from './datum.ts';
import { Duration, Timestamp } from './time.ts';

/** Values of different kinds are unequal, except that an int equals the decimal of the same value. */
export function equal(a: Datum, b: Datum): boolean {
  if (typeof a === 'string') {
    if (typeof b !== 'string' || a.length !== b.length) return false;
    spendOnText(a.length);
    return a === b;
  }
  if (a === b) return true;
  if (a === null || b === null) return false;
  if (isItems(a)) return isItems(b) && a.length === b.length && a.every((item, i) => equalPart(item, b[i]));
  if (isEntries(a)) return isEntries(b) && equalEntries(a, b);
  if (a instanceof Optional) {
    return b instanceof Optional && (a.value === undefined ? b.value === undefined : equalPart(a.value, b.value));
  }
  if (a instanceof TypeName) return b instanceof TypeName && a.kind === b.kind;
  return order(a, b) === 0;
}

/** Compares one part of a collection, and pays for the step. */
export function equalPart(a: Datum, b: Datum | undefined): boolean {
  spend(1);
  return b !== undefined && equal(a, b);
}

function equalEntries(a: Entries, b: Entries): boolean {
  if (a.size !== b.size) return false;
  for (const [key, value] of a) {
    if (typeof key === 'string') spendOnText(key.length);
    if (!equalPart(value, b.get(key))) return false;
  }
  return true;
}

/** Returns a negative number, zero or a positive number, or undefined if the two have no order. */
export function order(a: Datum, b: Datum): number | undefined {
  if (a instanceof Decimal && b instanceof Decimal) {
    if (a.toNumber() === b.toNumber()) spend((a.toString().length + b.toString().length) / 2);
    return a.compare(b);
  }
  if (typeof a === 'string') return typeof b === 'string' ? orderOfText(a, b) : undefined;
  if (typeof a === 'bigint' && typeof b === 'bigint') return orderOfInts(a, b);
  if (typeof a === 'boolean') return typeof b === 'boolean' ? Number(a) - Number(b) : undefined;
  if (a instanceof Timestamp) return b instanceof Timestamp ? orderOfInts(a.nanos, b.nanos) : undefined;
  if (a instanceof Duration) return b instanceof Duration ? orderOfInts(a.nanos, b.nanos) : undefined;
  if (a instanceof Uint8Array && b instanceof Uint8Array) {
    spendOnText(Math.min(a.length, b.length));
    return Buffer.compare(a, b);
  }
  const x = asDecimal(a);
  const y = asDecimal(b);
  return x && y && order(x, y);
}

const orderOfInts = (a: bigint, b: bigint): number => (a < b ? -1 : Number(a > b));

/** Orders by code point. JavaScript's `<` orders by UTF-16 unit, which puts emoji before U+FFFF. */
function orderOfText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  spendOnText(shared);
  let i = 0;
  while (i < shared && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

/** A whole decimal is the same key as the int. Returns undefined for what cannot be a key. */
export function asKey(datum: Datum): Key | undefined {
  if (typeof datum === 'string') spendOnText(datum.length);
  if (typeof datum === 'string' || typeof datum === 'bigint' || typeof datum === 'boolean') return datum;
  if (!(datum instanceof Decimal)) return undefined;
  spend(4 + datum.width);
  return datum.toBigInt();
}
