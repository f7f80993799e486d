// Arithmetic. Two ints give an int, as in CEL. An int and a decimal give a decimal.
import { Decimal, maxDigits, numberProblem, roundingModes, type RoundingMode } from '../../values/decimal.ts';
import { order } from '../runtime/comparison.ts';
import { spend } from '../runtime/cost.ts';
import { asDecimal, isInt, kindName, Problem, type Datum, type Items } from '../runtime/datum.ts';
import type { Type } from '../runtime/types.ts';
import { decimal, dyn, func, int, list, method, parsed, whole, type Overload } from './overload.ts';

const overflow = new Problem('the result does not fit in an int; use decimal() for larger numbers');
const byZero = new Problem('the divisor is zero');

export const checkedInt = (value: bigint): bigint | Problem => (isInt(value) ? value : overflow);

function checkedDecimal(value: Decimal): Decimal | Problem {
  const problem = numberProblem(value.toString());
  return problem ? new Problem(problem) : value;
}

/** Pays for long arithmetic, which takes this many steps on single digits. */
const spendOnDigits = (steps: number): void => spend(8 + steps / 8);

function add(a: Decimal, b: Decimal, subtract = false): Decimal | Problem {
  spendOnDigits(4 * (a.width + b.width));
  return checkedDecimal(subtract ? a.minus(b) : a.plus(b));
}

function multiply(a: Decimal, b: Decimal): Decimal | Problem {
  spendOnDigits((a.width + 4) * (b.width + 4));
  return checkedDecimal(a.times(b));
}

function divide(a: Decimal, b: Decimal): Decimal | Problem {
  spendOnDigits(200 * (b.width + 4) + 8 * a.width);
  return b.isZero ? byZero : checkedDecimal(a.dividedBy(b));
}

function remainder(a: Decimal, b: Decimal): Decimal | Problem {
  spendOnDigits(12 * (a.width + b.width) * (b.width + 4));
  return b.isZero ? byZero : checkedDecimal(a.remainder(b));
}

function round(value: Decimal, places = 0, mode: RoundingMode = 'HalfEven'): Decimal | Problem {
  if (Math.abs(places) > maxDigits) return new Problem(`round() takes between -${maxDigits} and ${maxDigits} places`);
  spendOnDigits(4 * (value.width + Math.abs(places)));
  return checkedDecimal(value.round(places, mode));
}

function withSign(value: Decimal, change: 'negated' | 'abs'): Decimal {
  spendOnDigits(4 * value.width);
  return value[change]();
}

const roundingMode = parsed(
  (text) =>
    roundingModes.find((mode) => mode === text) ?? new Problem(`the mode must be one of ${roundingModes.join(', ')}`),
);

const notNumber = (name: string, item: Datum): Problem =>
  new Problem(`${name}() needs numbers, and was given ${kindName(item)}`);

function sum(items: Items): Decimal | Problem {
  let total: Decimal | Problem = new Decimal('0');
  for (const item of items) {
    const number = asDecimal(item);
    total = number ? add(total, number) : notNumber('sum', item);
    if (total instanceof Problem) break;
  }
  return total;
}

function extremes(name: string, sign: 1 | -1): Overload[] {
  const extreme = (items: Items): Datum | Problem => {
    spend(2 * items.length);
    let best: Datum | undefined;
    for (const item of items) {
      if (!asDecimal(item)) return notNumber(name, item);
      if (best === undefined || (order(item, best) ?? 0) * sign > 0) best = item;
    }
    return best ?? new Problem(`${name}() needs at least one number`);
  };
  const arities = [1, 2, 3, 4, 5, 6, 7, 8].map((count) => Array.from({ length: count }, () => dyn));
  return [
    func(name, [list], 'number', extreme),
    ...arities.map((parameters) => func(name, parameters, 'number', (...items) => extreme(items))),
  ];
}

const arithmeticType = (...types: Type[]): Type => ({
  type: types.every(({ type }) => type === 'int') ? 'int' : 'number',
});

const operator = (
  name: string,
  onInts: (a: bigint, b: bigint) => bigint | Problem,
  onDecimals: (a: Decimal, b: Decimal) => Decimal | Problem,
): Overload[] => [func(name, [int, int], 'int', onInts), func(name, [decimal, decimal], arithmeticType, onDecimals)];

export const numberFunctions: Overload[] = [
  ...operator('+', (a, b) => checkedInt(a + b), add),
  ...operator(
    '-',
    (a, b) => checkedInt(a - b),
    (a, b) => add(a, b, true),
  ),
  ...operator('*', (a, b) => checkedInt(a * b), multiply),
  ...operator('/', (a, b) => (b === 0n ? byZero : checkedInt(a / b)), divide),
  ...operator('%', (a, b) => (b === 0n ? byZero : a % b), remainder),
  func('-', [int], 'int', (a) => checkedInt(-a)),
  func('-', [decimal], arithmeticType, (a) => withSign(a, 'negated')),

  func('round', [decimal], 'number', round),
  func('round', [decimal, whole], 'number', round),
  func('round', [decimal, whole, roundingMode], 'number', round),
  func('sum', [list], 'number', sum),
  method('sum', [list], 'number', sum),

  func('math.abs', [int], 'int', (a) => checkedInt(a < 0n ? -a : a)),
  func('math.abs', [decimal], arithmeticType, (a) => withSign(a, 'abs')),
  func('math.sign', [decimal], 'int', (a) => BigInt(a.compare(new Decimal('0')))),
  func('math.ceil', [decimal], 'number', (a) => round(a, 0, 'Ceiling')),
  func('math.floor', [decimal], 'number', (a) => round(a, 0, 'Floor')),
  func('math.trunc', [decimal], 'number', (a) => round(a, 0, 'Down')),
  func('math.round', [decimal], 'number', (a) => round(a, 0, 'HalfUp')),
  ...extremes('math.greatest', 1),
  ...extremes('math.least', -1),
];
