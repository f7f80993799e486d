import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeMessage } from '../../lib/mq/jms/decode.ts';
import { encodeMessage } from '../../lib/mq/jms/encode.ts';
import { withRfh2, type Payload } from '../../lib/mq/jms/headers.ts';
import { parseUri } from '../../lib/mq/jms/uri.ts';
import type { WireMessage } from '../../lib/mq/jms/wire-message.ts';
import { descriptor } from '../support/ibm/mqmd.ts';

const seeded = { seed: 20_260_105, numRuns: 3000 };
const plain = (text: string): Payload => ({ format: 'MQSTR', encoding: 273, ccsid: 1208, bytes: Buffer.from(text) });
const wireOf = ({ format, encoding, ccsid, bytes }: Payload): WireMessage => ({
  descriptor: descriptor({ Format: format, Encoding: encoding, CodedCharSetId: ccsid }),
  data: bytes,
});
const decoded = (wire: WireMessage) => decodeMessage(wire, 0);

function deadLettered({ format, encoding, ccsid, bytes }: Payload): Payload {
  const header = Buffer.alloc(172, ' ');
  header.write('DLH ');
  header.writeInt32LE(1, 4);
  header.writeInt32LE(encoding, 108);
  header.writeInt32LE(ccsid, 112);
  header.write(format, 116);
  return { format: 'MQDEAD', encoding: 546, ccsid: 819, bytes: Buffer.concat([header, bytes]) };
}

const usr = "<usr><a dt='boolean'>1</a><b xsi:nil='true'></b><c><d>&#x1f600;&amp;</d></c></usr>";
const map = '<map><elt name="k" dt=\'bin.hex\'>00ff</elt></map>';
const samples = [
  withRfh2(['<mcd><Msd>jms_text</Msd></mcd>', '<jms><Cid>c</Cid><Tms>1</Tms></jms>', usr], plain('body')),
  deadLettered(withRfh2([usr], withRfh2(['<mcd><Msd>jms_map</Msd></mcd>'], plain(map)))),
].map(wireOf);

test('chained headers give the properties of each, and the body behind the last', () => {
  expect(decoded(samples[1])).toMatchObject({
    properties: Object.entries({ a: 'true', b: null, 'c.d': '😀&' }),
    body: { kind: 'text', utf8: Buffer.from('{"k":"AP8="}') },
  });
});

test('whatever is sent is what is read', () => {
  const text = fc.string({ unit: 'binary' });
  const properties = fc.array(fc.tuple(fc.stringMatching(/^[a-z_$][\w$.-]*$/), fc.option(text)));
  const roundTrip = fc.property(text, text, properties, (body, correlationId, properties) => {
    const sent = encodeMessage({ messageId: 'm', body, correlationId, properties }, { queue: 'Q' }, 1);
    const read = decoded({ descriptor: descriptor(sent.descriptor), data: sent.data });
    expect([read.correlationId, read.properties, read.body.kind === 'text' && read.body.utf8.toString()]).toEqual([
      correlationId,
      properties,
      body,
    ]);
  });
  fc.assert(roundTrip, { ...seeded, numRuns: 500 });
});

test('a header that is cut anywhere makes the body unreadable, and keeps every byte', () => {
  const bodyLengths = ['body'.length, map.length];
  samples.forEach((wire, sample) => {
    for (let length = 0; length < wire.data.length - bodyLengths[sample]; length++) {
      const data = wire.data.subarray(0, length);
      expect(decoded({ ...wire, data }).body).toEqual({ kind: 'unreadable', bytes: data, why: expect.any(String) });
    }
  });
});

