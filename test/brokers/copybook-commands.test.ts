// The commands that use a broker, on copybook records. The queue is on the stand-in for IBM MQ.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lifeline, manifestFile, testFolder } from '../support/cli.ts';
import { test } from '../support/ibm/fixture.ts';

const queue = 'RAWTX';
const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const records = { format: 'Copybook', schema: { text: '01 R. 05 A PIC X. 05 N PIC S999V99 COMP-3.' } };
const fromZos = { Format: 'MQSTR', CodedCharSetId: 500, Encoding: 785 };
const onQueue = (qm, name: string) =>
  qm.messages(name).map(({ data, descriptor: { Format, CodedCharSetId, Encoding } }) => {
    return [data.toString('hex'), Format, CodedCharSetId, Encoding];
  });

test.concurrent(
  'a data set goes through a flow, and back to a queue',
  async ({ qm, flow, kafka, expect, onTestFinished }) => {
    const answers = qm.define('ANSWERS');
    const inbound = flow.bridge({ mq: qm.mq, queue, body: 'Bytes' });
    const pipeline = flow.events({ input: records, output: records });
    const back = { direction: 'KafkaToMq', topic: flow.a, outgoing: { format: 'Plain' }, deadLetterTopic: undefined };
    const outbound = flow.bridge({ mq: qm.mq, queue: answers, ...back }, { name: `${flow.name}-back` });
    const file = manifestFile([inbound, pipeline, outbound], onTestFinished);
    const command = async (args: string, input?: Buffer) => {
      const { stdout, stderr } = await lifeline([...args.split(' '), '-f', file], { env: qm.env, input });
      return stdout + stderr;
    };

    const dataSet = hex('00080000 4a12340c 00080000 c1123a5c');
    expect(await command(`send ${flow.name} - --records rdw --code-page 500`, dataSet)).toContain('Sent 2 messages');
    expect(onQueue(qm, queue)).toEqual([
      ['4a12340c', '', 500, 785],
      ['c1123a5c', '', 500, 785],
    ]);
    expect(await command(`browse ${flow.name}`)).toMatch(/\{"A":"\[","N":123\.40}\n.*c1 \[12 3a 5c] \(.*offset 1/);

    await Promise.all([inbound, pipeline, outbound].map((one) => flow.start(one, { env: qm.env })));
    await expect.poll(() => onQueue(qm, answers)).toEqual([['ba12340c', '', 37, 785]]);
    await expect.poll(() => kafka.consume(flow.dlq)).toHaveLength(1);
    await kafka.produce(flow.a, [{ value: hex('c112') }, { value: '{"from":"an earlier spec"}' }]);
    const [letters, tailed] = await Promise.all([
      command(`dlq list epipe/${flow.name} --bodies -o json`),
      command('tail --no-follow'),
    ]);
    expect(JSON.parse(letters).items).toMatchObject([
      { fault: { hex: 'c1123a5c', field: { name: 'N', offset: 1, length: 3 } } },
    ]);
    for (const shown of ['{"A":"[","N":123.40}', 'c1 [12 -- --]', '{"from":"an earlier spec"}']) {
      expect(tailed).toContain(shown);
    }
  },
);

test.concurrent(
  'a record that the bridge converts never gives a number',
  async ({ qm, flow, kafka, expect, onTestFinished }) => {
    qm.put(queue, hex('c112345c'), fromZos);
    const [bridge, pipeline] = [flow.bridge({ mq: qm.mq, queue }), flow.events({ input: records })];
    const file = manifestFile([bridge, pipeline], onTestFinished);
    expect((await lifeline(['browse', '-f', file], { env: qm.env })).stdout).toContain('set body: Bytes');
    const broken = flow.events({ input: { ...records, copybook: { when: { R: 'event.MISSPELT' } } } });
    expect(
      await lifeline(['browse', '-f', manifestFile([bridge, broken], onTestFinished)], { env: qm.env }),
    ).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('warning: the records are not decoded'),
    });
    await Promise.all([flow.start(bridge, { env: qm.env }), flow.start(pipeline)]);

    await expect
      .poll(async () => (await kafka.consume(flow.dlq)).map(({ headers }) => Object.values(headers).join()))
      .toEqual([expect.stringContaining('set body: Bytes')]);
  },
);

test.concurrent(
  "init and browse take a queue's MQSTR records unconverted, by a copybook file",
  async ({ qm, flow, expect, onTestFinished }) => {
    const answer = 'd7c1d5e2 4a404040404040404040 d6d2404040404040 000012345c';
    qm.put(queue, hex(answer), fromZos);
    const file = manifestFile([flow.bridge({ mq: qm.mq, queue })], onTestFinished);
    const folder = join(testFolder(onTestFinished), 'new');
    const run = (...args: string[]) =>
      lifeline([...args, '--copybook', 'examples/mainframe/answer.cpy', '-f', file], { env: qm.env });
    const [init, browse] = await Promise.all([
      run('init', 'answers', '--dir', folder, '--queue', queue, '--like', flow.name),
      run('browse', '-o', 'json'),
    ]);

    expect(init.code, init.stderr).toBe(0);
    expect(readFileSync(join(folder, 'samples/message-1.dat'))).toEqual(hex(answer));
    expect(readFileSync(join(folder, 'answers.test.yaml'), 'utf8')).toMatch(
      /POLICY_NUMBER: ["']\[[^]*INSTALMENT: 123\.45/,
    );
    expect(JSON.parse(browse.stdout).items).toMatchObject([
      { coding: { format: 'MQSTR', ccsid: 500 }, decoded: { POLICY_NUMBER: '[', INSTALMENT: 123.45 } },
    ]);
  },
);
