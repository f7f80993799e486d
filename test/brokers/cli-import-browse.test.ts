import { parse, parseAllDocuments } from 'yaml';
import { propertiesFile } from '../../sandbox/java.ts';
import { lifeline, yamlOf } from '../support/cli.ts';
import { everyOption, leastOptions } from '../support/ibm/connector-options.ts';
import { test } from '../support/ibm/fixture.ts';
import { numbers } from '../support/mq-client.ts';
import { sharedKafka } from '../support/servers.ts';

const inSecret = (name: string, key: string) => ({ secretKeyRef: { name, key } });

function kafkaConnector({ name, 'connector.class': className, ...config }: typeof leastOptions, spec = {}) {
  const metadata = { name, labels: { 'strimzi.io/cluster': 'connect' } };
  return {
    apiVersion: 'kafka.strimzi.io/v1',
    kind: 'KafkaConnector',
    metadata,
    spec: { class: className, config, ...spec },
  };
}

const forms = {
  'Connect properties': propertiesFile(everyOption),
  'Connect JSON': JSON.stringify({ name: everyOption.name, config: { ...everyOption, name: undefined } }, null, '\t'),
  'a KafkaConnector': yamlOf(kafkaConnector(everyOption)),
};

for (const [form, input] of Object.entries(forms)) {
  test.concurrent(`import turns ${form} into a bridge, and prints no password`, async ({ expect }) => {
    const { code, stdout, stderr } = await lifeline(['import', '-', '--bootstrap-server', 'k:9092'], { input });
    expect([code, parse(stdout)]).toEqual([
      0,
      {
        apiVersion: 'lifeline.dev/v1alpha1',
        kind: 'MqKafkaBridge',
        metadata: { name: 'mq-source' },
        spec: {
          mq: {
            ibm: {
              queueManager: 'QM1',
              connectionName: 'mq-0(1414),mq-1(1414)',
              channel: 'DEV.APP.SVRCONN',
              username: 'app',
              password: inSecret('mq-source-mq', 'password'),
              tls: {
                ca: inSecret('mq-source-mq-tls', 'ca.crt'),
                cert: inSecret('mq-source-mq-tls', 'tls.crt'),
                key: inSecret('mq-source-mq-tls', 'tls.key'),
                cipherSpec: 'ECDHE_RSA_AES_256_GCM_SHA384',
                peerName: 'CN=QM1',
              },
            },
          },
          queue: 'RAWTX',
          kafka: { bootstrapServers: ['k:9092'] },
          topic: 'lf-raw-tx',
          deadLetterTopic: 'lf-raw-dlq',
          key: { from: 'CorrelationId' },
          body: 'Auto',
          batchSize: 100,
        },
      },
    ]);
    for (const option of Object.keys(everyOption)) expect(stderr).toContain(`  ${option} `);
    expect(stdout + stderr).not.toContain('hunter2');
  });
}

test.concurrent(
  "import takes each source connector of kubectl's list, with its cluster's Kafka",
  async ({ expect }) => {
    const items = [
      { kind: 'KafkaConnect', metadata: { name: 'connect' }, spec: { bootstrapServers: 'a:9093, b:9093' } },
      kafkaConnector({ ...leastOptions, name: 'one' }),
      kafkaConnector({ ...leastOptions, name: 'two' }, { state: 'paused' }),
      kafkaConnector({ ...leastOptions, 'connector.class': 'com.ibm.eventstreams.connect.mqsink.MQSinkConnector' }),
    ];
    const { stdout, stderr } = await lifeline(['import', '-f', '-'], { input: yamlOf({ kind: 'List', items }) });
    expect(parseAllDocuments(stdout).map((document) => document.toJS())).toMatchObject([
      { metadata: { name: 'one' }, spec: { kafka: { bootstrapServers: ['a:9093', 'b:9093'] } } },
      { metadata: { name: 'two' }, spec: { state: 'Stopped' } },
    ]);
    expect(stderr).toContain('Passed over 1 connector');
  },
);

