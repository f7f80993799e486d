import { expect, test } from 'vitest';
import { bridgeOf } from '../../cli/import/bridge.ts';
import { cipherSpecOf } from '../../cli/import/connection.ts';
import { readConnectors } from '../../cli/import/connectors.ts';
import { everyOption, leastOptions } from '../support/ibm/connector-options.ts';

const read = (text: string, name = 'standard input') => readConnectors({ name, bytes: Buffer.from(text) });

function imported(options: object) {
  const { manifest, findings } = bridgeOf(read(JSON.stringify({ ...leastOptions, ...options }))[0], {});
  const outcomes = Object.fromEntries(findings.map(({ option, outcome }) => [option, outcome]));
  return { spec: JSON.parse(JSON.stringify(manifest)).spec, outcomes, findings };
}

const json = { 'mq.record.builder': 'com.ibm.eventstreams.connect.mqsource.builders.JsonRecordBuilder' };
const jms = { 'mq.message.body.jms': true };
const converter = (name: string) => ({ 'value.converter': `org.apache.kafka.connect.${name}Converter` });

test("every one of the connector's options is accounted for once, with or without a channel table", () => {
  for (const options of [everyOption, { ...everyOption, 'mq.ccdt.url': 'file:/etc/mq/ccdt.json' }]) {
    const { findings } = imported(options);
    const known = findings.filter(({ option, detail }) => option in options && !detail.includes('not a known option'));
    expect(known.map(({ option }) => option).sort()).toEqual(Object.keys(options).sort());
  }
});

test('a channel table replaces the address, and leaves TLS only its certificates', () => {
  const { ibm } = imported({ ...everyOption, 'mq.ccdt.url': 'file:/etc/mq/ccdt.json' }).spec.mq;
  expect(Object.keys(ibm)).toEqual(['queueManager', 'ccdt', 'username', 'password', 'tls']);
  expect(Object.keys(ibm.tls)).toEqual(['ca', 'cert', 'key']);
  const ccdtUrl = 'https://mq.example.com/ccdt.json';
  expect(imported({ 'mq.ccdt.url': ccdtUrl }).spec.mq.ibm).toEqual({ queueManager: 'QM1', ccdtUrl });
});

test.for([
  [undefined, 'None'],
  ['JMSMessageID', 'MessageId'],
  ['JMSCorrelationID', 'CorrelationId'],
  ['JMSCorrelationIDAsBytes', 'CorrelationIdBytes'],
  ['JMSDestination', 'Destination'],
  ['JMSXGroupID', 'GroupId'],
])('the key header %s is the key source %s', ([header, from]) => {
  expect(imported({ 'mq.record.builder.key.header': header }).spec.key).toEqual({ from });
});

test.for([
  ['the defaults', converter('converters.ByteArray'), 'Raw', undefined],
  ['JMS bodies', { ...jms, ...converter('storage.String') }, 'Auto', undefined],
  ['plain JSON', { ...json, ...converter('json.Json'), 'value.converter.schemas.enable': false }, 'Json', undefined],
  ['JSON in an envelope', { ...json, ...converter('json.Json') }, 'Json', 'Stopped'],
  ['JSON with a schema', { ...json, 'mq.record.builder.json.schemas.enable': 'TRUE' }, 'Json', 'Stopped'],
  ['Avro', { ...jms, 'value.converter': 'io.confluent.connect.avro.AvroConverter' }, 'Auto', 'Stopped'],
  ['quoted keys', { 'mq.record.builder.key.header': 'JMSMessageID', 'key.converter': 'Json' }, 'Raw', 'Stopped'],
  ["a builder of one's own", { 'mq.record.builder': 'com.example.Builder' }, 'Raw', 'Stopped'],
  ['a transform', { transforms: 'mask', 'transforms.mask.type': 'MaskField$Value' }, 'Raw', 'Stopped'],
] as const)('%s: the bridge runs only if it writes the same records', ([, options, body, state]) => {
  const { spec } = imported(options);
  expect([spec.body, spec.state]).toEqual([body, state]);
});

test.for([
  ['*TLS12ORHIGHER', 'ANY_TLS12_OR_HIGHER'],
  ['*TLS13', 'ANY_TLS13'],
  ['TLS_AES_256_GCM_SHA384', 'TLS_AES_256_GCM_SHA384'],
  ['SSL_RSA_WITH_AES_128_CBC_SHA256', 'TLS_RSA_WITH_AES_128_CBC_SHA256'],
  ['TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384', 'ECDHE_RSA_AES_256_GCM_SHA384'],
  ['SSL_RSA_WITH_RC4_128_MD5', undefined],
])('the suite %s is the CipherSpec %s', ([suite, cipherSpec]) => {
  expect(cipherSpecOf(suite)).toBe(cipherSpec);
});

test("a password from Strimzi's provider keeps its Secret, and another placeholder is pointed out", () => {
  const { spec, outcomes } = imported({ 'mq.user.name': '${env:USER}', 'mq.password': '${secrets:kafka/mq-login:pw}' });
  expect(spec.mq.ibm.password).toEqual({ secretKeyRef: { name: 'mq-login', key: 'pw' } });
  expect(outcomes).toMatchObject({ 'mq.user.name': 'to do', 'mq.password': 'mapped' });
});

test('a queue given as a URI, and a batch beyond the largest, still make a valid bridge', () => {
  const { spec, outcomes } = imported({ 'mq.queue': 'queue:///RAWTX?targetClient=1', 'mq.batch.size': 10_000 });
  expect([spec.queue, spec.batchSize, outcomes['mq.batch.size']]).toEqual(['RAWTX', 2000, 'differs']);
});

test('properties are read as Java reads them', () => {
  const [{ options }] = read(
    '\uFEFF# a\r\n! b\r\ntopic : t \r\nlist=a(1),\\\r\n   b(2)\r\nname caf\\u00e9\r\nx=1\r\nx=\r\n',
  );
  expect(Object.fromEntries(options)).toEqual({ topic: 't', list: 'a(1),b(2)', name: 'café' });
});

test.for([
  [{ 'mq.queue': '' }, 'lacks mq.queue'],
  [{ 'mq.connection.mode': 'bindings', 'mq.channel.name': undefined }, 'lacks mq.channel.name'],
  [{ topic: '<TOPIC>' }, /^topic: must be letters/],
  [{ 'mq.batch.size': 'many' }, /^mq.batch.size: /],
  [{ 'mq.record.builder.key.header': 'JMSType' }, 'must be one of JMSMessageID'],
  [{ 'mq.ccdt.url': 'https://user:hunter2@host/ccdt' }, /^mq.ccdt.url: [^2]*$/],
] as const)('%j is refused by the name of the option', ([options, message]) => {
  expect(() => imported(options)).toThrow(message);
});
