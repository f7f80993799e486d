// The encoding itself is held to Java's in brokers/avro-java.test.ts.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Unavailable } from '../../lib/faults.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import { loadFormat } from '../../workloads/formats/formats.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { schemaIdPrefix } from '../../workloads/formats/wire-format.ts';
import { logical, read, record, written } from '../support/avro.ts';

const avro = await loadFormat('Avro');
const hex = (text: string): Buffer => Buffer.from(text, 'hex');
const array = (items: unknown) => ({ type: 'array', items });
const map = (values: unknown) => ({ type: 'map', values });
const money = logical('bytes', 'decimal', { precision: 6, scale: 2 });
const millis = logical('long', 'timestamp-millis');
const state = { type: 'enum', name: 'State', symbols: ['OPEN', 'PAID'] };
const chain = record('Link', { next: ['null', 'Link'] });
const nan = hex('000000000000f87f');

describe('an output', () => {
  test.each([
    [money, '1.5', '1.50'],
    [money, '1.5000', '1.50'],
    [money, '1e3', '1000.00'],
    ['long', '2.0', '2'],
    ['double', '0.10', '0.1'],
    ['double', '-0', '-0'],
    ['float', '0.1', '0.1'],
    [['int', 'double'], '1.5', '1.5'],
    [['double', 'long'], '9007199254740993', '9007199254740993'],
    [millis, '"2024-01-31T13:45:00.120000+01:30"', '"2024-01-31T12:15:00.120Z"'],
    [millis, '1000', '"1970-01-01T00:00:01.000Z"'],
    [logical('long', 'timestamp-nanos'), '"1969-12-31T23:59:59.999999999Z"', '"1969-12-31T23:59:59.999999999Z"'],
    [[record('A', { a: 'int' }), record('B', { a: 'string' })], '{"a":"x"}', '{"a":"x"}'],
    [
      record('R', { a: ['int', 'null'] }, [{ name: 'b', type: money, default: '\u00ff' }]),
      '{}',
      '{"a":null,"b":-0.01}',
    ],
  ])('of %j takes %s', async (schema, given, expected) => {
    expect(await read(schema, await written(schema, given))).toBe(expected);
  });

  test.each([
    ['int', '1.5', 'a has a fraction'],
    ['int', '2147483648', 'a is outside the range of int'],
    ['long', '12345678901234567890', 'a is outside the range of long'],
    [money, '0.001', 'a has more than 2 digits after its point'],
    [money, '10000', 'a has more than 4 digits before its point'],
    ['double', '9007199254740993', 'a would be rounded as a double'],
    ['double', '1e-400', 'a would be rounded as a double'],
    ['float', '16777217', 'a would be rounded as a float'],
    ['float', '1e39', 'a would be rounded as a float'],
    ['string', '7', 'a is a number, and the schema has string'],
    [['null', 'int'], '"secret"', 'a is text, and the schema has null or int'],
    [state, '"secret"', 'a is not a symbol of the enum State'],
    ['bytes', '"secret!"', 'a must be bytes in base64'],
    [{ type: 'fixed', name: 'F', size: 2 }, '"AA=="', 'a must be 2 bytes long'],
    [logical('string', 'uuid'), '"secret"', 'a must be a UUID'],
    [logical('int', 'date'), '"2023-02-29"', 'a must be a valid date'],
    [logical('int', 'date'), '20240131', 'a is a number, and the schema has date'],
    [millis, '"2024-01-31T13:45:00"', 'a must be a valid timestamp'],
    [millis, '"2024-01-31T13:45:00.0001Z"', 'a has more than 3 digits after its seconds'],
    [array(record('L', { b: 'int' })), '[{"b":1},{}]', 'a[1].b is missing'],
    [record('L', {}), '{"gross":1}', 'a.gross is not a field of the record L'],
    [record('L', {}), '{"secret@example.com":1}', 'a.* is not a field'],
    [map('int'), '{"secret":null}', 'a.* is null'],
  ])('of %j refuses %s', async (type, given, message) => {
    const result = await written(record('R', { a: type }), `{"a":${given}}`);
    expect(result).toContain(`InvalidOutput: ${message}`);
    expect(result).not.toContain('secret');
  });

  test('that fits unions in exponentially many ways is refused', async () => {
    const schema = record('A', { a: ['A', record('B', { a: ['A', 'B'] })] });
    expect(await written(schema, `${'{"a":'.repeat(32)}1${'}'.repeat(32)}`)).toMatch(/too many tries/);
  });

  test('is read back whole, though it is larger and deeper than an input may be', async () => {
    const text = `{"b":0.10,"1":["${'x'.repeat(2 << 20)}",${'['.repeat(40)}${']'.repeat(40)}]}`;
    const envelope = {
      value: Buffer.from(`{"id":"1","data":${text}}`),
      headers: [['content-type', Buffer.from('application/cloudevents+json')]],
    };
    const event = await decodeOutput(envelope, undefined);
    expect([event.attributes, writeValue(event.value) === text]).toEqual([{ id: '1' }, true]);

    const stored = { schemaType: 'AVRO', schema: JSON.stringify(chain) };
    const value = Buffer.concat([schemaIdPrefix(1), hex(`${'02'.repeat(39)}00`)]);
    const decoded = await decodeOutput({ value, headers: [] }, { byId: async () => stored });
    expect(writeValue(decoded.value)).toBe(`${'{"next":'.repeat(40)}null${'}'.repeat(40)}`);
  });
});

