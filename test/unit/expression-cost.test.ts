import { expect, test } from 'vitest';
import { Decimal } from '../../lib/values/decimal.ts';
import type { Value } from '../../lib/values/value.ts';
import { compile, shown } from '../support/expressions.ts';

const line = (i: number) =>
  new Map<string, Value>([
    ['code', `C${i}`],
    ['count', new Decimal(String(i % 9))],
    ['price', new Decimal('1234.50')],
  ]);

/** As JSON, the lines and the text each take about 1 MiB. */
const event = new Map<string, Value>([
  ['lines', Array.from({ length: 25_000 }, (_, i) => line(i))],
  ['text', 'a'.repeat(1 << 20)],
  ['long', new Decimal(`${'7'.repeat(190)}.${'3'.repeat(190)}`)],
]);

const run = (source: string) => shown(compile(source).evaluate([event]));

/** Doubles a value 25 times. */
const doubled = (first: string, double: string, last = 'x') =>
  `cel.bind(x, ${first}, ${`cel.bind(x, ${double}, `.repeat(25)}${last}${')'.repeat(26)}`;

const everyPair = 'event.lines.exists(a, event.lines.exists(b, false))';

test.each([
  ['loops in loops', everyPair],
  ['loops on a side of || that does not decide', `${everyPair} || true`],
  ['loops on a side of && that does not decide', `${everyPair} && false`],
  ['loops in an exists that a later item decides', `[1, 2].exists(n, n == 2 || ${everyPair})`],
  ['a search of a list for each item', 'event.lines.all(l, l in event.lines)'],
  ['a search of a text for each item', 'event.lines.exists(l, event.text.contains(l.code))'],
  ['a search for a long text', 'event.text.lastIndexOf(event.text.substring(500000) + "b")'],
  ['a large pattern on a long text', 'event.text.matches("(a|b){900}c")'],
  ['a string that doubles', doubled('event.text', 'x + x', 'size(x)')],
  ['a list that doubles', doubled('event.lines', 'x + x', 'size(x)')],
  ['a result that holds itself twice', doubled('event.long', '[x, x]')],
  ['the formatting of such a result', doubled('event.long', '[x, x]', '"%s".format(x)')],
  ['the flattening of such a result', doubled('event.long', '[x, x]', 'size(x.flatten(40))')],
  ['a result that holds the event many times', 'event.lines.map(l, event.text)'],
  ['a replacement as long as the text', 'event.text.replace("a", event.text)'],
  ['a long separator', 'event.lines.map(l, l.code).join(event.text)'],
  ['a huge range', 'lists.range(size(event.text) * 1000)'],
  ['distinct maps', 'event.lines.distinct()'],
  ['long arithmetic', 'event.lines.all(l, event.long * event.long > 0)'],
])('the cost limit stops %s', (_what, source) => {
  expect(run(source)).toBe('fails: f, at line 1, column 1: it costs more than the limit of 2000000 steps');
});

test.each([
  ['sum(event.lines.map(l, l.count * l.price))', '123441358.50'],
  ['size(event.lines.map(l, l.code).distinct())', '25000'],
  ['event.lines.sortBy(l, l.code)[0].code', '"C0"'],
  ['event.lines.all(l, l.count < size(event.lines))', 'true'],
  ['event.text.contains("fraud") || event.text.matches("^(a+)+b")', 'false'],
])('one pass over a large event is within the limit, each time: %s', (source, result) => {
  const expression = compile(source);
  for (let i = 0; i < 2; i++) expect(shown(expression.evaluate([event]))).toBe(result);
});
