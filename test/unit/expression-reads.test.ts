// The fast path decodes only what `reads` lists, and copies the bytes of what `copies` names.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileExpression } from '../../lib/expressions/compile.ts';
import type { Expression } from '../../lib/expressions/expression.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { Decimal } from '../../lib/values/decimal.ts';
import { anyShape } from '../../lib/values/shape.ts';
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { compile, shown } from '../support/expressions.ts';

const name = fc.constantFrom('a', 'b', 'c');
const variables = ['event', 'row'].map((one) => ({ name: one, shape: anyShape }));

const scalar = fc.constantFrom<Value>(null, true, false, 'a', 'b', new Decimal('0'), new Decimal('1.50'));
const fields = (inner: fc.Arbitrary<Value>) =>
  fc.array(fc.tuple(name, inner), { minLength: 2, maxLength: 8 }).map((entries) => new Map(entries));
const value = (depth: number): fc.Arbitrary<Value> =>
  depth === 0 ? scalar : fc.oneof(scalar, fields(value(depth - 1)), fc.array(value(depth - 1), { maxLength: 2 }));

const path = fc
  .tuple(
    fc.constantFrom('event', 'row'),
    fc.array(fc.tuple(fc.constantFrom('.N', '.N', '.?N', '["N"]', '[?"N"]'), name), { maxLength: 3 }),
  )
  .map(([variable, steps]) => variable + steps.map(([form, field]) => form.replace('N', field)).join(''));

/** Some of these declare a variable that hides `row`. */
const forms = [
  ...[
    '#.a',
    '#.?b',
    '#[#]',
    '#[?#]',
    '#[0]',
    'has(#.a)',
    'has(#[#])',
    'size(#)',
    'type(#)',
    '# == #',
    '# in #',
    '# + #',
  ],
  ...['# || #', '!#', '# == # ? # : #', '[#, #]', '{"a": #, "b": #}', '{#: #}', '#.?a.orValue(#)', '#.?a.or(#)'],
  ...[
    '#.map(row, #)',
    '#.exists(x, x == #)',
    '#.transformMap(k, row, #)',
    'cel.bind(row, #, #)',
    '#.?c.optMap(row, #)',
  ],
];

const source = (depth: number): fc.Arbitrary<string> =>
  depth === 0
    ? path
    : fc
        .tuple(
          fc.constantFrom('#', '#', ...forms),
          fc.array(fc.oneof(path, source(depth - 1)), { minLength: 4, maxLength: 4 }),
        )
        .map(([form, parts]) => form.replace(/#/g, () => `(${parts.pop()})`));

/** Keeps the whole values at the paths, and only the types of the values on the way. */
function prune(whole: Value, paths: readonly (readonly string[])[]): Value {
  if (paths.length === 0) return null;
  if (paths.some((one) => one.length === 0)) return whole;
  if (isList(whole)) return [];
  if (!isFields(whole)) return typeof whole === 'string' ? '' : whole;
  const below = (key: string) => paths.filter(([first]) => first === key).map((one) => one.slice(1));
  return new Map([...whole].flatMap(([key, part]) => (below(key).length > 0 ? [[key, prune(part, below(key))]] : [])));
}

function compiled(text: string): Expression | undefined {
  try {
    return compileExpression('f', text, { variables });
  } catch (error) {
    if (error instanceof Misconfigured) return undefined;
    throw error;
  }
}

test('an expression gives the same on what it reads as on the whole, and a copy gives what its path leads to', () => {
  const seen = { results: 0, copies: 0 };
  const property = fc.property(source(2), fields(value(2)), fields(value(2)), (text, ...scope) => {
    const expression = compiled(text);
    if (!expression) return;
    const { reads, copies } = expression;
    const result = shown(expression.evaluate(scope));
    const pathsOf = (index: number) => reads.filter(({ variable }) => variable === index).map((one) => one.fields);
    expect(shown(expression.evaluate(scope.map((whole, i) => prune(whole, pathsOf(i)))))).toBe(result);
    if (!result.startsWith('fails')) seen.results++;

    const follow = (from: Value | undefined, key: string) => (isFields(from) ? from.get(key) : undefined);
    const copied = copies?.fields.reduce(follow, scope[copies.variable]) ?? null;
    if (copied === null) return;
    expect(result).toBe(shown(copied));
    seen.copies++;
  });
  fc.assert(property, { numRuns: 2500, seed: 1 });
  expect(seen.results).toBeGreaterThan(250);
  expect(seen.copies).toBeGreaterThan(25);
});

test.each([
  ['event.a.b', ['a.b'], 'a.b'],
  ['event.?a["b"]', ['a.b'], 'a.b'],
  ['event', [''], ''],
  ['has(event.a.b) && event.c > 1', ['a.b', 'c'], undefined],
  ['[event.a.b, event.a, event.a.c]', ['a'], undefined],
  ['event.a[0].b', ['a'], undefined],
  ['event.a[event.b]', ['b', 'a'], undefined],
  ['event.a.map(event, event.b)', ['a'], undefined],
  ['1 + 1', [], undefined],
])('%s reads no more than it needs', (text, paths, copied) => {
  const { reads, copies } = compile(text);
  expect([reads.map((one) => one.fields.join('.')), copies?.fields.join('.')]).toEqual([paths, copied]);
});

test('a value whose type still has to be checked is not a copy', () => {
  expect(compile('event.a', anyShape, 'text').copies).toBeUndefined();
});
