import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Categories } from '../../workloads/presets/client/categories.ts';
import { readDeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { routeBatch } from '../../workloads/processor/routing.ts';
import { client, event, origin, output, recordOf, routeRecord, routingOf } from '../support/client-events.ts';
import { anyBytes, ceHeaders, dates, faultyBodies, little, longNumbers } from '../support/client-forms.ts';
import { nonTimes, text, timestamps, toleratedBodies } from '../support/client-forms.ts';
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

describe('an event gives the clean output', () => {
  test.each(Object.entries(toleratedBodies))('%s', (_, body) => expect(read(body)).toEqual(clean));

  test('as a binary CloudEvent, of the event or of the client alone', () => {
    expect(read(event(), ceHeaders)).toEqual(clean);
    expect(read(client, ceHeaders)).toEqual(clean);
    expect(read(client, { ...ceHeaders, ce_type: 'ClientUpdated' })).toEqual(clean);
  });

  test.each(timestamps)('with the timestamp %j', (timestamp) => expect(read(event({}, { timestamp }))).toEqual(clean));

  test.each(dates)('at midnight, with the date %j', (timestamp) => {
    expect(read(event({}, { timestamp }))).toEqual({ ...clean, time: '2023-11-14T00:00:00.000Z' });
  });

  test.each(nonTimes)('less its time, with the timestamp %j', (timestamp) => {
    expect(read(event({}, { timestamp }))).toEqual({ ...clean, time: undefined });
  });
});

test.each(longNumbers)('the numeric client id %s keeps its digits', (number) => {
  const digits = number.replace('.0', '');
  const result = read(text.replaceAll('"101012"', number).replace('C02', '12345678901234567'));
  expect(result.key).toBe(digits);
  expect(JSON.parse(result.value)).toEqual({ ...output, client_id: digits, client_code: '12345678901234567' });
});

test.each(faultyBodies)('%s is a dead letter that says so', (_, body, reason, why) => {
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
  fc.assert(fc.property(anyBytes, fc.constantFrom({}, ceHeaders), holds), { seed: 7, numRuns: 2000 });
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
