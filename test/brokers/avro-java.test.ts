// Holds Lifeline's Avro to Java's, in both directions.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startAvroPeer } from '../support/apicurio.ts';
import { logical, read, record, written } from '../support/avro.ts';

let java: Awaited<ReturnType<typeof startAvroPeer>>;
beforeAll(async () => void (java = await startAvroPeer()));
afterAll(() => java?.stop());

const state = { type: 'enum', name: 'State', namespace: 'claims', symbols: ['OPEN', 'PAID'] };

test('both write the same bytes for any value, and Lifeline reads them in blocks too', async () => {
  const schema = record('All', {
    flag: 'boolean',
    int: 'int',
    longs: { type: 'array', items: 'long' },
    double: 'double',
    text: ['null', 'string'],
    bytes: 'bytes',
    state,
    states: { type: 'map', values: 'claims.State' },
  });
  const values = fc.record({
    flag: fc.boolean(),
    int: fc.integer(),
    longs: fc.array(fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-(2n ** 50n), 2n ** 50n)), {
      maxLength: 300,
      size: 'max',
    }),
    double: fc.double({ noNaN: true, noDefaultInfinity: true }).filter((double) => !Object.is(double, -0)),
    text: fc.option(fc.string({ unit: 'binary' })),
    bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    state: fc.constantFrom(...state.symbols),
    // Java would put several keys in an order of its own.
    key: fc.string(),
  });
  const { stringify } = JSON;
  await fc.assert(
    fc.asyncProperty(values, async ({ flag, int, longs, double, text, bytes, state: symbol, key }) => {
      const spelt = (textJson: unknown, encoding: BufferEncoding): string =>
        `{"flag":${flag},"int":${int},"longs":[${longs}],"double":${double},"text":${stringify(textJson)},` +
        `"bytes":${stringify(bytes.toString(encoding))},"state":"${symbol}","states":{${stringify(key)}:"PAID"}}`;
      const [ours, theirs] = [spelt(text, 'base64'), spelt(text === null ? null : { string: text }, 'latin1')];
      expect(await written(schema, ours)).toEqual(await java.encode(theirs, stringify(schema)));
      expect(await read(schema, await java.encode(theirs, stringify(schema), true))).toBe(ours);
    }),
    { numRuns: 60 },
  );
});

const decimal = logical('bytes', 'decimal', { precision: 30, scale: 2 });
const fixedDecimal = logical('fixed', 'decimal', { name: 'Money', size: 16, precision: 38, scale: 2 });
const amounts = ['0.00', '0.10', '1.27', '1.28', '-1.28', '-1.29', '-12345678901234567890.10'];

test.each([
  [decimal, amounts],
  [fixedDecimal, amounts],
  ['float', ['0.1', '1234.567', '-0.33333334']],
  [logical('int', 'date'), ['"2024-02-29"', '"1969-12-31"', '"0001-01-01"', '"9999-12-31"']],
  [logical('int', 'time-millis'), ['"23:59:59.999"']],
  [logical('long', 'time-micros'), ['"00:00:00.000001"']],
  [logical('long', 'timestamp-millis'), ['"2024-01-31T13:45:00.120Z"', '"1969-12-31T23:59:59.999Z"']],
  [logical('long', 'timestamp-micros'), ['"9999-12-31T23:59:59.999999Z"', '"1900-01-01T00:00:00.000001Z"']],
  [logical('long', 'local-timestamp-micros'), ['"2024-01-31T13:45:00.123456"']],
])('the bytes of %j mean the same to both', async (schema, values) => {
  for (const value of values) {
    const bytes = await written(schema, value);
    expect(await java.convert(bytes, JSON.stringify(schema))).toBe(value.replaceAll('"', ''));
    expect(await read(schema, bytes)).toBe(value);
  }
});

test("both resolve a writer's schema by a reader's alike", async () => {
  const gone = { type: 'array', items: record('Gone', { a: 'float', b: ['null', 'bytes'] }) };
  const writer = record('Claim', { gone, count: 'int', old: ['null', 'string'], state, note: 'bytes' });
  const reader = {
    aliases: ['Claim'],
    ...record('Renamed', { note: 'string', state: { ...state, symbols: ['OTHER', 'OPEN'], default: 'OTHER' } }, [
      { name: 'added', type: record('Added', { a: { type: 'array', items: 'int' } }), default: { a: [1] } },
      { name: 'current', aliases: ['old'], type: 'string' },
      { name: 'count', type: ['null', 'long'] },
    ]),
  };
  const json = '{"gone":[{"a":1,"b":{"bytes":"x"}}],"count":7,"old":{"string":"y"},"state":"PAID","note":"z"}';
  const bytes = await java.encode(json, JSON.stringify(writer));
  const expected = await java.decode(bytes, JSON.stringify(writer), JSON.stringify(reader));
  expect(await read(writer, bytes, reader)).toBe(JSON.stringify(expected));
});
