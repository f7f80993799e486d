// The commands that watch and repair a running EventPipeline.
import { describe } from 'vitest';
import { lifeline, yamlOf } from '../support/cli.ts';
import { dlqLines } from '../support/dlq-command.ts';
import { test } from '../support/flow.ts';
import { startWebServer } from '../support/web-server.ts';

const command = (resource: object, ...args: string[]) => lifeline([...args, '-f', '-'], { input: yamlOf(resource) });
const json = (key: string, event: object) => ({ key, value: JSON.stringify(event) });

describe.concurrent("an EventPipeline's", () => {
  test('lookup miss is replayed with the bytes that it would have had', async ({ flow, kafka, expect }) => {
    const products = `${flow.name}.products`;
    const spec = (topic: string) => ({
      lookups: [{ name: 'product', topic: products, key: 'event.code' }],
      output: { cloudEvents: 'Binary' },
      routes: [
        { name: 'all', topic, fields: { at: 'record.timestamp', offset: 'record.offset', rate: 'product.rate' } },
      ],
    });
    const pipeline = flow.events(spec(flow.a));
    const timestamp = Date.now() - 60_000;
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 1 }), kafka.createTopic(products)]);
    await kafka.produce(products, [json('P1', {})]);
    await kafka.produce(flow.raw, [{ ...json('a', { code: 'P2' }), timestamp }]);
    await flow.start(pipeline);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ deadLettersPending: 1 });

    await kafka.produce(products, [{ key: 'P2', value: '{"rate":0.10}' }]);
    // This one reads the same event, and has the row from the start.
    await flow.start(flow.events({ ...spec(flow.b), deadLetterTopic: undefined }, { name: `${flow.name}-twin` }));
    expect(await dlqLines(pipeline, 'replay', '--reason', 'lookupmissed')).toEqual(['a Replayed']);
    await expect.poll(() => kafka.consume([flow.a, flow.b])).toHaveLength(2);
    const [[replayed], [direct]] = await Promise.all([kafka.consume(flow.a), kafka.consume(flow.b)]);
    expect(replayed.value).toBe(`{"at":${timestamp},"offset":0,"rate":0.10}`);
    expect(replayed).toMatchObject({ key: 'a', value: direct.value });
    expect(replayed.headers).toEqual({ ...direct.headers, ce_source: expect.any(String) });
    expect(replayed.headers.ce_id).toBeTruthy();
  });

  test('dead letter is overtaken by a later event with its key, but not by a dropped one', async ({
    flow,
    kafka,
    expect,
  }) => {
    const products = `${flow.name}.products`;
    const spec = {
      key: 'event.policy',
      checks: [{ rule: 'event.amount > 0', reason: 'NoAmount' }],
      lookups: [{ name: 'product', topic: products, key: 'event.code' }],
      routes: [
        { name: 'trials', when: 'product.trial', drop: true },
        { name: 'all', topic: flow.a },
      ],
    };
    const claim = (key: string, policy: string, code: string, amount = 1) => json(key, { policy, code, amount });
    await Promise.all([kafka.createTopic(flow.raw, { partitions: 1 }), kafka.createTopic(products)]);
    await kafka.produce(products, [json('real', { trial: false }), json('trial', { trial: true })]);
    await kafka.produce(flow.raw, [
      ...[claim('overtaken', 'A', 'late'), claim('later', 'A', 'real')],
      ...[claim('kept', 'B', 'late'), claim('dropped', 'B', 'trial')],
      claim('empty', 'C', 'real', 0),
    ]);
    const pipeline = flow.events(spec);
    await flow.start(pipeline);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 5, deadLettersPending: 3 });
    await kafka.produce(products, [json('late', { trial: false })]);

    const replay = ['replay', '--reason', 'LookupMissed'];
    const ignoring = flow.events({ ...spec, overtaking: 'Ignore' });
    expect(await dlqLines(ignoring, ...replay, '--dry-run')).toEqual(['kept WouldReplay', 'overtaken WouldReplay']);
    expect(await dlqLines(pipeline, ...replay)).toEqual(['kept Replayed', 'overtaken Overtaken']);

    // This spec does not compile, lacks its ConfigMap, and no longer has the check.
    const input = { schema: { configMapKeyRef: { name: 'absent', key: 'schema' } } };
    const broken = flow.events({ ...spec, key: 'event.', checks: [], input });
    expect(
      await Promise.all([
        command(broken, 'dlq', 'list', '--reason', 'NoAmount', '--bodies'),
        command(pipeline, 'dlq', 'list', '--reason', 'NoAmout'),
        command(flow.events({ ...spec, key: 'event.' }), 'dlq', 'replay', '--all'),
      ]),
    ).toMatchObject([
      { code: 0, stdout: expect.stringMatching(/^POSITION.*\n.* empty +NoAmount .*"amount":0\}\n$/) },
      { code: 2, stderr: expect.stringContaining('Give one of NoAmount, ') },
      { code: 1, stderr: expect.stringMatching(/cannot tell which dead letters are overtaken.*: key/) },
    ]);
    expect(await dlqLines(broken, 'dismiss', '--all')).toEqual(['empty Dismissed', 'overtaken Dismissed']);
  });

  test('status says what it left out, and rewind finds what it has read', async ({ flow, kafka, expect }) => {
    const pipeline = flow.events({
      input: { tombstones: 'Drop' },
      routes: [
        { name: 'trials', when: 'has(event.trial)', drop: true },
        { name: 'lines', forEach: 'event.lines', topic: flow.a },
      ],
    });
    await kafka.createTopic(flow.raw, { partitions: 1 });
    const trial = json('a', { trial: true });
    await kafka.produce(flow.raw, [trial, trial, json('b', { lines: [] }), { key: 'c', value: null }]);
    await flow.start(pipeline);
    await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 4, lag: 0 });
    const { stderr } = await command(pipeline, 'status');
    expect(stderr.match(/^ {2}.*/gm)).toEqual([
      '  Route trials has dropped 2 events.',
      '  Route lines wrote nothing for 1 event whose forEach was empty.',
      '  It has dropped 1 tombstone.',
    ]);
    await expect
      .poll(() => command(pipeline, 'rewind', '--to', 'Earliest', '--dry-run'))
      .toMatchObject({ code: 0, stderr: expect.stringMatching(/would send 4 records[^]*lookup tables/) });
  });

  test("tail keeps numbers exact, shows tombstones, and asks each route's own registry", async ({
    flow,
    kafka,
    expect,
    onTestFinished,
  }) => {
    const schemas = { a: '"string"', b: '"long"' };
    const registry = await startWebServer({ onTestFinished }, ({ path }, response) =>
      response.end(JSON.stringify({ schema: schemas[path.split('/')[1]] })),
    );
    const routes = ['a', 'b'].map((name) => ({
      name,
      topic: flow[name],
      output: { format: 'Avro', registry: { url: `${registry.url}/${name}` }, schema: { text: schemas[name] } },
    }));
    const pipeline = flow.events({ routes: [{ name: 'trials', drop: true }, ...routes] });
    const avro = (hex: string) => Buffer.from(`0000000001${hex}`, 'hex');
    await Promise.all([flow.a, flow.b].map((topic) => kafka.createTopic(topic, { partitions: 1 })));
    await kafka.produce(flow.a, [
      { key: 'k', value: avro('046869') },
      { key: 'k', value: '{"n":0.10}' },
      { key: 'k', value: null },
    ]);
    await kafka.produce(flow.b, [{ key: 'k', value: avro('feffffffffffffffff01'), headers: { source: 'web' } }]);
    const tail = (...flags: string[]) => command(pipeline, 'tail', '--from-beginning', '--no-follow', ...flags);
    const [text, data, dropping] = await Promise.all([tail(), tail('-o', 'json'), tail('--route', 'trials')]);
    expect(text.stdout.match(/(?<= k ).*/g)).toEqual(['"hi"', '{"n":0.10}', '(tombstone)', '9223372036854775807']);
    expect(data.stdout.match(/(?<="key":"k",).*/g)).toEqual([
      '"headers":[],"value":"hi"}',
      '"headers":[],"value":{"n":0.10}}',
      '"headers":[],"tombstone":true,"value":null}',
      '"headers":[{"name":"source","value":"web"}],"value":9223372036854775807}',
    ]);
    expect(dropping).toMatchObject({ code: 2, stderr: expect.stringContaining('route trials drops its events') });
  });
});
