import { readFileSync } from 'node:fs';
import { describe, expect, test, vi, onTestFinished } from 'vitest';
import { compileExpression } from '../../lib/expressions/compile.ts';
import { macros } from '../../lib/expressions/compiler/macros.ts';
import { functionTable } from '../../lib/expressions/functions/table.ts';
import { anyShape, type Shape } from '../../lib/values/shape.ts';
import { compile, evaluate, pseudonymKey, shown } from '../support/expressions.ts';

describe('the reference', () => {
  const page = readFileSync(new URL('../../docs/expressions.md', import.meta.url), 'utf8');
  const event = /```json\n(.*?)```/s.exec(page)![1]!;
  const examples = [...page.matchAll(/^\| Expression .*\n.*\n((?:\|.*\n)+)/gm)]
    .flatMap(([, rows]) => rows!.trim().split('\n'))
    .map((row) => /^\| `(.+?)` +\| `?(.+?)`? +\|$/.exec(row)!.slice(1) as [string, string]);

  test.each(examples)('%s gives %s', (source, result) => {
    const ours = evaluate(source, event);
    expect(ours.replace(/^fails: .*/, 'Fails').replace(/^nothing$/, 'Left out')).toBe(result);
  });

  test('has an example of every function', () => {
    const names = [...functionTable(pseudonymKey).keys(), ...macros.map(({ name }) => name)];
    const lacking = names.filter((name) => /^\w/.test(name) && !examples.some(([one]) => one.includes(`${name}(`)));
    // These two only let CEL that was written for another system compile.
    expect(lacking).toEqual(['double', 'dyn']);
  });
});

const object = (fields: Record<string, Shape>): Shape => ({ type: 'object', fields: new Map(Object.entries(fields)) });
const text: Shape = { type: 'string' };
const claim = object({
  id: text,
  amount: { type: 'number' },
  holder: object({ email: text }),
  lines: { type: 'list', items: object({ code: text }) },
  tags: { type: 'object', fields: new Map(), others: text },
});

describe('a mistake in the spec', () => {
  test.each([
    ['evnt.id', 1, 'there is no variable evnt; did you mean event?'],
    ['event.amuont', 7, 'there is no field amuont; did you mean amount?'],
    ['has(event.holder.emial)', 18, 'there is no field emial; did you mean email?'],
    ['event.?holder.emial', 15, 'did you mean email?'],
    ['event["Amount"]', 7, 'did you mean amount?'],
    ['event.lines[0].cod', 16, 'did you mean code?'],
    ['event.lines.exists(l, l.cod == "A")', 25, 'did you mean code?'],
    ['event.lines.filter(l, true).all(i, l, has(l.cod))', 45, 'did you mean code?'],
    ['event.lines.map(l, {"name": l.code})[0].nam', 41, 'did you mean name?'],
    ['cel.bind(h, event.holder, h.emial)', 29, 'did you mean email?'],
    ['event.?holder.optMap(h, h.emial)', 27, 'did you mean email?'],
    ['event.lines.map(line, lin)', 23, 'did you mean line?'],
    ['event.id.startswith("A")', 10, 'there is no function startswith; did you mean startsWith?'],
    ['math.abss(1)', 6, 'did you mean math.abs?'],
    ['event.id.size', 10, 'only a map has fields, and this is string'],
    ['event.amount == "1"', 1, 'decimal is never equal to string'],
    ['event.?id != null', 1, 'an optional is never null; use has()'],
    ['event.tags.any > 1', 1, '> cannot compare string with int'],
    ['event.id + event.amount', 1, 'string + decimal is not defined; there is int + int,'],
    ['event.id && true', 7, 'this must give true or false, and gives string'],
    ['event.id.orValue("")', 7, 'this must be an optional'],
    ['event.lines.map(l)', 13, 'write list.map(x, result) or'],
    ['has(event)', 5, 'has() takes a field'],
    ['event.id = "A"', 10, 'write == to compare'],
    ['true and false', 6, 'write && for and'],
    ['event.id == “A”', 13, 'write straight quotes'],
    ['1 +', 4, 'it ends too soon'],
    [' ', 1, 'it is empty'],
    ['1u', 1, 'there are no unsigned ints'],
    ['12345678901234567890', 1, 'write decimal("12345678901234567890")'],
    ['1e-999999999', 1, 'exponent must be between'],
    ['event.id.matches("(?=a)")', 18, 'error parsing regexp'],
    ['event.id.matches(event.id)', 24, 'must be written out in quotes'],
    ['round(event.amount, 2, "Half")', 24, 'the mode must be one of HalfEven,'],
    ['duration("1d")', 10, 'the units are h, m, s'],
    ['formatDate(event.id, "CCYY", "Mars/Base")', 30, 'the time zone must be'],
    ['formatDate(event.id, "HHMMSS")', 22, 'MM is the month'],
    ['formatDate(event.id, "CCYY-mm-DD")', 22, 'MM is the month'],
    ['formatDate(event.id, "DD MMM CCYY")', 22, "put other letters in 'quotes'"],
    ['parseDate(event.id, "YYMMDD")', 21, 'YY does not tell the century'],
  ])('%s is refused at column %i: %s', (source, column, why) => {
    expect(() => compile(source, claim)).toThrow(`f, at line 1, column ${column}: `);
    expect(() => compile(source, claim)).toThrow(why);
  });

  test('stalls the resource, and gives the line', () => {
    expect(() => compile('true &&\r\n  event.idd == ""', claim)).toThrow(
      expect.objectContaining({ reason: 'InvalidExpression', message: expect.stringContaining('line 2, column 9') }),
    );
  });

  test('pseudonym needs a key', () => {
    expect(() => compileExpression('f', 'pseudonym("a")', { variables: [] })).toThrow('set spec.pseudonymKey');
  });

  test.each([
    ['nesting', `${'('.repeat(100)}1${')'.repeat(100)}`],
    ['negations', `${'!'.repeat(60_000)}true`],
    ['parts', `1${' + 1'.repeat(2000)}`],
    ['characters', `"${'a'.repeat(70_000)}"`],
    ['constant work', 'lists.range(999999999)'],
  ])('too much of %s is refused', (_what, source) => {
    expect(() => compile(source)).toThrow(expect.objectContaining({ reason: 'InvalidExpression' }));
  });
});

