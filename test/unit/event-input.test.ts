import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Categories } from '../../workloads/presets/client/categories.ts';
import { readDeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { routeBatch } from '../../workloads/processor/routing.ts';
import { client, event, origin, output, recordOf, routeRecord, routingOf, spouse } from '../support/client-events.ts';
import { decoded, packed } from '../support/kafka-batches.ts';

const routing = await routingOf({ output: { cloudEvents: 'Binary' } });

/** The output with its event's type and time, or the refusal. */
function read(body, headers?) {
  const result = routeRecord(recordOf(body, headers), origin, routing);
  if (result.outcome === 'dead') return { reason: result.reason, message: result.message };
  const { record } = result;
  const [type, time] = ['ce_type', 'ce_time'].map((name) => headerText(record, name));
  return { key: String(record.key), value: String(record.value), type, time };
}

const clean = {
  key: '101012',
  value: JSON.stringify(output),
  type: 'dev.lifeline.client.updated',
  time: '2023-11-14T22:13:20.000Z',
};
const text = JSON.stringify(event());
const little = (source) => Buffer.from(source, 'utf16le');
const big = (source) => little(source).swap16();
const padded = (bytes, fill, count) => Buffer.concat([bytes, Buffer.alloc(count, fill)]);
const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
const envelope = { specversion: '1.0', id: '1', source: '/crm', type: 'com.example.client.updated', time: clean.time };
const ceHeaders = Object.fromEntries(Object.entries(envelope).map(([name, value]) => [`ce_${name}`, value]));

describe('an event gives the clean output', () => {
  test.each(
    Object.entries({
      'as it is': text,
      'with a byte-order mark': `\ufeff${text}`,
      'with two marks': `\ufeff\ufeff${text}`,
      'in UTF-16LE with a mark': little(`\ufeff${text}`),
      'in UTF-16BE with a mark': big(`\ufeff${text}`),
      'in UTF-16LE without one': little(text),
      'in UTF-16BE without one': big(text),
      'in UTF-16LE between spaces': little(`  ${text}\r\n  `),
      'in UTF-16BE between spaces': big(`  ${text}\r\n  `),
      'in UTF-16LE, padded with single spaces': padded(little(text), ' ', 7),
      'in UTF-16BE, padded with an odd number of NULs': padded(big(`\ufeff${text}`), 0, 7),
      'padded with spaces': text.padEnd(4096),
      'padded with NULs': text.padEnd(4096, '\0'),
      'padded in front, and ended by Ctrl-Z': `\0\0 ${text}\r\n\x1a`,
      'pretty-printed with CRLF': JSON.stringify(event(), null, '\t').replaceAll('\n', '\r\n'),
      'with every letter beyond ASCII escaped': text.replace(
        /[^ -~]/g,
        (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
      ),
      'with unknown fields': event({ segment: { a: [1] } }, { version: 2 }),
      'with null for optional fields': event({ related: null }, { txid: null }),
      'without optional fields': event(
        { insuredPerson: { ...client.insuredPerson, id: undefined, email: undefined } },
        { txid: undefined },
      ),
      'with the category as "4"': event({ client_category_id: '4' }),
      'with the category as " 004 "': event({ client_category_id: ' 004 ' }),
      'with the category as 4.0': text.replace('_id":4', '_id":4.0'),
      'with a number for its ids': event({ id: 101012 }, { txid: 101012 }),
      'with the type in capitals': event({}, { type: 'CLIENTUPDATED  ' }),
      'with relatives that the route has not asked for': event({ related: [spouse] }),
      'with brackets in an unknown string': event({ note: '[{'.repeat(100) + '"\\' }),
      'nested to the limit': event({}, { extra: nested(31) }),
      'as a structured CloudEvent': { ...envelope, data: event() },
      'as a structured CloudEvent of the client alone': { ...envelope, data: client },
      'as a structured CloudEvent in base64': { ...envelope, data_base64: Buffer.from(text).toString('base64') },
      'as a structured CloudEvent with its data as a string': { ...envelope, data: text },
    }),
  )('%s', (_, body) => expect(read(body)).toEqual(clean));

  test('as a binary CloudEvent, of the event or of the client alone', () => {
    expect(read(event(), ceHeaders)).toEqual(clean);
    expect(read(client, ceHeaders)).toEqual(clean);
    expect(read(client, { ...ceHeaders, ce_type: 'ClientUpdated' })).toEqual(clean);
  });

  test.each([
    1700000000,
    '1700000000000',
    '2023-11-14T22:13:20Z',
    '2023-11-14t22:13:20.000000z',
    '2023-11-14 22:13:20',
    '2023-11-14T23:13:20+01:00',
    '2023-11-14T23:13:20,0+0100',
    '2023-11-14T17:13:20-05',
    '2023-11-14T23:13:20+01:00[Europe/Paris]',
    '20231114T221320Z',
    '20231114T231320.000+0100',
    '20231114221320',
    20231114221320,
  ])('with the timestamp %j', (timestamp) => expect(read(event({}, { timestamp }))).toEqual(clean));

  test.each(['2023-11-14', '20231114', 20231114])('at midnight, with the date %j', (timestamp) => {
    expect(read(event({}, { timestamp }))).toEqual({ ...clean, time: '2023-11-14T00:00:00.000Z' });
  });

  test.each([null, undefined, '', -1, 1e300])('less its time, with the timestamp %j', (timestamp) => {
    expect(read(event({}, { timestamp }))).toEqual({ ...clean, time: undefined });
  });
});

test.each(['9007199254740993', '123456789012345678901234567890', '9007199254740993.0'])(
  'the numeric client id %s keeps its digits',
  (number) => {
    const digits = number.replace('.0', '');
    const result = read(text.replaceAll('"101012"', number).replace('C02', '12345678901234567'));
    expect(result.key).toBe(digits);
    expect(JSON.parse(result.value)).toEqual({ ...output, client_id: digits, client_code: '12345678901234567' });
  },
);

test.each([
  ['Latin-1', Buffer.from(text, 'latin1'), 'UnreadableBody', 'not valid UTF-8'],
  ['EBCDIC', Buffer.from('c07f817f7af1d0', 'hex'), 'UnreadableBody', 'not valid UTF-8'],
  ['half a pair in UTF-16', little(text.replace('Zo', '\ud800')), 'UnreadableBody', 'not valid UTF-16'],
  ['half a pair in an escape', text.replace('Zo', '\\ud800'), 'UnreadableBody', 'half of a surrogate pair'],
  ['only padding', '\0\0  ', 'MalformedJson', 'not JSON'],
  ['two events', text + text, 'MalformedJson', 'at character'],
  ['a list of events', [event()], 'InvalidEvent', 'the event:'],
  ['an id whose digits are lost', text.replaceAll('"101012"', '1.2345678901234567e19'), 'InvalidEvent', 'payload.id'],
  ['a blank id', event({ id: '  ' }), 'InvalidEvent', 'payload.id'],
  ['the category 4.5', event({ client_category_id: 4.5 }), 'InvalidEvent', 'payload.client_category_id'],
  ['the category ""', event({ client_category_id: '' }), 'InvalidEvent', 'payload.client_category_id'],
  ['the category "-1"', event({ client_category_id: '-1' }), 'InvalidCategory', 'zero or less'],
  ['an ambiguous date', event({}, { timestamp: '01/02/2024' }), 'InvalidEvent', 'timestamp'],
  ['the 30th of February', event({}, { timestamp: '2024-02-30' }), 'InvalidEvent', 'timestamp'],
  ['a CloudEvent of another version', { ...envelope, specversion: '0.3', data: client }, 'InvalidEvent', 'specversion'],
  ['a CloudEvent of another type', { ...envelope, type: 'order.created', data: client }, 'UnknownType', 'type'],
  ['a body past the size limit', text.padEnd(2 ** 20 + 1), 'TooLarge', 'the limit is 1048576'],
  ['nesting past the limit', event({}, { extra: nested(32) }), 'InvalidEvent', 'more than 32 levels'],
  ['a million opening brackets', '['.repeat(1e6), 'InvalidEvent', 'more than 32 levels'],
  ['an unclosed string of escapes', `${'[]'.repeat(40)}"${'\\"'.repeat(5e5)}`, 'MalformedJson', 'not JSON'],
  ['too many relatives', event({ related: Array(101).fill(spouse) }), 'InvalidEvent', 'payload.related: Too big'],
])('%s is a dead letter that says so', (_, body, reason, why) => {
  expect(read(body)).toEqual({ reason, message: expect.stringContaining(why) });
  expect(read(body).message).not.toMatch(/Zo|Example|101012/);
});

test('__proto__ and its like are plain data', () => {
  const inherited = `{"type":"ClientCreated","__proto__":{"payload":${JSON.stringify(client)}}}`;
  expect(read(inherited).reason).toBe('InvalidEvent');
  expect(read(`{"specversion":"1.0","type":"ClientCreated","data":${inherited}}`).reason).toBe('InvalidEvent');
  expect(read(text.replace('"email":null', '"__proto__":{"email":"x"},"constructor":{"prototype":1}'))).toEqual(clean);
  expect(read(event({ id: '__proto__' })).key).toBe('__proto__');
  expect({}.email).toBeUndefined();
});

test('a category is read under either kind of key, and from a row as it really arrives', () => {
  const table = new Categories();
  const row = (name) => JSON.stringify({ category_name: name });
  const rows = [
    [Buffer.from([0, 0, 0, 4]), Buffer.from(`\ufeff${row('Business')}\0\0`)],
    [Buffer.from('7'), little(row('Seven'))],
    [Buffer.from('1234'), Buffer.from(row('Digits'))],
  ];
  rows.forEach(([key, value], offset) => table.apply({ key, value, headers: [], offset, timestamp: 1 }, 0));
  expect([4, 7, 1234, 0x31323334].map((id) => table.name(id))).toEqual(['Business', 'Seven', 'Digits', undefined]);
});

test.each([
  ['12  ', 12],
  ['  12', 12],
  ['"12"', 12],
  ['12\r\n', 12],
  ['\0\0\x001', 49],
])('the category key %j is the id %i', (key, id) => {
  const table = new Categories();
  table.apply({ ...recordOf({ category_name: 'Partner' }), key: Buffer.from(key), offset: 0, timestamp: 1 }, 0);
  expect(table.name(id)).toBe('Partner');
});

test('any bytes yield exactly one output or one dead letter', async () => {
  const everything = await routingOf(
    {
      output: { cloudEvents: 'Structured', format: 'Avro', registry: { url: 'http://127.0.0.1' } },
      routes: [
        { name: 'number', when: 'client.client_code.matches("^[^C]") && int(client.client_code) > 0', topic: 'a' },
        { name: 'family', when: 'client.related.exists(r, r.is_active)', related: true, mask: ['email'], topic: 'b' },
      ],
    },
    { idOf: async () => 1 },
  );
  const whole = JSON.stringify(event({ related: [spouse] }));
  const values = [...whole.matchAll(/(?<=:)("[^"]*"|[\w.]+)/g)];
  const oddText = fc.string({ unit: fc.constantFrom('\0', '\n', '"', '\\', '\ud800', '𝒳', '7', ' ') });
  const json = fc.oneof(
    fc.json(),
    oddText.map((one) => JSON.stringify(one)),
    fc.bigInt().map(String),
  );
  const revalued = fc
    .tuple(fc.constantFrom(...values), json)
    .map(([found, value]) => whole.slice(0, found.index) + value + whole.slice(found.index + found[0].length));
  const encoded = fc
    .tuple(
      revalued,
      fc.constantFrom((one) => Buffer.from(one), little, big),
    )
    .map(([one, as]) => as(one));
  const spliced = fc
    .tuple(encoded, fc.nat(900), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
    .map(([bytes, at, cut, put]) => Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + cut)]));
  const bytes = fc.oneof(
    fc.uint8Array().map(Buffer.from),
    fc.json().map(Buffer.from),
    encoded,
    spliced,
    fc.constant(null),
  );

  const seen = new Set<string>();
  const holds = (value, headers) => {
    const inputs = packed([{ ...recordOf('', headers), value }]);
    for (const routes of [routing, everything]) {
      const { records, routed, dead } = routeBatch(inputs, origin, routes);
      assert.deepEqual([records.length, [...routed.routes].length + dead.length], [1, 1]);
      seen.add(dead[0] ?? 'routed');
      if (dead[0]) assert.deepEqual(readDeadLetter(decoded(records[0])).original.value, value);
      else assert.equal(typeof JSON.parse(String(decoded(records[0]).value)), 'object');
    }
  };
  fc.assert(fc.property(bytes, fc.constantFrom({}, ceHeaders), holds), { seed: 7, numRuns: 2000 });
  const reached = [
    'routed',
    'MalformedJson',
    'UnreadableBody',
    'InvalidEvent',
    'UnknownType',
    'ExpressionFailed',
    'NoRoute',
  ];
  expect([...seen]).toEqual(expect.arrayContaining(reached));
});
