// The engine's fast path is held to the plain path, on generated specs and on events that are written in every way.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eventOrigin, inputOf, planOf } from '../support/event-plan.ts';

/** For a long run: RUNS=5000 SEED=1 npx vitest run --project unit --testTimeout 0 event-fast-path */
const seeded = { seed: Number(process.env.SEED ?? 15), numRuns: Number(process.env.RUNS ?? 150) };

const rarely = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 40 }, rare);
const of = fc.constantFrom;

// `Aa` and `BB` have the same hash in the scanner.
const names = ['a', 'b', 'ü', 'Aa', '__proto__'];
const space = of('', '', '', ' ', '\r\n\t');
const text = fc
  .array(
    rarely(
      of('x', ' ', 'ü', '𝒳', '\u2028', '\x7f', '{', ',', '\\"', '\\\\', '\\n', '\\/', '\\u00fc', '\\u0000', '\\u0022'),
      of('\\ud835\\udcb3', '\\ud835', '\\uDCB3', '\\u12', '\\x', '\t', '\ufeff'),
    ),
    { maxLength: 4 },
  )
  .map((parts) => `"${parts.join('')}"`);
const number = rarely(
  of('0', '-0', '7', '0.10', '-12.50', '0.30000000000000', '999999999999999', '12345678901234567890'),
  of(
    '1e3',
    '1E-2',
    '1e999999999',
    '01',
    '1.',
    '.5',
    '-',
    '+1',
    '9'.repeat(34),
    '9'.repeat(2000),
    '7.0000000000000000001',
  ),
);
const word = rarely(of('null', 'true', 'false'), of('nul', 'True', 'nulll', `${'['.repeat(31)}${']'.repeat(31)}`));
const padded = (inner) => fc.tuple(space, inner, space).map((parts) => parts.join(''));
const keys = rarely(fc.shuffledSubarray(names, { minLength: 3 }), fc.array(of(...names, 'BB', '\\u0061', '')));

function object(depth) {
  const values = fc.array(padded(value(depth - 1)), { minLength: 5, maxLength: 5 });
  const member = (name, json) => `"${name}":${json}`;
  return fc
    .tuple(keys, values, space)
    .map(([all, jsons, gap]) => `{${gap}${all.map((name, at) => member(name, jsons[at % 5])).join(`,${gap}`)}}`);
}

function value(depth) {
  if (depth === 0) return fc.oneof(text, number, word);
  const list = fc.array(padded(value(depth - 1)), { maxLength: 2 }).map((items) => `[${items.join(',')}]`);
  return fc.oneof(text, number, word, list, object(depth));
}

const damaged = fc
  .tuple(object(2), fc.nat(), of([], [0], [0xff], [0xc3], [0x2c], [0x22], [0x7d]))
  .map(([json, place, bytes]) => {
    const whole = Buffer.from(json);
    const at = place % (whole.length + 1);
    return Buffer.concat([whole.subarray(0, at), Buffer.from(bytes), whole.subarray(at + (place % 2))]);
  });
const event = fc.oneof({ arbitrary: padded(object(2)), weight: 6 }, damaged, value(1));

const access = of('.a', '.b', '["ü"]', '.Aa', '["__proto__"]');
const optionalPath = fc
  .array(of('.?a', '.?b', '[?"ü"]', '.?Aa'), { minLength: 1, maxLength: 2 })
  .map((all) => `event${all.join('')}`);
const path = fc.oneof(
  access.map((one) => `event${one}`),
  optionalPath,
  optionalPath,
  rarely(optionalPath, of('event', 'event.a.b')),
);
const computed = optionalPath.chain((one) =>
  of(`[${one}.orValue(1)]`, `${one}.hasValue()`, `{"k": ${one}.orValue("")}`, 'record.offset'),
);
const fields = fc.dictionary(of('x', 'y.p', 'y.q', 'z"\\ü'), fc.oneof(path, computed), { noNullPrototype: true });
const route = fc.record(
  {
    when: of('has(event.a)', 'true', 'event.?b.orValue(0) != 7', 'event.?Aa.?a.hasValue()'),
    key: of('has(event.b)', 'record.offset'),
    forEach: of('[1, 2]', '[event.?a.orValue(0)]'),
    output: of({ cloudEvents: 'Structured' }, { schema: { text: '{}' } }),
    fields,
  },
  { requiredKeys: [] },
);
const schemas = [{ type: 'object' }, { additionalProperties: { maximum: 7, multipleOf: 0.1, maxLength: 3 } }];
const spec = fc.record(
  {
    routing: of('First', 'All'),
    input: of(...schemas).map((schema) => ({ schema: { text: JSON.stringify(schema) } })),
    routes: fc
      .array(route, { minLength: 1, maxLength: 3 })
      .map((all) => all.map((one, at) => ({ name: `r${at}`, topic: `t${at}`, ...one }))),
  },
  { requiredKeys: ['routes'] },
);

test('the fast path gives the records and the refusals of the plain path', async () => {
  const seen = { events: 0, sentByFastPath: 0, refused: 0 };
  const property = fc.asyncProperty(spec, fc.array(event, { minLength: 30, maxLength: 30 }), async (one, events) => {
    const [fast, plain] = [await planOf(one), await planOf(one, { fastPath: false })];
    for (const value of events) {
      const result = fast.route(value);
      assert.deepEqual(result, plain.route(value));
      seen.events++;
      if (result.outcome === 'dead') seen.refused++;
      else if (fast.plan.read(inputOf(value), eventOrigin).event.scanned) seen.sentByFastPath++;
    }
  });
  await fc.assert(property, seeded);
  expect(seen.sentByFastPath / seen.events).toBeGreaterThan(0.1);
  expect(seen.refused / seen.events).toBeGreaterThan(0.1);
});

test('it decodes only the values that expressions compute with', async () => {
  const routes = [{ name: 'all', topic: 'out', when: 'event.a.kind == "x"', fields: { id: 'event.id' } }];
  const { plan } = await planOf({ routes });
  const { event } = plan.read(inputOf({ id: 'copied', a: { kind: 'x', other: 1 }, rest: [1] }), eventOrigin);
  expect(event.scope[0]).toEqual(new Map([['a', new Map([['kind', 'x']])]]));
});
