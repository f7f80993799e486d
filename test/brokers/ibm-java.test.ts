// The RFH2 and code page codecs, both ways against the classes of IBM's JMS client.
import { expect, test } from 'vitest';
import { codingIn } from '../../lib/mq/coding.ts';
import { decodeMessage } from '../../lib/mq/jms/decode.ts';
import { encodeMessage } from '../../lib/mq/jms/encode.ts';
import { codePages } from '../../lib/mq/jms/text.ts';
import type { WireMessage } from '../../lib/mq/jms/wire-message.ts';
import { queueRecord } from '../../workloads/connector/mq-to-kafka/message-to-record.ts';
import { javaCharacters, javaReads, javaWrites } from '../support/ibm/java-client.ts';

const decoded = (wire: WireMessage) => decodeMessage(wire, 0);
const bodyOf = (wire: WireMessage) => {
  const { body } = decoded(wire);
  return body.kind === 'text' ? body.utf8.toString() : body;
};
const [bigEndian, littleEndian] = [273, 546];
const awkward = ' <a> & "b" \'c\'\r\n é 😀 ';

test('every byte of every code page means what it does to Java', async () => {
  const ccsids = [...codePages.keys()];
  const theirs = await javaCharacters(ccsids);
  const ours = ccsids.map((ccsid) => [...codePages.get(ccsid)].map((one) => (one === '\ufffd' ? null : one)));
  const differences = ccsids.flatMap((ccsid, page) =>
    ours[page].flatMap((one, byte) => (one === theirs[page][byte] ? [] : [[ccsid, byte, one, theirs[page][byte]]])),
  );
  expect(differences).toEqual([]);
});

test("Java's text is read in every CCSID and byte order, with and without headers in front", async () => {
  const text = '[é]! {"a":1}\nend';
  const ccsids = [1208, 1200, 819, 1252, 37, 273, 500, 1047, 1140, 1148];
  const headers = [
    {},
    { plain: true },
    ...['MQDLH', 'RFH2'].flatMap((header) => [
      { front: { header, ccsid: 500, encoding: 785 } },
      { front: { header, ccsid: 819, encoding: littleEndian } },
    ]),
  ];
  const cases = ccsids.flatMap((ccsid) =>
    [bigEndian, littleEndian].flatMap((encoding) => headers.map((each) => ({ ccsid, encoding, ...each }))),
  );
  const wires = await javaWrites(cases.map((each) => ({ kind: 'text', text, ...each })));
  expect(wires.map((wire, index) => [cases[index], bodyOf(wire)])).toEqual(cases.map((each) => [each, text]));
  const properties = cases.map((each) => ('front' in each && each.front.header === 'RFH2' ? [['front', 'é']] : []));
  expect(wires.map((wire) => decoded(wire).properties)).toEqual(properties);

  // A writer that ignored its settings would prove nothing.
  expect(new Set(wires.map(({ descriptor }) => descriptor.Format))).toEqual(new Set(['MQHRF2', 'MQSTR', 'MQDEAD']));
  const versions = wires.map(({ data }) => data.toString('hex', 4, 8));
  expect(versions).toEqual(expect.arrayContaining(['00000002', '02000000']));
  const starts = wires
    .map((wire) => decoded(wire).body)
    .map((body) => 'bytes' in body && body.bytes.toString('hex', 0, 4));
  expect(starts).toEqual(
    expect.arrayContaining(['5bc3a95d', '5be95d21', 'ba51bb5a', '4a515a4f', 'ad51bd5a', 'feff005b', 'fffe5b00']),
  );
});

test("Java's fields, typed properties and kinds of body are read", async () => {
  const values = [
    ['s', 'string', awkward],
    ['empty', 'string', ''],
    ['none', 'string', null],
    ['yes', 'boolean', 'true'],
    ['i1', 'byte', '-128'],
    ['i4', 'int', '42'],
    ['i8', 'long', '9007199254740993'],
    ['r8', 'double', '1.5E300'],
  ];
  const fields = { correlationId: awkward, type: 'order', replyTo: 'queue://QM2/REPLY', priority: 7 };
  const more = [...values, ['raw', 'bytes', '00ff80']];
  const [full, bytes, none, nullText, object, stream, ...maps] = await javaWrites([
    { kind: 'text', text: awkward, ...fields, timestamp: 1e12, expiration: 2e12, properties: values },
    { kind: 'bytes', data: '00ff80' },
    { kind: 'none' },
    { kind: 'text' },
    { kind: 'object', data: 'aced0005740001' },
    { kind: 'stream', values: more },
    { kind: 'map', values: more },
    { kind: 'map', values: more, elementNames: true },
    { kind: 'map', values: more, ccsid: 1200, encoding: littleEndian },
  ]);
  expect(decoded(full)).toMatchObject({ ...fields, putTime: 1e12, expiresAt: 2e12, destination: 'queue:///RAWTX' });
  expect(Object.fromEntries(decoded(full).properties)).toEqual(
    Object.fromEntries(values.map(([name, , text]) => [name, text])),
  );
  expect([full, bytes, none, nullText, object].map(bodyOf)).toMatchObject([
    awkward,
    { kind: 'bytes', bytes: Buffer.from('00ff80', 'hex') },
    { kind: 'none' },
    { kind: 'none' },
    { kind: 'unreadable', why: expect.stringContaining('Java object') },
  ]);
  const json = {
    s: awkward,
    empty: '',
    none: null,
    yes: true,
    i1: -128,
    i4: 42,
    i8: 2 ** 53,
    r8: 1.5e300,
    raw: 'AP+A',
  };
  expect(JSON.parse(bodyOf(stream) as string)).toEqual(Object.values(json));
  for (const map of maps) {
    expect(JSON.parse(bodyOf(map) as string)).toEqual(json);
    expect(bodyOf(map)).toContain('9007199254740993');
  }
});

