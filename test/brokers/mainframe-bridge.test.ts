// What a bridge says about a record's bytes, and how it hands them to a program without JMS.
import { test } from '../support/ibm/fixture.ts';

const queue = 'RAWTX';
/** The letter A and the packed number 12345, from z/OS. */
const record = Buffer.from('c112345c', 'hex');
const fromZos = { CodedCharSetId: 37, Encoding: 785 };
const labels = { 'mq.format': '', 'mq.ccsid': '37', 'mq.encoding': '785' };

const described = (records) =>
  records.map(({ raw, headers }) => [
    raw.value.toString('hex'),
    ...['format', 'ccsid', 'encoding', 'convertedFrom'].map((name) => headers[`mq.${name}`]),
  ]);

for (const [body, text, wrapped] of [
  ['Auto', ['4112c2942a', 'MQSTR', '1208', '785', '37'], ['c112345c', '', '500', '546', undefined]],
  ['Bytes', ['c112345c', 'MQSTR', '37', '785', undefined], ['c112345c', '', '500', '546', undefined]],
  ['Raw', ['c112345c', 'MQSTR', '37', '785', undefined], [/^52464820.*c112345c$/, 'MQHRF2', '1208', '273', undefined]],
] as const) {
  test.concurrent(`with body: ${body}, the headers describe the value`, async ({ qm, flow, kafka, expect }) => {
    await kafka.createTopic(flow.raw, { partitions: 1 });
    qm.put(queue, record, { ...fromZos, Format: 'MQSTR' });
    qm.send(queue, { messageId: '1', body: record, coding: { ccsid: 500, encoding: 546 } });
    await flow.start(flow.bridge({ mq: qm.mq, queue, body }), { env: qm.env });

    await expect
      .poll(async () => described(await kafka.consume(flow.raw)))
      .toEqual([text, [expect.stringMatching(wrapped[0]), ...wrapped.slice(1)]]);
  });
}

test.concurrent("on Artemis the headers come from IBM's properties", async ({ flow, jms, kafka, expect }) => {
  const properties = { JMS_IBM_Format: 'MQSTR   ', JMS_IBM_Character_Set: 'IBM037', JMS_IBM_Encoding: 785 };
  await kafka.createTopic(flow.raw, { partitions: 1 });
  await jms.send(flow.queue, [
    { bytes: record, properties },
    { text: 'A', properties },
    { text: 'A' },
    { bytes: record },
  ]);
  await flow.start(flow.bridge());

  await expect
    .poll(async () => described(await kafka.consume(flow.raw)))
    .toEqual([
      ['c112345c', 'MQSTR', '37', '785', undefined],
      ['41', 'MQSTR', '1208', '785', '37'],
      ['41', 'MQSTR', '1208', undefined, undefined],
      ['c112345c', undefined, undefined, undefined, undefined],
    ]);
});

const messagesOn = (qm) =>
  qm.messages(queue).map(({ data, descriptor: { Format, CodedCharSetId, Encoding } }) => {
    return [data.toString('hex'), Format, CodedCharSetId, Encoding];
  });

test.concurrent(
  'a Plain message is exactly the value, labelled by its headers',
  async ({ qm, flow, kafka, expect }) => {
    const request = 'ab'.repeat(24);
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, [
      { key: `ID:${request}`, value: record, headers: labels },
      { value: Buffer.from('4040', 'hex'), headers: labels },
      { value: record, headers: { 'mq.ccsid': 'EBCDIC' } },
      { value: 'é' },
      { value: record },
    ]);
    const bridge = flow.bridge({ direction: 'KafkaToMq', mq: qm.mq, queue, outgoing: { format: 'Plain' } });
    await flow.start(bridge, { env: qm.env });

    await expect.poll(() => flow.figures(bridge)).toMatchObject({ forwarded: 4, deadLetters: 1 });
    expect(messagesOn(qm)).toEqual([
      ['c112345c', '', 37, 785],
      ['4040', '', 37, 785],
      ['c3a9', 'MQSTR', 1208, 273],
      ['c112345c', '', 1208, 273],
    ]);
    expect(qm.messages(queue)[0].descriptor.CorrelId.toString('hex')).toBe(request);
    await expect
      .poll(async () => Object.values((await kafka.consume(flow.rawDlq))[0]?.headers ?? {}))
      .toContain('the header mq.ccsid is not a CCSID; set outgoing.descriptor.ccsid');
  },
);

for (const [promise, outgoing, message] of [
  [
    "the spec's descriptor outweighs the headers",
    { format: 'Plain', descriptor: { format: 'POLICY', ccsid: 1140 } },
    [/^c112345c$/, 'POLICY', 1140, 785],
  ],
  [
    'by default the headers label nothing',
    undefined,
    [/^52464820.{16}00000111000004b8.*c112345c$/, 'MQHRF2', 1208, 273],
  ],
  [
    'a descriptor goes into an RFH2',
    { descriptor: {} },
    [/^52464820.{16}0000031100000025.*c112345c$/, 'MQHRF2', 1208, 273],
  ],
] as const) {
  test.concurrent(promise, async ({ qm, flow, kafka, expect }) => {
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, [{ value: record, headers: labels }]);
    await flow.start(flow.bridge({ direction: 'KafkaToMq', mq: qm.mq, queue, outgoing }), { env: qm.env });

    await expect.poll(() => messagesOn(qm)).toEqual([[expect.stringMatching(message[0]), ...message.slice(1)]]);
  });
}

test.concurrent("on Artemis a Plain message is bytes with IBM's properties", async ({ flow, jms, kafka, expect }) => {
  const spaces = Buffer.from('4040', 'hex');
  await kafka.createTopic(flow.raw, { partitions: 1 });
  await kafka.produce(flow.raw, [{ value: spaces, headers: { ...labels, 'mq.format': 'MQSTR' } }]);
  await flow.start(flow.bridge({ direction: 'KafkaToMq', outgoing: { format: 'Plain' } }));

  expect(await jms.receive(flow.queue, 1)).toMatchObject([
    { bytes: spaces, properties: { JMS_IBM_Format: 'MQSTR   ', JMS_IBM_Character_Set: '37', JMS_IBM_Encoding: 785 } },
  ]);
});