describe('the type of a result', () => {
  test.each([
    ['event.id', 'bool', 'it must give true or false, and gives string'],
    ['event.holder', 'list', 'it must give a list, and gives map'],
    ['event.?lines', 'text', 'it must give a string, a number or a bool, and gives list'],
  ] as const)('%s is no %s, in the spec if the schema tells, or else on the event', (source, expected, why) => {
    expect(() => compile(source, claim, expected)).toThrow(why);
    const event = '{"id": "A", "holder": {}, "lines": []}';
    expect(evaluate(source, event, expected)).toBe(`fails: f, at line 1, column 1: ${why}`);
  });

  test('text may be any scalar or nothing, and a condition or a list may not be null or nothing', () => {
    const results = ['"a"', '1', 'true', 'null', 'event.?a', 'timestamp(0)'].map((one) => evaluate(one, '{}', 'text'));
    expect(results).toEqual(['"a"', '1', 'true', 'null', 'nothing', '"1970-01-01T00:00:00Z"']);
    expect(evaluate('event.a', '{"a": null}', 'bool')).toMatch(/gives null$/);
    expect(evaluate('event.?a', '{}', 'list')).toMatch(/gives an empty optional$/);
  });

  test('is known for what is built from the schema', () => {
    const { shape } = compile('event.lines.map(l, {"code": l.?code, "size": size(l.code)})', claim);
    expect(shape).toEqual({ type: 'list', items: object({ code: text, size: { type: 'number' } }) });
  });

  test('may refer to itself', () => {
    const fields = new Map<string, Shape>([['name', text]]);
    const tree: Shape = { type: 'object', fields };
    fields.set('children', { type: 'list', items: tree });
    expect(compile('event.children + event.children[0].children', tree).shape).toEqual(fields.get('children'));
    expect(() => compile('event.children[0].children[0].nam', tree)).toThrow('did you mean name?');
  });
});

