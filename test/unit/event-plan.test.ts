import { createHmac } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { planHistory } from '../../workloads/plan/history.ts';
import { maxRecordsPerEvent } from '../../workloads/plan/route.ts';
import { RouteCounts } from '../../workloads/processor/route-counts.ts';
import { replayDeadLetter, routeBatch } from '../../workloads/processor/routing.ts';
import { deadLetterRecord, readDeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { eventOrigin, inputOf, planOf } from '../support/event-plan.ts';

const oneRoute = (route = {}, spec = {}) => ({ routes: [{ name: 'all', topic: 'out', ...route }], ...spec });
const recordOf = async (route, ...input) => (await planOf(oneRoute(route))).route(...input).records[0];
const valueOf = async (route, event) => (await recordOf(route, event)).value;
const withSchema = (properties) => ({ input: { schema: { text: JSON.stringify({ type: 'object', properties }) } } });
const pseudonymKey = { secretKeyRef: { name: 'claims', key: 'pseudonym' } };

describe('a record', () => {
  test('is the whole event by default, with its order and the spelling of its numbers', async () => {
    const event = '{"z":0.10,"2":12345678901234567890,"__proto__":{"a":1E+2},"1":[-0.0,null]}';
    expect(await valueOf({}, ` ${event.replaceAll(',', ', ')}\r\n`)).toBe(event);
  });

  test('has its fields in alphabetical order, nested by dots, with nulls but without empty optionals', async () => {
    const fields = { z: '"text"', 'a.y': 'event.none', 'a.x': 'event.n', m: 'event.?none', 'a-b': 'event.n * 2' };
    expect(await valueOf({ fields }, '{"n":1.50,"none":null}')).toBe('{"a":{"x":1.50,"y":null},"a-b":3.00,"z":"text"}');
  });

  test('keeps the order of the event under set and omit, which reaches into lists', async () => {
    const route = {
      set: { b: 'event.secret.size()', 'new.z': '1', 'new.a': '2', gone: 'event.?nothing' },
      omit: ['secret', 'lines.note', 'not.there'],
    };
    const event = { c: 1, b: 2, secret: 'abc', gone: 1, lines: [{ note: 'x', code: 'A' }, 7, [{ note: 'y' }]] };
    expect(await valueOf(route, event)).toBe('{"c":1,"b":3,"lines":[{"code":"A"},7,[{}]],"new":{"a":2,"z":1}}');
  });

  test('gains no object only to hold a field that is left out', async () => {
    const names = { 'a.x': 'event.?none', 'b.x': 'event.?none', 'c.x': 'event.?none' };
    expect(await valueOf({ set: names }, { a: null, b: { x: 1 } })).toBe('{"a":null,"b":{}}');
    expect(await valueOf({ fields: names }, {})).toBe('{}');
  });

  test('is not made if set would have to replace a value by an object', async () => {
    const { route } = await planOf(oneRoute({ set: { 'a.b': '1' } }));
    expect(route({ a: 'text' })).toMatchObject({
      reason: 'ExpressionFailed',
      message: expect.stringContaining('event.a is not an object'),
    });
  });

  test("has the route's key, else the spec's, else the input's", async () => {
    const routes = [
      { name: 'own', topic: 'a', key: 'event.n' },
      { name: 'other', topic: 'b' },
    ];
    const keys = async (spec) =>
      (await planOf({ routing: 'All', routes, ...spec }))
        .route('{"n":1.0,"p":"P1"}', 'in')
        .records.map(({ key }) => key);
    expect(await keys({ key: 'event.p' })).toEqual(['1.0', 'P1']);
    expect(await keys({ key: 'event.?none' })).toEqual(['1.0', null]);
    expect(await keys({})).toEqual(['1.0', 'in']);
  });

  test("has its route's headers, and of the input's only those of the trace", async () => {
    const headers = { z: 'record.headers["mq.userId"]', none: 'null', absent: 'event.?x', tracestate: '"own"' };
    const given = { traceparent: 'p', tracestate: 's', 'mq.userId': 'app', other: 'secret' };
    expect((await recordOf({ headers }, {}, null, given)).headers).toEqual([
      ['traceparent', 'p'],
      ['none', null],
      ['tracestate', 'own'],
      ['z', 'app'],
    ]);
  });

  test('can tell where its event came from', async () => {
    const { value } = await recordOf({ fields: { from: 'record' } }, {}, 'k', { h: 'v' });
    expect(JSON.parse(value).from).toEqual({ ...eventOrigin, key: 'k', headers: { h: 'v' } });
  });

  test('is not made from a key that is not text, unless it is only passed on', async () => {
    const key = Buffer.from([0, 0xff]);
    expect((await planOf(oneRoute({ fields: { k: 'record.key' } }))).route({}, key).reason).toBe('ExpressionFailed');
    const { plan } = await planOf(oneRoute());
    expect(plan.read(inputOf({}, key), eventOrigin).event.key).toEqual(key);
  });

  test("has pseudonyms under the Secret's exact bytes", async () => {
    const key = Buffer.alloc(32, 0xfe);
    const { route } = await planOf(oneRoute({ key: 'pseudonym(event.id)' }, { pseudonymKey }), { secrets: () => key });
    expect(route({ id: 'Zoë' }).records[0].key).toBe(createHmac('sha256', key).update('Zoë').digest('hex'));
  });

  test('has a CloudEvent id of its own, which a replay repeats', async () => {
    const each = { topic: 'out', forEach: 'event.lines', fields: { at: 'record.timestamp' } };
    const routes = [
      { name: 'a', ...each },
      { name: 'b', ...each, eventType: 'claim.line' },
    ];
    const { route, routing } = await planOf({ routing: 'All', routes, output: { cloudEvents: 'Structured' } });
    const { records } = route({ lines: [1, 1] });
    const events = records.map(({ value }) => JSON.parse(value));
    expect(new Set(events.map(({ id }) => id)).size).toBe(4);
    expect(events.map(({ type }) => type)).toEqual(['dev.lifeline.a', 'dev.lifeline.a', 'claim.line', 'claim.line']);

    const stored = deadLetterRecord(inputOf({ lines: [1, 1] }), routing.plan.noRoute, eventOrigin, routing.to);
    const replayed = replayDeadLetter(readDeadLetter(stored), routing);
    expect(replayed.records.map(({ value }) => String(value))).toEqual(records.map(({ value }) => value));
  });
});

describe('routing', () => {
  const routes = [
    { name: 'large', when: 'event.n > 10', topic: 'large' },
    { name: 'trials', when: 'event.n == 99 || event.n == 1', drop: true },
    { name: 'lines', when: 'event.n > 0', forEach: 'event.lines', topic: 'lines', fields: { code: 'item.code' } },
  ];
  const lines = [{ code: 'A' }, { code: 'B' }];

  test.each([
    ['First', { n: 20, lines }, ['large'], { large: 1 }],
    ['All', { n: 20, lines }, ['large', 'lines', 'lines'], { large: 1, lines: 2 }],
    ['All', { n: 99, lines }, ['large'], { large: 1, trials: 1 }],
    ['First', { n: 1, lines }, [], { trials: 1 }],
  ])('%s sends %j to %j', async (routing, event, topics, counts) => {
    const sent = (await planOf({ routing, routes })).route(event);
    expect(sent.records.map(({ topic }) => topic)).toEqual(topics);
    expect(Object.fromEntries(sent.routes.map(({ name, count }) => [name, count]))).toEqual(counts);
  });

  test("sends an input partition's records without a key to one partition, whatever their transaction", async () => {
    const { routing } = await planOf(oneRoute());
    const input = { offset: 0, timestamp: 0, unpack: () => inputOf({}) };
    const hashOf = (partition) => routeBatch([input], { topic: 'raw', partition }, routing).records[0].keyHash;
    expect([0, 4, 4].map(hashOf)).toEqual([0, 4, 4]);
  });

  test('counts an empty list as taken', async () => {
    const counts = new RouteCounts();
    counts.addSent((await planOf({ routes })).route({ n: 2, lines: [] }));
    const before = { routes: [{ name: 'lines', count: 5, empty: 1 }] };
    expect(counts.addedTo(before)).toEqual({ routes: [{ name: 'lines', count: 5, empty: 2 }] });
  });

  test.each([
    ['no route takes', { n: 0 }, 'NoRoute'],
    ['a condition fails for', {}, 'ExpressionFailed'],
    ['the last record fails for', { n: 20, lines: [...lines, {}] }, 'ExpressionFailed'],
    ['has a record too large for its topic', { n: 2, lines: [{ code: 'x'.repeat((1 << 20) - 40) }] }, 'TooLarge'],
    ['gives too many records', { n: 20, lines: Array(maxRecordsPerEvent).fill(lines[0]) }, 'TooLarge'],
  ])('sends nothing of an event that %s', async (_, event, reason) => {
    const { route } = await planOf({ routing: 'All', routes, key: `"${'k'.repeat(64)}"` });
    expect(route(event)).toMatchObject({ outcome: 'dead', reason });
  });

  test('refuses an event whose records together are too large', async () => {
    const { route } = await planOf(oneRoute({ forEach: 'event.lines' }));
    const refusal = route({ lines: Array(5000).fill(0), text: 'x'.repeat(500_000) });
    expect(refusal).toMatchObject({ reason: 'TooLarge', message: expect.stringContaining('records take more than') });
  });

  test('gives all the expressions of an event one limit on their cost', async () => {
    const { route } = await planOf(
      oneRoute({ forEach: 'event.l', fields: { n: 'event.l.filter(x, x == item).size()' } }),
    );
    expect(route({ l: Array(100).fill(1) }).records).toHaveLength(100);
    expect(route({ l: Array(9000).fill(1) })).toMatchObject({
      reason: 'ExpressionFailed',
      message: expect.stringContaining('cost'),
    });
    expect(route({ l: [1] }).records).toHaveLength(1);
  });
});

describe('checks and lookups', () => {
  const spec = oneRoute(
    { fields: { product: 'product.name', agent: 'agent.?name' } },
    {
      checks: [
        { rule: 'product.sold', reason: 'NotSold' },
        { rule: 'event.amount > 0', reason: 'NoAmount', message: 'no ${event.amount}' },
      ],
      lookups: [
        { name: 'product', topic: 'products', key: 'event.code' },
        { name: 'agent', topic: 'agents', key: 'product.agent', optional: true },
      ],
    },
  );
  const products = {
    7: { name: 'Life', sold: true, agent: 'a' },
    8: { name: 'Car', sold: true, agent: null },
    9: { sold: false },
  };
  const rows = [products, { a: { name: 'North' } }];

  test.each([
    [{ amount: 1, code: 7 }, { records: [{ value: '{"agent":"North","product":"Life"}' }] }],
    [{ amount: 1, code: '8' }, { records: [{ value: '{"product":"Car"}' }] }],
    [
      { amount: 0, code: 'unknown' },
      { reason: 'NoAmount', message: 'no ${event.amount}' },
    ],
    [
      { amount: 1, code: 'unknown' },
      { reason: 'LookupMissed', message: 'lookup product: products has no row whose key is event.code' },
    ],
    [
      { amount: 1, code: 9 },
      { reason: 'NotSold', message: 'the rule is false: product.sold' },
    ],
    [{ code: 7 }, { reason: 'ExpressionFailed' }],
  ])('%j gives %j', async (event, expected) => {
    expect((await planOf(spec, { rows })).route(event)).toMatchObject(expected);
  });
});

describe('a tombstone', () => {
  const webhook = { url: 'https://example.com/hook', secret: pseudonymKey };
  const routes = [
    { name: 'a', topic: 'a', when: 'event.n > 1' },
    { name: 'again', topic: 'a' },
    { name: 'b', topic: 'b', key: '"b-" + record.key' },
    { name: 'hook', topic: 'hook', webhook },
    { name: 'rest', drop: true },
  ];
  const routeOf = async (tombstones) => (await planOf({ routes, input: { tombstones } })).route;

  test('is a dead letter by default', async () => {
    expect((await routeOf(undefined))(null, 'k').reason).toBe('Tombstone');
  });

  test('is counted when it is dropped', async () => {
    const counts = new RouteCounts();
    counts.addSent((await routeOf('Drop'))(null, 'k'));
    expect(counts.addedTo({ routes: [] })).toEqual({ routes: [], tombstonesDropped: 1 });
  });

  test("is forwarded once to each topic without a webhook, with that route's key", async () => {
    const route = await routeOf('Forward');
    expect(route(null, 'k').records).toMatchObject([
      { topic: 'a', key: 'k', value: null },
      { topic: 'b', key: 'b-k', value: null },
    ]);
    expect(route(null).reason).toBe('Tombstone');
  });
});

test.each([
  ['with its key', {}, { id: 'A' }, true],
  ['with another key', {}, { id: 'B' }, false],
  ['that is dropped', {}, { id: 'A', trial: true }, false],
  ['that cannot be decoded', {}, '{"id":"A"', false],
  ['under overtaking: Ignore', { overtaking: 'Ignore' }, { id: 'A' }, false],
])('whether a later event %s overtakes a dead letter', async (_, spec, later, overtakes) => {
  const routes = [
    { name: 'trials', when: 'has(event.trial)', drop: true },
    { name: 'all', topic: 'out' },
  ];
  const history = planHistory('raw', (await planOf({ key: 'event.id', routes, ...spec })).plan);
  const letter = history.ofDeadLetter({ original: inputOf({ id: 'A' }, 'one'), origin: eventOrigin });
  const version = history.ofRecord({ ...inputOf(later, 'other'), offset: 8, timestamp: 0 }, 2);
  expect(!!version && version.entityKey === letter?.entityKey).toBe(overtakes);
});

const holder = { type: 'object', properties: { email: { type: 'string' } } };
const typed = withSchema({ holder, lines: { type: 'array', items: holder } });
const lookups = [
  { name: 'a', topic: 'a', key: 'b.id' },
  { name: 'b', topic: 'b', key: 'event.id' },
];

test.each([
  ['a wrong expression', oneRoute({ fields: { a: '1 +\n  )' } }), /^route all: fields\.a, at line 2, column 3/],
  ['a misspelt field', oneRoute({ when: 'has(event.holder.emial)' }, typed), /^route all: when.*did you mean email/],
  ['a misspelt field of an item', oneRoute({ forEach: 'event.lines', key: 'item.mail' }, typed), /did you mean email/],
  ['a misspelt path in omit', oneRoute({ omit: ['lines.emial'] }, typed), /omit: lines\.emial .*did you mean email/],
  [
    'a misspelt path in set',
    oneRoute({ set: { 'holder.emial': 'mask(event.?holder.email.orValue(""))' } }),
    /did you mean holder\.email/,
  ],
  ['a path in set through a list', oneRoute({ set: { 'lines.email': '1' } }, typed), /set: lines is a list/],
  ['a text without quotes', oneRoute({ set: { city: 'Berlin' } }), /a text needs quotes: "Berlin"/],
  ['a date without quotes', oneRoute({ set: { day: '2024-11-30' } }), /a date needs quotes/],
  ['a code without quotes', oneRoute({ when: 'event.code == 007' }), /loses its leading zeros/],
  ['a number that is too large', oneRoute({ when: 'event.n < 1e999999999' }), /too large/],
  ['an event as its schema', oneRoute({}, { input: { schema: { text: '{"a":1,"b":2,"c":3}' } } }), /may be an event/],
  ['a comment before its schema', oneRoute({}, { input: { schema: { text: '// x\n{}' } } }), /starts with a comment/],
  ['a path with brackets', oneRoute({ omit: ['lines[*].email'] }), /names and dots only/],
  ['an item in when', oneRoute({ forEach: 'event.lines', when: 'item > 0' }), /^route all: when.*item/],
  ['a lookup in the key', oneRoute({}, { key: 'b.id', lookups: lookups.slice(1) }), /^key, at line 1, column 1/],
  ['a later lookup in a lookup', oneRoute({}, { lookups }), /^lookup a: key/],
  ['a field inside another', oneRoute({ fields: { a: '1', 'a.b': '2' } }), /a\.b lies inside a/],
  ['an empty name', oneRoute({ set: { 'a.': '1' } }), /empty part/],
  ['a pseudonym without a key', oneRoute({ key: 'pseudonym(event.id)' }), /pseudonymKey/],
  ['a short key for pseudonyms', oneRoute({}, { pseudonymKey }), /fewer than 32 bytes/],
  ["a CloudEvent's header", oneRoute({ headers: { ce_id: '1' }, output: { cloudEvents: 'Binary' } }), /ce_id belongs/],
  [
    'a key that a tombstone cannot have',
    oneRoute({}, { key: 'event.id', input: { tombstones: 'Forward' } }),
    /only record/,
  ],
])('a spec with %s does not compile', async (_, spec, message) => {
  const compiling = planOf(spec, { secrets: () => Buffer.alloc(31) });
  await expect(compiling).rejects.toMatchObject({ name: 'Misconfigured', message: expect.stringMatching(message) });
});
