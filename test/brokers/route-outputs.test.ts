import { CloudEvent, Kafka } from 'cloudevents';
import { client, event, output, spouse, spouseOutput } from '../support/client-events.ts';
import { lifeline, manifestFile, startLifeline } from '../support/cli.ts';
import { standardRows, test } from '../support/flow.ts';

const value = (...parts) => ({ value: JSON.stringify(event(...parts)) });
const parsed = (records) => records.map((record) => JSON.parse(record.value));

test.concurrent('routes pick clients by content, and each shows only its own view', async ({ flow, kafka, expect }) => {
  const pipeline = flow.pipeline({
    routes: [
      { name: 'families', when: 'client.related.exists(r, r.is_active)', related: true, topic: flow.a },
      {
        name: 'new',
        when: 'event.type == "ClientCreated"',
        fields: ['client_id', 'phone'],
        mask: ['phone'],
        topic: flow.b,
      },
    ],
  });
  await kafka.produce(flow.categories, standardRows);
  await kafka.produce(flow.raw, [
    { value: Buffer.from(`\ufeff${value({ related: [spouse] }).value}`.padEnd(1000), 'utf16le') },
    value({ related: [{ ...spouse, is_active: false }] }, { type: 'ClientCreated' }),
    value({ related: [{ ...spouse, client_relation_type_id: 9 }] }),
    value(),
  ]);
  await flow.start(pipeline);

  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 4, deadLetters: 2 });
  await expect.poll(() => kafka.consume(flow.a).then(parsed)).toEqual([{ ...output, related: [spouseOutput] }]);
  await expect.poll(() => kafka.consume(flow.b).then(parsed)).toEqual([{ client_id: '101012', phone: '***' }]);
  await expect
    .poll(async () => (await kafka.consume(flow.dlq)).map(({ headers }) => headers['lifeline.reason']).sort())
    .toEqual(['NoRoute', 'UnknownRelationType']);
});

test.concurrent.for(['Binary', 'Structured'])(
  "the CloudEvents SDK's events are understood, and it reads ours in %s mode",
  async (cloudEvents, { flow, kafka, expect }) => {
    const time = '2025-03-01T10:00:00.000Z';
    const sent = new CloudEvent({ source: '/crm', type: 'com.example.client.created', time, data: client });
    const inputs = [Kafka.binary(sent), Kafka.structured(sent)].map(({ headers, value }) => ({
      headers,
      value: typeof value === 'string' ? value : JSON.stringify(value),
    }));
    const pipeline = flow.pipeline({ output: { cloudEvents } });
    await kafka.produce(flow.categories, standardRows);
    await kafka.produce(flow.raw, inputs);
    await flow.start(pipeline);

    await expect.poll(() => kafka.consume(flow.b)).toHaveLength(2);
    const events = (await kafka.consume(flow.b)).map(({ key, value, headers }) =>
      Kafka.toEvent({ key, value, headers }),
    );
    for (const read of events) {
      expect(read.validate()).toBe(true);
      expect(read).toMatchObject({
        specversion: '1.0',
        source: `/lifeline/default.clientpipeline.${flow.name}`,
        type: 'dev.lifeline.client.created',
        subject: '101012',
        time,
        data: output,
      });
    }
    expect(new Set(events.map(({ id }) => id)).size).toBe(2);
  },
);

test.concurrent(
  'a version with a bad expression stalls, and the running one works on',
  async ({ flow, kafka, expect }) => {
    await kafka.produce(flow.categories, standardRows);
    const bad = await flow.start(
      flow.pipeline({ routes: [{ name: 'all', when: 'client.emial == ""', topic: flow.b }] }),
    );
    await flow.start(flow.pipeline());
    await expect
      .poll(async () => (await bad.report())?.problem)
      .toMatchObject({
        reason: 'InvalidExpression',
        stalled: true,
        message: expect.stringContaining('line 1, column'),
      });

    await kafka.produce(flow.raw, [value()]);
    await expect.poll(() => kafka.consume(flow.b).then(parsed)).toEqual([output]);
    expect(bad.log()).not.toContain('assigned');
  },
);

test.concurrent('events at and past the limits pass under a small heap', async ({ flow, kafka, expect }) => {
  const config = { 'max.message.bytes': 8 << 20 };
  await Promise.all([flow.raw, flow.dlq].map((topic) => kafka.createTopic(topic, { partitions: 1, config })));
  await kafka.produce(flow.categories, standardRows);
  const costly = [
    value({ related: Array(500_000).fill(1) }),
    value({}, { extra: Array(340_000).fill({}) }),
    { value: '['.repeat(1_000_000) },
    value({ code: 'x'.repeat(4 << 20) }),
  ];
  await kafka.produce(flow.raw, [...costly, value()], { 'max.request.size': 8 << 20 });
  await flow.start(flow.pipeline(), { env: { NODE_OPTIONS: '--max-old-space-size=96' } });

  await expect.poll(() => flow.figures(flow.pipeline())).toMatchObject({ processed: 5, deadLetters: 3 });
  await expect.poll(() => kafka.consume(flow.b).then(parsed)).toEqual([output, output]);
});

test.concurrent(
  'tail prints the last committed records of a route, then follows it',
  async ({ flow, kafka, expect, onTestFinished }) => {
    const file = manifestFile([flow.pipeline()], onTestFinished);
    const record = (key) => ({ key, value: JSON.stringify({ client_id: key }) });
    await kafka.createTopic(flow.b, { partitions: 1 });
    await kafka.produce(flow.a, [record('elsewhere')]);
    await kafka.produce(flow.b, ['1', '2', '3'].map(record));
    const aborted = await kafka.begin();
    await aborted.send(flow.b, Array(9).fill(record('aborted')));
    await aborted.abort();
    await kafka.produce(flow.b, [{ key: 'bad', value: '{' }]);
    await expect.poll(() => kafka.consume(flow.b)).toHaveLength(4);

    const tail = startLifeline(['tail', '-f', file, '--route', 'business', '--last', '3']);
    onTestFinished(() => void tail.kill());
    await expect.poll(tail.stderr).toContain('Following');
    await kafka.produce(flow.b, [record('\x1b[2J')]);
    await expect.poll(tail.stdout).toContain('[2J');
    const { code, stdout } = await tail.interrupt();
    expect(code).toBe(0);
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => line.replace(/^\S+ \S+ /, '')),
    ).toEqual([
      '2 {"client_id":"2"}',
      '3 {"client_id":"3"}',
      expect.stringMatching(/^bad \(unreadable: the body is not JSON/),
      '\\u001b[2J {"client_id":"\\u001b[2J"}',
    ]);

    const history = await lifeline(['tail', '-f', file, '--key', '1', '--from-beginning', '--no-follow', '-o', 'json']);
    expect(JSON.parse(history.stdout)).toMatchObject({ topic: flow.b, offset: 0, key: '1', value: { client_id: '1' } });
    const unknown = await lifeline(['tail', '-f', file, '--route', 'nope']);
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining('Its routes are business, other') });
  },
);