describe('on an event', () => {
  test.each([
    'event.absent',
    'event.secret.field',
    'event.map[event.secret + "!"]',
    'event.list[event.number]',
    'event.secret + event.number',
    'event.secret < event.number',
    'event.number / 0',
    'int(event.secret)',
    'int(event.number)',
    'timestamp(event.secret)',
    'timestamp(0).getHours(event.secret)',
    'duration(event.secret)',
    'parseDate(event.secret, "CCYYMMDD")',
    'formatDate(timestamp(0), event.secret)',
    'round(1.5, 0, event.secret)',
    '("%" + event.secret.substring(1)).format([])',
    '{event.secret: 1, event.secret: 2}',
    'sum([event.secret])',
    'event.map.all(key, key)',
  ])('the failure of %s gives the place and none of the values', (source) => {
    const result = evaluate(source, '{"secret": "hunter2", "number": 4711.5, "map": {"hunter2": 1}, "list": []}');
    expect(result).toMatch(/^fails: f, at line 1, column \d+: /);
    expect(result).not.toMatch(/unter|4711|could not be evaluated/);
  });

  test('no name of a field is special', () => {
    const event = '{"constructor": 1, "__proto__": 2}';
    expect(evaluate('event.transformMap(k, v, v)', event)).toBe(event);
    expect(evaluate('{"constructor": event.constructor, "__proto__": event.__proto__}', event)).toBe(event);
    expect(evaluate('has(event.toString)', event)).toBe('false');
  });

  test.each([
    ['["a", "b", "c"][event]', '"c"'],
    ['"😀😀ab".substring(event)', '"ab"'],
    ['"a😀a😀a".indexOf("a", event + 1)', '4'],
    ['mask("😀😀😀", event)', '"*😀😀"'],
    ['["\\uffff" < "😀", "a😀".reverse()]', '[true, "😀a"]'],
    ['["abc".replace("", "-"), "abc".replace("", "-", event)]', '["-a-b-c-", "-a-bc"]'],
    ['[0.10000000000000000001, -007.50, 1e3, 1e3 + 0]', '[0.10000000000000000001, -7.50, 1e3, 1000]'],
    ['[[1, 2], [3]].map(x, x.map(x, x * event))', '[[2.0, 4.0], [6.0]]'],
    ['timestamp(-0.5)', '"1969-12-31T23:59:59.5Z"'],
    ['parseDate("00500101", "CCYYMMDD")', '"0050-01-01T00:00:00Z"'],
    ['parseDate("2024-10-27 02:30", "CCYY-MM-DD HH:mm", "Europe/Berlin")', '"2024-10-27T00:30:00Z"'],
    ['parseDate("2024-01-01T00:00:00.12-05:30", "yyyy-MM-ddTHH:mm:ss.SSXXX")', '"2024-01-01T05:30:00.12Z"'],
    ['[parseDate(null, "CCYY"), formatDate(null, "CCYY")]', '[null, null]'],
  ])('%s gives %s', (source, result) => expect(evaluate(source, '2.0')).toBe(result));

  test.each([
    ['"19000229"', 'CCYYMMDD', 'there is no such day'],
    ['"20241301"', 'CCYYMMDD', 'there is no such day'],
    ['0', 'CCYYMMDD', 'does not fit'],
    ['"00000101"', 'CCYYMMDD', 'within the years 1 to 9999'],
    ['"2023366"', 'CCYYDDD', 'there is no such day'],
    ['"2023000"', 'CCYYDDD', 'there is no such day'],
    ['"240000"', 'HHmmss', 'there is no such time of day'],
    ['"2024011"', 'CCYYMMDD', 'does not fit'],
    ['"202401011"', 'CCYYMMDD', 'does not fit'],
    ['"1.1.2024"', 'DD.MM.CCYY', 'does not fit'],
    ['20240101.5', 'CCYYMMDD', 'does not fit'],
  ])('%s is no date of the form %s', (event, pattern, why) => {
    expect(evaluate(`parseDate(event, "${pattern}")`, event)).toContain(why);
  });

  test("the host's time zone changes nothing", () => {
    vi.stubEnv('TZ', 'Pacific/Chatham');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(new Date(0).getTimezoneOffset()).not.toBe(0);
    const source = '[timestamp(event).getHours(), formatDate(event, "DD HH:mm", "+01:00"), parseDate("2024", "CCYY")]';
    expect(evaluate(source, '"2024-09-29T02:50:00Z"')).toBe('[2, "29 03:50", "2024-01-01T00:00:00Z"]');
  });

  test('two different strings never share a pseudonym through a replaced character', () => {
    expect(shown(compile('pseudonym(event)', anyShape).evaluate(['\ud800']))).toMatch(/half of a surrogate pair$/);
  });
});
