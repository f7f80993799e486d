// ajv validates plain JavaScript values, whose numbers are doubles. A number that no double can stand for by its value
// is replaced by a stand-in: a double that has its sign, is whole if it is, and is equal only for equal numbers.
import Big from 'big.js';
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Value } from '../../../lib/values/value.ts';

/** No two numbers of this many digits are the same double, so such doubles compare as their numbers do. */
const doubleDigits = 15;
const leastExponent = -100;

// Both ranges lie far from the doubles that stand for themselves.
const firstWhole = 2 ** 52;
const fractionStep = 2 ** -1000;

export function isStandIn(double: number): boolean {
  const size = Math.abs(double);
  return size >= firstWhole || (size > 0 && size < 2 ** -900);
}

export class StandIns {
  readonly #byNumber = new Map<string, number>();
  readonly #numbers = new Map<number, Decimal>();
  readonly #outer: StandIns | undefined;

  /** An event's stand-ins extend those of its schema, so that both use the same one for the same number. */
  constructor(outer?: StandIns) {
    this.#outer = outer;
  }

  plain(value: Value): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (isList(value)) return value.map((item) => this.plain(item));
    if (!isFields(value)) return this.#double(value);
    const object: Record<string, unknown> = {};
    for (const [name, field] of value) {
      if (name === '__proto__') Object.defineProperty(object, name, { value: this.plain(field), enumerable: true });
      else object[name] = this.plain(field);
    }
    return object;
  }

  exact(double: number): Decimal {
    return this.#numbers.get(double) ?? this.#outer?.exact(double) ?? new Decimal(String(double));
  }

  #double(number: Decimal): number {
    const text = number.toString();
    if (text.length <= doubleDigits && !text.includes('e') && !text.includes('E')) return Number(text);
    const big = new Big(text);
    if (big.c.length <= doubleDigits && big.e >= leastExponent && big.e < doubleDigits) return Number(text);
    const key = big.toExponential();
    const outer = this.#outer ? this.#outer.#byNumber : undefined;
    const known = outer?.get(key) ?? this.#byNumber.get(key);
    if (known !== undefined) return known;
    const serial = (outer?.size ?? 0) + this.#byNumber.size + 1;
    const standIn = big.s * (big.e >= big.c.length - 1 ? firstWhole + serial : serial * fractionStep);
    this.#byNumber.set(key, standIn);
    this.#numbers.set(standIn, number);
    return standIn;
  }
}
