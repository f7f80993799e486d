import { describe, type TestContext } from 'vitest';
import { lifeline, manifestFile, yamlOf } from '../support/cli.ts';
import { clientEvent, standardRows, test } from '../support/flow.ts';
import { startWebServer } from '../support/web-server.ts';

const differ =
  (live: object[], onTestFinished: TestContext['onTestFinished']) =>
  (next: object[], ...flags: string[]) =>
    lifeline(['diff', '-f', '-', '--against', manifestFile(live, onTestFinished), ...flags], {
      input: yamlOf(...next),
    });

const linesOf = (text: string) => text.replace(/ +/g, ' ').trimEnd().split('\n');

describe.concurrent('lifeline diff', () => {
  test('sums up the changes with the real tables, and shows values only on request', async ({
    flow,
    kafka,
    expect,
    onTestFinished,
  }) => {
    const products = `${flow.name}.products`;
    const spec = (large: number, rule: string, small: object) =>
      flow.events({
        checks: [{ rule, reason: 'Unwanted' }],
        lookups: [{ name: 'product', topic: products, key: 'event.code' }],
        routes: [
          { name: 'large', when: `event.amount >= ${large}`, topic: flow.a },
          { name: 'small', topic: flow.b, ...small },
        ],
      });
    const live = spec(100, 'event.amount > 0', { fields: { email: 'event.email', rate: 'product.rate' } });
    const next = spec(50, 'event.amount < 1000', {
      key: 'event.code',
      headers: { v: '"2"' },
      fields: { rate: 'round(product.rate, 1)' },
    });
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 1 }), kafka.createTopic(products)]);
    await kafka.produce(products, [{ key: 'P1', value: '{"rate":0.10}' }]);
    const twoHoursAgo = Date.now() - 7_200_000;
    await kafka.produce(
      flow.raw,
      [0, 10, 60, 70, 200, 2000].map((amount, index) => ({
        key: 'private-key',
        value: JSON.stringify({ amount, code: 'P1', email: 'private@example.com' }),
        timestamp: index < 3 ? twoHoursAgo + index : undefined,
      })),
    );
    const diff = differ([live], onTestFinished);
    const [text, json, values, last, since, same] = await Promise.all([
      ...[[], ['-o', 'json'], ['--values'], ['--last', '2'], ['--since', '1h']].map((flags) => diff([next], ...flags)),
      diff([live]),
    ]);

    expect({ code: text.code, stderr: text.stderr }).toEqual({ code: 1, stderr: '' });
    expect(linesOf(text.stdout)).toEqual([
      `eventpipeline/${flow.name}: 5 of 6 events from ${flow.raw} would change`,
      'EVENTS CHANGE EXAMPLES',
      '2 route small -> route large 0:2, 0:3',
      '1 dead letter Unwanted -> route small 0:0',
      '1 route large -> dead letter Unwanted 0:5',
      '1 route small: key changed 0:1',
      '1 route small: header v added 0:1',
      '1 route small: field email removed 0:1',
      '1 route small: field rate changed 0:1',
    ]);
    const [{ changes, ...totals }] = JSON.parse(json.stdout).items;
    expect(totals).toMatchObject({ compared: 6, changed: 5, created: false });
    expect(changes[2]).toEqual({
      type: 'NowDeadLetter',
      from: { routes: ['large'] },
      to: { reason: 'Unwanted' },
      events: 1,
      examples: [{ partition: 0, offset: 5 }],
    });
    expect(json.stdout).not.toContain('private');
    expect(linesOf(values.stdout).slice(-4)).toEqual([
      ' 0:1 - "private@example.com"',
      '1 route small: field rate changed 0:1',
      ' 0:1 - 0.10',
      ' 0:1 + 0.1',
    ]);
    expect([last, since, same]).toMatchObject([
      { code: 1, stdout: expect.stringContaining('1 of 2 events') },
      { code: 1, stdout: expect.stringContaining('2 of 3 events') },
      { code: 0, stdout: expect.stringContaining('none of 6 events') },
    ]);
  });

  test('reads schemas, but writes nothing to Kafka or the registry', async ({
    flow,
    kafka,
    expect,
    onTestFinished,
  }) => {
    const schema = JSON.stringify({ type: 'record', name: 'Claim', fields: [{ name: 'id', type: 'string' }] });
    const server = await startWebServer({ onTestFinished }, (_, response) => response.end(JSON.stringify({ schema })));
    const avro = { format: 'Avro', registry: { url: server.url } };
    const lookups = [{ name: 'product', topic: `${flow.name}.products`, key: 'event.id', optional: true }];
    const live = flow.events({ input: avro });
    const next = flow.events({ input: avro, lookups, output: { ...avro, schema: { text: schema } } });
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, [{ value: Buffer.from('0000000007046869', 'hex') }, { value: 'a dead letter' }]);

    const { code, stdout } = await differ([live], onTestFinished)([next]);
    expect({ code, changes: linesOf(stdout).slice(2) }).toEqual({
      code: 1,
      changes: ['1 route all: format changed 0:0'],
    });
    expect(new Set(server.requests.map(({ method, path }) => `${method} ${path}`))).toEqual(
      new Set(['GET /schemas/ids/7']),
    );
    const own = (names: string[]) => names.filter((name) => name.includes(flow.name));
    expect({
      topics: own(await kafka.topics()),
      ends: await kafka.endOffsets(flow.raw),
      groups: own(await kafka.groups()),
      producers: await kafka.producerEpochs(flow.name),
    }).toEqual({ topics: [flow.raw], ends: [2], groups: [], producers: {} });
  });

  test('compares ClientPipelines with the real categories', async ({ flow, kafka, expect, onTestFinished }) => {
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 1 }), kafka.createTopic(flow.categories)]);
    await kafka.produce(flow.categories, standardRows);
    await kafka.produce(
      flow.raw,
      [1, 2, 4].map((category) => ({ value: clientEvent('c', category) })),
    );
    const routes = [
      { name: 'business', categories: ['Business', 'VIP'], topic: flow.b },
      { name: 'other', topic: flow.a, mask: ['last_name'] },
    ];
    const { stdout } = await differ([flow.pipeline()], onTestFinished)([flow.pipeline({ routes })]);
    expect(linesOf(stdout).slice(2)).toEqual([
      '1 route other -> route business 0:1',
      '1 route other: field last_name changed 0:0',
    ]);
  });

  test('exits with 1 only for a difference, such as a new pipeline, and with 2 for any failure', async ({
    flow,
    kafka,
    expect,
    onTestFinished,
  }) => {
    await kafka.createTopic(flow.raw, { partitions: 1 });
    await kafka.produce(flow.raw, [{ value: '{}' }]);
    const diff = differ([flow.events()], onTestFinished);
    const lookups = [{ name: 'product', topic: `${flow.name}.products`, key: 'event.code' }];
    expect(
      await Promise.all([
        diff([flow.events({}, { name: 'other' })]),
        diff([flow.events({ key: 'event.' })]),
        diff([flow.events({ lookups })]),
        lifeline(['diff', '-f', '-'], { input: yamlOf(flow.events()) }),
      ]),
    ).toMatchObject([
      { code: 1, stdout: expect.stringMatching(/other \(new\)[^]*no route -> route all/) },
      {
        code: 2,
        stdout: '',
        stderr: expect.stringContaining(`the new spec of eventpipeline/${flow.name} is wrong: key`),
      },
      { code: 2, stdout: '', stderr: expect.stringContaining('has no rows') },
      { code: 2, stdout: '' },
    ]);
  });
});
