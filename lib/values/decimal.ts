// Exact numbers. big.js does the arithmetic, and the scale of each result is the one that Java's BigDecimal gives it.
import SharedBig, { type Big } from 'big.js';

/** The most digits on each side of the point, and the largest exponent. Every IEEE double is within it. */
export const maxDigits = 400;

/** The digits that a quotient keeps, as in IEEE decimal128. */
const quotientDigits = 34;

/** No two numbers of this many digits are the same double. */
const doubleDigits = 15;

export const roundingModes = ['HalfEven', 'HalfUp', 'HalfDown', 'Up', 'Down', 'Ceiling', 'Floor'] as const;
export type RoundingMode = (typeof roundingModes)[number];

// A constructor of our own, since the precision of division is a setting of the constructor.
const Exact = SharedBig();
Exact.RM = Exact.roundHalfEven;

const jsonNumber = /^-?(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
const shortPlainNumber = /^-?(?:0|[1-9]\d{0,99})(?:\.\d{1,100})?$/;

/** Says why the text cannot be a `Decimal`, as a sentence that does not quote it. */
export function numberProblem(text: string): string | undefined {
  if (shortPlainNumber.test(text)) return undefined;
  const [, whole, fraction = '', exponent = '0'] = jsonNumber.exec(text) ?? [];
  if (whole === undefined) return 'a number must be written as in JSON, such as -12.50';
  const shift = Number(exponent);
  if (Math.abs(shift) > maxDigits || exponent.length > maxDigits) {
    return `a number's exponent must be between -${maxDigits} and ${maxDigits}`;
  }
  if (whole.length + shift > maxDigits || fraction.length - shift > maxDigits) {
    return `a number may have at most ${maxDigits} digits on each side of its point`;
  }
  return undefined;
}

/** The smallest scale that holds the number. */
const leastScale = (value: Big): number => value.c.length - 1 - value.e;

const isZero = (value: Big): boolean => value.c[0] === 0;

const shifted = (value: Big, places: number): Big => value.times(`1e${places}`);

function rounded(value: Big, places: number, mode: RoundingMode): Big {
  switch (mode) {
    case 'HalfEven':
      return value.round(places, Exact.roundHalfEven);
    case 'HalfUp':
      return value.round(places, Exact.roundHalfUp);
    case 'HalfDown': {
      const isHalf = leastScale(value) === places + 1 && value.c.at(-1) === 5;
      return rounded(value, places, isHalf ? 'Down' : 'HalfUp');
    }
    case 'Up':
      return value.round(places, Exact.roundUp);
    case 'Down':
      return value.round(places, Exact.roundDown);
    case 'Ceiling':
      return rounded(value, places, value.s > 0 ? 'Up' : 'Down');
    case 'Floor':
      return rounded(value, places, value.s > 0 ? 'Down' : 'Up');
  }
}

/**
 * An exact number, which keeps the spelling that it was read with. A computed one has no exponent, and may be past the
 * limits, so check it with `numberProblem` before computing with it again.
 */
export class Decimal {
  readonly #text: string;
  // Most numbers are only copied, so each of these is worked out when it is first needed.
  #big: Big | undefined;
  #scale: number | undefined;
  #double: number | undefined;

  /** The text must be a JSON number within the limits on digits and exponent. */
  constructor(text: string) {
    this.#text = text;
  }

  /** The number `unscaled` × 10^-`scale`. */
  static fromUnscaled(unscaled: bigint, scale: number): Decimal {
    return Decimal.#computed(new Exact(`${unscaled}e${-scale}`), scale);
  }

  static #computed(value: Big, scale: number): Decimal {
    const result = new Decimal(value.toFixed(Math.max(scale, 0)));
    result.#big = value;
    result.#scale = Math.max(scale, -maxDigits);
    return result;
  }

  get #value(): Big {
    return (this.#big ??= new Exact(this.#text));
  }

  /** The number of digits after the point. It is 2 for `1.50`, and -3 for `1e3`. */
  get scale(): number {
    if (this.#scale === undefined) {
      const [, , fraction = '', exponent = '0'] = jsonNumber.exec(this.#text) ?? [];
      this.#scale = fraction.length - Number(exponent);
    }
    return this.#scale;
  }

  /** The number is `unscaled` × 10^-`scale`. */
  get unscaled(): bigint {
    return BigInt(shifted(this.#value, this.scale).toFixed());
  }

  /** The digits that it takes to write the number without an exponent. The work of arithmetic grows with it. */
  get width(): number {
    return Math.max(this.#value.e + 1, 1) + Math.max(this.scale, 0);
  }

  get isZero(): boolean {
    return isZero(this.#value);
  }

  /** Returns undefined if the number has a fraction. `2.00` has none. */
  toBigInt(): bigint | undefined {
    return leastScale(this.#value) > 0 ? undefined : BigInt(this.#value.toFixed());
  }

  /** The nearest double. */
  toNumber(): number {
    return (this.#double ??= Number(this.#text));
  }

  toString(): string {
    return this.#text;
  }

  /** Returns -1, 0 or 1. The scale does not count, so `1.0` equals `1`. */
  compare(other: Decimal): number {
    // Rounding to a double never swaps two numbers, so only a tie needs a closer look.
    const mine = this.toNumber();
    const theirs = other.toNumber();
    if (mine !== theirs) return mine < theirs ? -1 : 1;
    return this.#isShort() && other.#isShort() ? 0 : this.#value.cmp(other.#value);
  }

  #isShort(): boolean {
    return this.#text.length <= doubleDigits && !this.#text.includes('e') && !this.#text.includes('E');
  }

  negated(): Decimal {
    return Decimal.#computed(this.#value.neg(), this.scale);
  }

  abs(): Decimal {
    return Decimal.#computed(this.#value.abs(), this.scale);
  }

  plus(other: Decimal): Decimal {
    return Decimal.#computed(this.#value.plus(other.#value), Math.max(this.scale, other.scale));
  }

  minus(other: Decimal): Decimal {
    return Decimal.#computed(this.#value.minus(other.#value), Math.max(this.scale, other.scale));
  }

  times(other: Decimal): Decimal {
    return Decimal.#computed(this.#value.times(other.#value), this.scale + other.scale);
  }

  /** Keeps 34 digits, and rounds half to even. The divisor must not be zero. */
  dividedBy(divisor: Decimal): Decimal {
    const [a, b] = [this.#value, divisor.#value];
    const preferred = this.scale - divisor.scale;
    if (isZero(a)) return Decimal.#computed(a, preferred);

    // big.js counts places, not digits, so divide two numbers that each have one digit before the point.
    const [top, bottom] = [shifted(a, -a.e), shifted(b, -b.e)];
    Exact.DP = top.abs().lt(bottom.abs()) ? quotientDigits : quotientDigits - 1;
    const quotient = shifted(top.div(bottom), a.e - b.e);
    const fullScale = quotientDigits - 1 - quotient.e;
    if (!quotient.times(b).eq(a)) return Decimal.#computed(quotient, fullScale);
    return Decimal.#computed(quotient, Math.min(Math.max(preferred, leastScale(quotient)), fullScale));
  }

  /** Has the sign of this number. The divisor must not be zero. */
  remainder(divisor: Decimal): Decimal {
    const remainder = this.#value.mod(divisor.#value);
    const multiple = this.#value.minus(remainder);
    if (isZero(multiple)) return Decimal.#computed(remainder, this.scale);
    const quotient = multiple.div(divisor.#value);
    return Decimal.#computed(remainder, Math.max(this.scale, leastScale(quotient) + divisor.scale));
  }

  /** The result has exactly this scale, which must be within `maxDigits` of zero. */
  round(places: number, mode: RoundingMode): Decimal {
    return Decimal.#computed(rounded(this.#value, places, mode), places);
  }
}
