import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Decimal, numberProblem, roundingModes } from '../../lib/values/decimal.ts';
import { compile, evaluate, shown } from '../support/expressions.ts';
import { startJavaPeer } from '../support/java-peer.ts';

/** Few different digits make ties, carries and exact quotients common. */
const digits = (maxLength: number) =>
  fc
    .constantFrom('0123456789', '05', '09', '0125')
    .chain((some) => fc.string({ unit: fc.constantFrom(...some), minLength: 1, maxLength, size: 'max' }));

const numbers = (length: number) =>
  fc
    .tuple(
      fc.constantFrom('', '-'),
      digits(length).map((whole) => whole.replace(/^0+(?=.)/, '')),
      fc.option(digits(length), { freq: 3 }),
      fc.oneof(
        { arbitrary: fc.constant(null), weight: 3 },
        { arbitrary: fc.integer({ min: -30, max: 30 }), weight: 1 },
      ),
    )
    .map(
      ([sign, whole, part, exponent]) => `${sign}${whole}${part ? `.${part}` : ''}${exponent ? `e${exponent}` : ''}`,
    );

const number = fc.oneof(numbers(1), numbers(3), numbers(9), numbers(40));

const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ operator: fc.constantFrom('+', '-', '*', '/', '%', 'compare'), operand: number }),
  },
  {
    weight: 1,
    arbitrary: fc.record({
      operator: fc.constantFrom(...roundingModes),
      operand: fc.integer({ min: -3, max: 5 }).map(String),
    }),
  },
);

function applied(source: string, operator: string, operand: string): string {
  if (operator.length === 1) return `(${source} ${operator} ${operand})`;
  if (operator !== 'compare') return `round(${source}, ${operand}, "${operator}")`;
  return `decimal(cel.bind(x, ${source}, x == ${operand} ? 0 : x < ${operand} ? -1 : 1))`;
}

test("arithmetic, comparison and rounding give BigDecimal's digits and scale", async () => {
  const java = await startJavaPeer('DecimalPeer');
  onTestFinished(java.stop);
  const chains = fc.record({ first: number, steps: fc.array(step, { minLength: 1, maxLength: 3 }) });
  // These differ by less than a double can tell, or not at all.
  const neighbours = fc.tuple(numbers(12), digits(12)).map(([first, more]) => ({
    first,
    steps: [{ operator: 'compare', operand: first.replace(/(\.\d+)?(?=e|$)/, (part) => (part || '.') + more) }],
  }));
  const cases = [
    ...fc.sample(chains, { numRuns: 5000, seed: 1 }),
    ...fc.sample(neighbours, { numRuns: 1000, seed: 1 }),
  ];
  const expected = await java.call<(string | null)[]>('compute', { cases });

  const differences = cases.flatMap(({ first, steps }, i) => {
    const source = steps.reduce((left, { operator }, n) => applied(left, operator, `event[${n + 1}]`), 'event[0]');
    const event = [first, ...steps.map(({ operand }) => operand)].map((text) => new Decimal(text));
    const ours = shown(compile(source).evaluate([event]));
    const agrees = expected[i] === null ? ours.endsWith('the divisor is zero') : ours === expected[i];
    return agrees ? [] : [`${source} of ${event.join(', ')} is ${ours}, not ${expected[i]}`];
  });
  expect(differences.slice(0, 5)).toEqual([]);
});

test.each([
  ['-12.50', -1250n, 2],
  ['1e3', 1n, -3],
  ['1.50E-3', 150n, 5],
  ['-0.0', 0n, 1],
  ['12345678901234567890123', 12345678901234567890123n, 0],
])('%s keeps its spelling, and has an unscaled value and a scale', (text, unscaled, scale) => {
  const decimal = new Decimal(text);
  expect([decimal.unscaled, decimal.scale, decimal.toString()]).toEqual([unscaled, scale, text]);
  expect(Decimal.fromUnscaled(unscaled, scale).compare(decimal)).toBe(0);
});

test('numbers too small or too large for a double still compare exactly', () => {
  expect(evaluate('[event[0] > 0, event[1] < event[2]]', '[1e-400, 1e398, 1e399]')).toBe('[true, true]');
});

test('every double is within the limits, and what is past them is named', () => {
  const within = [Number.MAX_VALUE, Number.MIN_VALUE, 2.2250738585072014e-308, `${'9'.repeat(400)}.${'9'.repeat(400)}`];
  for (const one of within) expect(numberProblem(String(one))).toBeUndefined();
  for (const one of ['1e999999999', '0e-401']) expect(numberProblem(one)).toMatch(/exponent must be between -400 and/);
  for (const one of ['9'.repeat(401), '1e400', '0.1e-400']) expect(numberProblem(one)).toMatch(/at most 400 digits/);
  for (const one of ['', '01', '1.', '+1', 'NaN']) expect(numberProblem(one)).toMatch(/as in JSON/);
});

test.each(['event * event', '1 / event / event', 'round(event, 401)', 'decimal(string(event) + "0")'])(
  'a result past the limits fails: %s',
  (source) => expect(evaluate(source, '1e300')).toMatch(/^fails: .*400/),
);