test('cut and corrupted input always gives a message, whose body is the end of the data', () => {
  const word = fc.oneof(fc.integer(), fc.integer({ min: -4, max: 400 }), fc.constantFrom(37, 500, 1200, 546));
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 3 }),
    fc.constantFrom('<', '>', '</', '&#', "'", '\0', 'MQHRF2  ', 'MQDEAD  ').map((text) => Buffer.from(text)),
    word.map((value) => Buffer.from(Int32Array.of(value).buffer).swap32()),
  );
  const edits = fc.array(fc.tuple(fc.nat(), patch), { minLength: 1, maxLength: 4 });
  const kinds = new Set<string>();
  const survives = fc.property(fc.constantFrom(...samples), edits, fc.option(fc.nat()), (wire, edits, cut) => {
    const whole = Buffer.from(wire.data);
    for (const [at, bytes] of edits) {
      const offset = at % whole.length;
      Buffer.from(bytes).copy(whole, bytes.length % 4 === 0 ? offset - (offset % 4) : offset);
    }
    const data = cut !== null && cut % 3 === 0 ? whole.subarray(0, cut % whole.length) : whole;
    const { body } = decoded({ ...wire, data });
    kinds.add(body.kind);
    if (body.kind !== 'none') expect(data.subarray(data.length - body.bytes.length).equals(body.bytes)).toBe(true);
  });
  fc.assert(survives, seeded);
  expect([...kinds].sort()).toEqual(['bytes', 'text', 'unreadable']);
});

test.for([
  ['nesting', '<a>'.repeat(300_000)],
  ['unclosed quotes', `<a${' b="'.repeat(300_000)}`],
  ['quotes that never end an attribute', `<a b="${'"x'.repeat(300_000)}`],
  ['blanks', `<a${' '.repeat(1_000_000)}b`],
  ['an entity beyond Unicode', '<a>&#x110000;</a>'],
  ['half a character', '<a>&#xd800;</a>'],
])('a folder of %s is damage, and neither a crash nor a hang', ([, folder]) => {
  const { body } = decoded(wireOf(withRfh2([folder], plain('body'))));
  expect(body).toMatchObject({ kind: 'unreadable', why: 'a header cannot be read: its markup is damaged' });
});

test('a message with very many folders and properties is read', () => {
  const folders = [...Array(100_000).fill('<usr><a>1</a></usr>'), `<usr>${'<b>2</b>'.repeat(200_000)}</usr>`];
  expect(decoded(wireOf(withRfh2(folders, plain('body')))).properties).toHaveLength(300_000);
});

test.for([
  [1208, 'ff', 'not valid in CCSID 1208'],
  [1200, '00', 'not valid in CCSID 1200'],
  [1252, '81', 'not valid in CCSID 1252'],
  [930, 'c1', 'CCSID 930 is not supported'],
] as const)('text that CCSID %i cannot give is unreadable, never guessed', ([ccsid, hex, why]) => {
  const bytes = Buffer.from(hex, 'hex');
  const { body } = decoded(wireOf({ ...plain(''), ccsid, bytes }));
  expect(body).toEqual({ kind: 'unreadable', bytes, why: expect.stringContaining(why) });
});

test('UTF-16 without a byte-order mark follows the encoding', () => {
  const read = (encoding: number, hex: string) =>
    decoded(wireOf({ format: 'MQSTR', encoding, ccsid: 1200, bytes: Buffer.from(hex, 'hex') })).body;
  expect([read(273, '00e9'), read(546, 'e900')]).toMatchObject(Array(2).fill({ utf8: Buffer.from('é') }));
});

test('a property name cannot inject markup', () => {
  const message = { messageId: 'm', body: '', properties: [['a></usr><jms', 'x'] as const] };
  expect(() => encodeMessage(message, { queue: 'Q' }, 1)).toThrow(
    expect.objectContaining({ reason: 'MessageRefused' }),
  );
});

test.for([
  ['queue://QM2/A/B?persistence=1', { queue: 'A/B', queueManager: 'QM2', plain: false }],
  ['topic://prices/eu?brokerVersion=1', { topic: 'prices/eu' }],
  [`queue:///${'Q'.repeat(49)}`, undefined],
  ['queue:///A B', undefined],
  ['REPLY', undefined],
] as const)('the reply-to %s', ([uri, address]) => {
  expect(parseUri(uri)).toEqual(address);
});