test('Java reads what the driver writes, and would have written the same MQMD', async () => {
  const fields = { correlationId: awkward, groupId: 'g1', type: 'order', replyTo: 'queue://QM2/REPLY', priority: 7 };
  const properties = { s: awkward, empty: '', none: null, 'a.b-c': '1' };
  const wires = [
    { ...fields, body: awkward, timeToLiveMs: 500, properties: Object.entries(properties) },
    { body: Buffer.from('00ff80', 'hex') },
    { body: null },
  ].map((message) => encodeMessage({ messageId: 'm', ...message }, { queue: 'RAWTX' }, 1e12));

  expect(await javaReads(wires)).toMatchObject([
    { ...fields, text: awkward, timestamp: 1e12, expiration: 1e12 + 500, destination: 'queue:///RAWTX', properties },
    { kind: 'WMQBytesMessage', bytes: '00ff80', priority: 4 },
    { kind: 'WMQNullMessage' },
  ]);
  const [theirs] = await javaWrites([
    { kind: 'text', text: '', ...fields, properties: [['JMSXGroupID', 'string', 'g1']] },
  ]);
  const { Format, Priority, CorrelId, GroupId, MsgFlags } = theirs.descriptor;
  expect(wires[0].descriptor).toMatchObject({ Format, Priority, CorrelId, GroupId, MsgFlags });
});

test("keys and values are those that IBM's connector takes from Java's view of the message", async () => {
  const group = { properties: [['JMSXGroupID', 'string', 'g1']] };
  const wires = await javaWrites(
    [
      { correlationId: 'ORD-1' },
      { correlationId: 'é, and longer than twenty-four bytes' },
      { correlationId: `ID:${'AB'.repeat(24)}` },
      { correlationBytes: '0102030405' },
      { correlationId: 'ORD-1', plain: true, ccsid: 500 },
      { correlationId: 'ORD-1', kind: 'bytes', data: '00ff80' },
    ].map((each) => ({ kind: 'text', text: '[é]!', ...group, ...each })),
  );
  const seen = await javaReads([...wires, ...wires.map((wire) => ({ ...wire, rawBody: true }))]);
  const record = (wire, from, body = 'Auto') =>
    queueRecord(decoded(wire), 0, { queue: 'RAWTX', key: { from }, body } as never).content;

  wires.forEach((wire, index) => {
    const [java, raw] = [seen[index], seen[wires.length + index]];
    expect([raw.correlationId, raw.groupId]).toEqual([java.correlationId, java.groupId]);
    expect({
      correlationId: record(wire, 'CorrelationId').key?.toString(),
      correlationBytes: record(wire, 'CorrelationIdBytes').key?.toString('hex'),
      groupId: record(wire, 'GroupId').key?.toString(),
      destination: record(wire, 'Destination').key?.toString(),
      value: record(wire, 'None').value?.toString('hex'),
      raw: record(wire, 'None', 'Raw').value?.toString('hex'),
    }).toEqual({
      correlationId: java.correlationId.replace(/^ID:/, ''),
      correlationBytes: java.correlationBytes,
      groupId: java.groupId,
      destination: java.destination ?? 'queue:///RAWTX',
      value: java.bytes ?? Buffer.from(java.text).toString('hex'),
      raw: raw.bytes,
    });
  });
});

test("a record's coding is the one that Java gave its body, whatever headers are in front", async () => {
  const record = { kind: 'bytes', data: 'c112345c', ccsid: 273, encoding: 785 };
  const front = { header: 'MQDLH', ccsid: 819, encoding: littleEndian };
  const wires = await javaWrites([record, { ...record, plain: true }, { ...record, front }]);
  const coding = { format: '', ccsid: 273, encoding: 785 };
  expect(wires.map((wire) => decoded(wire).coding)).toEqual([coding, coding, coding]);
  expect(wires.map((wire) => decoded(wire).rawCoding?.format)).toEqual(['MQHRF2', '', 'MQDEAD']);

  const ours = [true, false].map((plain) =>
    encodeMessage({ messageId: 'm', body: Buffer.from(record.data, 'hex'), coding, plain }, { queue: 'RAWTX' }, 1),
  );
  const { Format, CodedCharSetId, Encoding } = wires[1].descriptor;
  expect(ours[0]).toMatchObject({ data: wires[1].data, descriptor: { Format, CodedCharSetId, Encoding } });
  for (const seen of await javaReads(ours)) expect(seen).toMatchObject({ kind: 'WMQBytesMessage', bytes: record.data });
});

test("Java's name for each code page is read back as a CCSID with the same characters", async () => {
  const ccsids = [1208, ...codePages.keys()];
  const body = Buffer.from('A');
  const seen = await javaReads(
    ccsids.map((ccsid) =>
      encodeMessage({ messageId: 'm', body, coding: { ccsid, encoding: 785 } }, { queue: 'RAWTX' }, 1),
    ),
  );
  const names = ['JMS_IBM_Format', 'JMS_IBM_Character_Set', 'JMS_IBM_Encoding'];
  const read = seen.map(({ coding }) => codingIn(names.map((name, index) => [name, String(coding[index])])));
  expect(read).toEqual(ccsids.map((ccsid) => ({ format: '', ccsid: ccsid === 5348 ? 1252 : ccsid, encoding: '785' })));
});