describe('an input', () => {
  test.each([
    ['a billion nulls', array('null'), '80a8d6b907', /^UnreadableBody: .*counts more values/],
    ['endless blocks of empty records', array(record('E', {})), 'd00f'.repeat(100_000), /counts more values/],
    ['a huge length', record('R', { a: 'string' }), '80a8d6b907', /^UnreadableBody: .*a runs past the end/],
    ['a negative length', 'bytes', '01', /negative length/],
    ['an endless number', 'long', 'ff'.repeat(20), /too large for a long/],
    ['a long in an int', 'int', '8080808010', /too large for an int/],
    ['a wrong branch', ['null', 'int'], '04', /branch/],
    ['a wrong boolean', 'boolean', '02', /neither true nor false/],
    ['broken text', 'string', '02eb', /not valid UTF-8/],
    ['bytes left over', 'int', '020202', /ends 2 bytes before/],
    ['deep recursion', chain, '02'.repeat(100_000), /^InvalidEvent: .*nests more than 32/],
    ['a repeated key', map('null'), '040261026100', /^InvalidEvent: the event repeats a key/],
    ['NaN', record('R', { a: array('double') }), `02${nan.toString('hex')}00`, /^InvalidEvent: a\[0\] is NaN/],
    ['a huge decimal', money, `80897a${'7f'.repeat(1_000_000)}`, /more than 400 digits/],
    ['a time past midnight', logical('int', 'time-millis'), '80f0b252', /outside the range of a time/],
    ['too many bytes', 'bytes', '00'.repeat((1 << 20) + 1), /^TooLarge/],
    ["a registry's prefix", 'int', '000000000702', /set registry/],
    ['JSON', 'string', Buffer.from('{"a":1}').toString('hex'), /is JSON/],
    ['a container file', 'string', '4f626a01', /container file/],
  ])('with %s is refused', async (_, schema, bytes, message) => {
    expect(await read(schema, hex(bytes))).toMatch(message);
  });

  test('of any bytes is a value or a dead letter, and never an error', async () => {
    const schema = record('R', { a: array(['null', 'R', money, millis, 'float', map(state), 'string']) });
    const decoder = await avro.decoder({ field: 'input', schema: JSON.stringify(schema) });
    const bytes = fc.array(fc.oneof(fc.nat(14), fc.nat(255)), { maxLength: 40 });
    fc.assert(
      fc.property(bytes, (some) => ['read', 'dead'].includes(decoder.decode(Buffer.from(some), []).outcome)),
      { numRuns: 5000 },
    );
  });

  test.each([
    [record('R', { a: 'double', b: 'int' }), Buffer.concat([nan, hex('02')]), record('R', { b: 'int' }), '{"b":1}'],
    [money, hex('0219'), { ...money, scale: 1 }, '0.25'],
    [millis, hex('02'), logical('long', 'timestamp-micros'), '"1970-01-01T00:00:00.001Z"'],
    [millis, hex('02'), 'long', '1'],
    [record('R', {}, [{ name: 'a', type: 'int', default: null }]), hex('02'), record('R', { a: 'int' }), '{"a":1}'],
    [
      record('R', { a: 'string' }),
      hex('00'),
      record('R', { a: 'int' }),
      /a was written as string, and the schema has int/,
    ],
    [record('R', {}), hex(''), record('R', { a: 'int' }), /without the field a, which has no default/],
    [record('R', {}), hex(''), record('S', {}), /written as record R, and the schema has record S/],
    [state, hex('02'), { ...state, symbols: ['OPEN'] }, /enum State lacks/],
    [record('R', { a: 'Absent' }), hex(''), 'int', /^UnreadableBody: the schema with the id 1 cannot be used/],
  ])("written by %j is resolved by the reader's schema", async (writer, bytes, reader, expected) => {
    expect(await read(writer, bytes, reader)).toEqual(
      typeof expected === 'string' ? expected : expect.stringMatching(expected),
    );
  });

  test('with an unknown id is a dead letter until the schema is registered, and an outage makes none', async () => {
    let answer = () => Promise.reject(new Unavailable('RegistryUnavailable', 'it is down'));
    const decoder = await avro.decoder({ field: 'input', registry: { byId: () => answer() } });
    const bytes = hex('000000000702');
    const decoded = async () => (await decoder.prepare(bytes), decoder.decode(bytes, []));
    await expect(decoded()).rejects.toMatchObject({ reason: 'RegistryUnavailable' });
    answer = async () => undefined;
    expect(await decoded()).toMatchObject({ reason: 'UnreadableBody', message: expect.stringContaining('id 7') });
    answer = async () => ({ schemaType: 'AVRO', schema: '"int"' });
    await expect.poll(decoded, { timeout: 30_000 }).toMatchObject({ outcome: 'read' });
    expect(decoder.prepare(bytes)).toBeUndefined();
  });
});