test.concurrent('import quotes nothing of damaged input', async ({ expect }) => {
  const inputs = [
    'kind: KafkaConnector\nspec:\n  config:\n    mq.password: *hunter2\n',
    'not a connector hunter2',
    `${propertiesFile(leastOptions)}mq.password=first half\nhunter2 second half\n`,
  ];
  const results = await Promise.all(inputs.map((input) => lifeline(['import', '-'], { input })));
  expect(results.map(({ code }) => code)).toEqual([2, 2, 0]);
  expect(JSON.stringify(results)).not.toContain('hunter2');
});

test.concurrent(
  "an imported bridge runs, with the connector's default key and value",
  async ({ qm, flow, kafka, expect }) => {
    const options = { ...leastOptions, 'mq.connection.name.list': qm.mq.ibm.connectionName, topic: flow.raw };
    const args = ['import', '-', '-o', 'json', '--bootstrap-server', sharedKafka().bootstrapServers.join()];
    const { spec } = JSON.parse((await lifeline(args, { input: propertiesFile(options) })).stdout);
    qm.send('RAWTX', { messageId: '1', correlationId: 'ORD-1', body: 'text' });
    const [{ data }] = qm.messages('RAWTX');
    await flow.start(flow.bridge(spec), { env: qm.env });
    await expect.poll(() => kafka.consume(flow.raw)).toMatchObject([{ key: null, raw: { value: data } }]);
  },
);

test.concurrent(
  'browse shows the head of a queue on Artemis, safely, and takes nothing',
  async ({ flow, jms, expect }) => {
    const texts = ['\u001b[2Jfirst\nline', ...numbers(30)];
    await jms.send(
      flow.queue,
      texts.map((text, n) => ({ text, correlationId: `c${n}`, properties: { n } })),
    );
    const input = yamlOf(flow.simulator(), flow.bridge());
    const [head, picked, missing] = await Promise.all([
      lifeline(['browse', '-f', '-'], { input }),
      lifeline(['browse', '-f', '-', '--where', 'n > 28', '-o', 'json'], { input }),
      lifeline(['browse', '-f', '-', '--queue', `${flow.queue}.typo`], { input }),
    ]);

    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('.typo does not exist') });
    const lines = head.stdout.trimEnd().split('\n');
    expect([head.code, lines.length]).toEqual([0, 21]);
    expect(lines[1]).toMatch(/^\d{4}-.* ID:.* c0 .* \\u001b\[2Jfirst\\nline$/);
    expect(head.stderr).toContain('--all');
    expect(JSON.parse(picked.stdout).items).toMatchObject([
      { correlationId: 'c29', properties: { n: '29' }, body: { kind: 'text', text: '28' } },
      { correlationId: 'c30' },
    ]);
    expect((await jms.receive(flow.queue, texts.length)).map(({ text }) => text)).toEqual(texts);
  },
);

test.concurrent(
  'browse shows any queue of IBM MQ, whole, and names one that is missing',
  async ({ qm, flow, expect }) => {
    qm.put(qm.define('BOQ'), Buffer.from('4a515a4f', 'hex'), { CodedCharSetId: 500 });
    qm.put('BOQ', Buffer.from('00ff80', 'hex'), { Format: '' });
    qm.put('BOQ', 'cut', { Format: 'MQHRF2' });
    const options = { input: yamlOf(flow.bridge({ mq: qm.mq, queue: 'RAWTX' })), env: qm.env };
    const browse = (...args: string[]) => lifeline(['browse', '-f', '-', ...args], options);
    const [parked, empty, missing] = await Promise.all([
      browse('--queue', 'BOQ', '--all', '-o', 'json'),
      browse(),
      browse('--queue', 'NONE'),
    ]);

    expect(JSON.parse(parked.stdout).items.map(({ body }) => body)).toEqual([
      { kind: 'text', text: '[é]!' },
      { kind: 'bytes', base64: 'AP+A' },
      { kind: 'unreadable', base64: 'Y3V0', why: expect.stringContaining('cut short') },
    ]);
    expect(qm.messages('BOQ')).toMatchObject(Array(3).fill({ state: 'waiting', descriptor: { BackoutCount: 0 } }));
    expect(empty).toEqual({ code: 0, stdout: '', stderr: 'No message waits on queue RAWTX.\n' });
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('queue NONE does not exist') });
  },
);
