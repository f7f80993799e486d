// Every form of client event that a pipeline tolerates or refuses, as lists and as generators.
import fc from 'fast-check';
import { client, event, spouse } from './client-events.ts';

export const text = JSON.stringify(event());
export const little = (source) => Buffer.from(source, 'utf16le');
const big = (source) => little(source).swap16();
const padded = (bytes, fill, count) => Buffer.concat([bytes, Buffer.alloc(count, fill)]);
const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
const envelope = {
  specversion: '1.0',
  id: '1',
  source: '/crm',
  type: 'com.example.client.updated',
  time: '2023-11-14T22:13:20.000Z',
};
export const ceHeaders = Object.fromEntries(Object.entries(envelope).map(([name, value]) => [`ce_${name}`, value]));

/** Each gives the output of `event()`. */
export const toleratedBodies = {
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
};

/** Each is the time of `event()`. */
export const timestamps = [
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
];
export const dates = ['2023-11-14', '20231114', 20231114];
export const nonTimes = [null, undefined, '', -1, 1e300];
export const longNumbers = ['9007199254740993', '123456789012345678901234567890', '9007199254740993.0'];

/** Each has a name, the body, the reason of its dead letter and a part of the message. */
export const faultyBodies = [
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
];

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

/** Any bytes, most of which are an event with one thing changed. */
export const anyBytes = fc.oneof(
  fc.uint8Array().map(Buffer.from),
  fc.json().map(Buffer.from),
  encoded,
  spliced,
  fc.constant(null),
);

// Documents are written as text, since JSON.stringify would give no odd number, spacing or repeated name.
const odd = fc.constantFrom(
  ...['null', '""', '" "', '"\u00a0"', '"\ufeff"', '"é\u2028😀\u007f"', '"a\\"b"', '"\\u0041"', '"\\ud800"', '"\t"'],
  ...['0', '00', '07', '-0', '-1', '1.0', '1e2', '2147483648', '999999999999999', '9007199254740993'],
  ...['true', 'nul', '[]', '{}', '"1"', '"clientcreated"', '"ClientCreatedX"', `"${'long'.repeat(50)}"`],
);
const mostly = (usual, rare = odd) => fc.oneof({ weight: 30, arbitrary: usual }, { weight: 1, arbitrary: rare });
const scalar = mostly(fc.oneof(fc.stringMatching(/^"[a-z{}[\],: ]{1,9}"$/), fc.nat().map(String)));
const gap = mostly(fc.constant(''), fc.constantFrom(' ', '\n', '\r\t', ' ', '\n', '\v', '\0'));

function object(fields: Record<string, fc.Arbitrary<string>>) {
  const member = ([name, value]) => fc.tuple(gap, value, gap).map(([a, b, c]) => `${a}"${name}"${c}:${a}${b}${c}`);
  const members = Object.entries(fields).map(member);
  const extra = mostly(fc.constant(''), fc.oneof(...members, member(['unknown', odd])));
  const present = fc.tuple(extra, ...members.map((one) => mostly(one, fc.constant(''))));
  const shuffled = present.chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  return mostly(shuffled.map((all) => `{${all.filter(Boolean).join()}}`));
}

const details = ['id', 'code', 'first_name', 'last_name', 'address', 'phone', 'mobile', 'email'];
/** An event that is nearly always simple enough for the fast path, but for some odd detail. */
export const nearlyPlainEvent = object({
  txid: scalar,
  type: mostly(fc.constantFrom('"ClientCreated"', '"ClientUpdated"')),
  timestamp: mostly(fc.nat().map(String)),
  payload: object({
    id: fc.oneof(scalar, scalar, odd),
    code: scalar,
    insuredPerson: object(Object.fromEntries(details.map((name) => [name, scalar]))),
    client_category_id: mostly(fc.constantFrom(...'0111244435')),
  }),
});