test.each([
  [record('R', { a: 'strnig' }), /line 7, column 4: no type strnig .*did you mean string\?/],
  [record('R', { a: 'array' }), /line 7, column 4: write this type as an object/],
  [record('R', { 'a-b': 'int' }), /line 6, column 4: a name is needed/],
  [record('R', { a: 'int' }, [{ name: 'a', type: 'int' }]), /line 9, column 3: a is listed twice/],
  [
    record('R', {}, [{ name: 'a', type: 'int', default: null }]),
    /line 8, column 4: the default of a is not of its type/,
  ],
  [record('R', { a: record('R', {}) }), /R is defined twice/],
  [{ ...money, scale: 7 }, /line 3, column 2: decimal needs a precision/],
  [logical('string', 'date'), /date cannot annotate string/],
  [{ type: 'array' }, /items must name or define a type/],
  [{ type: 'object' }, /this is a JSON Schema/],
])('the wrong schema %j stalls with its place', async (schema, message) => {
  const settings = { field: 'route all: output', schema: JSON.stringify(schema, null, 1) };
  for (const compile of [avro.decoder, avro.encoder]) {
    const error = await (async () => compile(settings))().catch((thrown) => thrown);
    expect(error).toMatchObject({
      reason: 'InvalidSchema',
      message: expect.stringMatching(/^route all: output\.schema, line/),
    });
    expect(error.message).toMatch(message);
  }
});

test('the shape of a schema unwraps unions, and follows recursion', async () => {
  const payment = [record('Card', { number: 'string' }), record('Bank', { iban: 'string' })];
  const schema = record('R', { parent: ['null', 'R'], amount: money, at: array(millis), owed: map('long'), payment });
  const { shape } = await avro.decoder({ field: 'input', schema: JSON.stringify(schema) });
  const { parent, ...fields } = Object.fromEntries(shape.fields);
  expect(parent).toBe(shape);
  expect(fields).toEqual({
    amount: { type: 'number' },
    at: { type: 'list', items: { type: 'string' } },
    owed: { type: 'object', fields: new Map(), others: { type: 'number' } },
    payment: { type: 'object', fields: new Map(['number', 'iban'].map((name) => [name, { type: 'string' }])) },
  });
});
