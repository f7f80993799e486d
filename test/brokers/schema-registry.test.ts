import { Ajv } from 'ajv';
import avro from 'avsc';
import { HTTP } from 'cloudevents';
import { afterAll, beforeAll } from 'vitest';
import { schemaIdPrefix } from '../../workloads/formats/wire-format.ts';
import { startApicurio, startAvroPeer, type Apicurio } from '../support/apicurio.ts';
import { logical, record } from '../support/avro.ts';
import { newAuthority } from '../support/certificates.ts';
import { lifeline, yamlOf } from '../support/cli.ts';
import { event, output, spouse, spouseOutput } from '../support/client-events.ts';
import { standardRows, test as base } from '../support/flow.ts';
import { startProxy } from '../support/proxy.ts';
import { startWebServer } from '../support/web-server.ts';

/** The tests take turns, since Apicurio in memory answers registrations that overlap with a 500. */
let registry: Apicurio;
beforeAll(async () => void (registry = await startApicurio()));
afterAll(() => registry?.stop());

const family = { ...output, related: [spouseOutput] };
const reference = (key) => ({ secretKeyRef: { name: 'registry', key } });

/** A pipeline with one route, and one event waiting for it. */
const test = base.extend({
  async rig({ flow, kafka }, use) {
    const send = () => kafka.produce(flow.raw, [{ value: JSON.stringify(event({ related: [spouse] })) }]);
    await Promise.all([kafka.produce(flow.categories, standardRows), send()]);
    await use({
      send,
      subject: `${flow.a}-value`,
      pipeline: (settings, route = { related: true }) =>
        flow.pipeline({
          output: { format: 'Avro', registry: { url: registry.url }, ...settings },
          routes: [{ name: 'all', topic: flow.a, ...route }],
        }),
      /** Each value, taken apart by the wire format. */
      async written() {
        const frames = (await kafka.consume(flow.a)).map(async ({ raw: { value } }) => {
          const { schema } = await registry.ask('GET', `/schemas/ids/${value.readUInt32BE(1)}`);
          return { magic: value[0], schema, data: value.subarray(5) };
        });
        return Promise.all(frames);
      },
    });
  },
});

const problemOf = (workload) => async () => (await workload.report())?.problem;

test("Java's Avro reads the output, also after a route has gained relatives", async ({
  flow,
  rig,
  expect,
  onTestFinished,
}) => {
  const first = await flow.start(rig.pipeline({}, {}));
  const avro = await startAvroPeer();
  onTestFinished(avro.stop);
  await expect.poll(rig.written).toHaveLength(1);
  await first.terminate();
  await registry.ask('PUT', `/config/${rig.subject}`, { compatibility: 'FULL' });
  await rig.send();
  await flow.start(rig.pipeline({ cloudEvents: 'Binary' }));
  await expect.poll(rig.written).toHaveLength(2);

  const [before, after] = await rig.written();
  expect([before.magic, after.magic]).toEqual([0, 0]);
  expect(await avro.decode(before.data, before.schema)).toEqual(output);
  expect(await avro.decode(after.data, after.schema)).toEqual(family);
  expect(await avro.decode(before.data, before.schema, after.schema)).toEqual({ ...output, related: [] });

  const tail = await lifeline(['tail', '-f', '-', '--no-follow', '-o', 'json'], { input: yamlOf(rig.pipeline()) });
  const lines = tail.stdout.trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { value: output },
    { value: family, cloudEvent: { type: 'dev.lifeline.client.updated' } },
  ]);
});

test('JsonSchema output is valid by the registered schema, and a restart adds no version', async ({
  flow,
  rig,
  expect,
}) => {
  const pipeline = rig.pipeline({ format: 'JsonSchema' });
  const first = await flow.start(pipeline);
  await expect.poll(rig.written).toHaveLength(1);
  await first.terminate();
  await expect.poll((await flow.start(pipeline)).ready).toBe(true);

  const [{ magic, schema, data }] = await rig.written();
  expect([magic, JSON.parse(data)]).toEqual([0, family]);
  expect(new Ajv({ allowUnionTypes: true }).validate(JSON.parse(schema), family)).toBe(true);
  expect(await registry.ask('GET', `/subjects/${rig.subject}/versions`)).toEqual([1]);
  const tail = await lifeline(['tail', '-f', '-', '--no-follow', '-o', 'json'], { input: yamlOf(pipeline) });
  expect(JSON.parse(tail.stdout).value).toEqual(family);
});

test("an incompatible schema stalls with the registry's reason", async ({ flow, rig, expect }) => {
  const fields = [{ name: 'client_id', type: 'long' }];
  const schema = JSON.stringify({ type: 'record', namespace: 'dev.lifeline', name: 'ClientOutput', fields });
  await registry.ask('POST', `/subjects/${rig.subject}/versions`, { schema });
  await registry.ask('PUT', `/config/${rig.subject}`, { compatibility: 'BACKWARD' });
  const processor = await flow.start(rig.pipeline());

  await expect.poll(problemOf(processor)).toMatchObject({
    reason: 'IncompatibleSchema',
    stalled: true,
    message: expect.stringMatching(new RegExp(`${rig.subject}: Incompatible artifact`)),
  });
  expect(await flow.figures(rig.pipeline())).toMatchObject({ processed: 0, lag: 1 });
});

test('a registry outage pauses the start, and never makes a dead letter', async ({
  flow,
  rig,
  expect,
  onTestFinished,
}) => {
  const proxy = await startProxy(registry.port);
  onTestFinished(() => proxy.refuse());
  await proxy.refuse();
  const pipeline = rig.pipeline({ registry: { url: `http://${proxy.address}${registry.root}/` } });
  const processor = await flow.start(pipeline);
  await expect.poll(problemOf(processor)).toMatchObject({ reason: 'RegistryUnavailable', stalled: false });
  expect(await flow.figures(pipeline)).toMatchObject({ processed: 0, lag: 1 });

  await proxy.release();
  await expect.poll(rig.written).toHaveLength(1);
  await proxy.refuse();
  await rig.send();
  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ processed: 2, deadLetters: 0 });
});

test('TLS and basic authentication work, and say what is wrong when they do not', async ({
  flow,
  rig,
  expect,
  onTestFinished,
}) => {
  const authority = await newAuthority();
  const password = 'pä55:word';
  // Apicurio 2.3 checks passwords only through Keycloak, so a gateway in front of it does.
  const gateway = await startWebServer(
    { onTestFinished },
    async ({ method, path, headers, body }, response) => {
      if (headers.authorization !== `Basic ${Buffer.from(`app:${password}`).toString('base64')}`) {
        return response.writeHead(401).end();
      }
      const passed = { method, body, headers: { 'content-type': headers['content-type'] } };
      const answer = await fetch(registry.url + path, passed);
      response.writeHead(answer.status).end(await answer.text());
    },
    await authority.issue('registry'),
  );
  const start = (tls, key) =>
    flow.start(rig.pipeline({ registry: { url: gateway.url, tls, username: 'app', password: reference(key) } }), {
      secrets: { registry: { ca: authority.cert, password, wrong: 'hunter2' } },
    });
  const trusting = { ca: reference('ca') };
  const [untrusting, mistaken] = await Promise.all([start({}, 'password'), start(trusting, 'wrong')]);
  await expect.poll(problemOf(untrusting)).toMatchObject({ reason: 'UntrustedCertificate', stalled: true });
  await expect.poll(problemOf(mistaken)).toMatchObject({ reason: 'AuthenticationFailed', stalled: true });

  await start(trusting, 'password');
  await expect.poll(rig.written).toHaveLength(1);
  expect(flow.logs()).not.toMatch(/hunter2|55:word/);
});

test('a webhook gets an Avro CloudEvent as one in JSON', async ({ flow, rig, expect, onTestFinished }) => {
  const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.end());
  const route = { related: true, webhook: { url: subscriber.url, secret: reference('key') } };
  await flow.start(rig.pipeline({ cloudEvents: 'Structured' }, route), {
    secrets: { registry: { key: 'a'.repeat(32) } },
  });

  await expect.poll(() => subscriber.requests).toHaveLength(1);
  const [{ headers, body }] = subscriber.requests;
  expect(HTTP.toEvent({ headers, body })).toMatchObject({
    subject: '101012',
    datacontenttype: 'application/json',
    data: family,
  });
});

test('a webhook that needs an older schema waits out a registry outage', async ({
  flow,
  kafka,
  rig,
  expect,
  onTestFinished,
}) => {
  const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.end());
  const proxy = await startProxy(registry.port);
  onTestFinished(() => proxy.refuse());
  const schema = JSON.stringify({ type: 'record', name: 'Older', fields: [{ name: 'client_id', type: 'string' }] });
  const { id } = await registry.ask('POST', `/subjects/${flow.name}.older/versions`, { schema });
  const older = Buffer.from('\0....\x027');
  older.writeUInt32BE(id, 1);
  const pipeline = rig.pipeline(
    { registry: { url: `http://${proxy.address}${registry.root}` } },
    { webhook: { url: subscriber.url, secret: reference('key'), giveUpAfterSeconds: 1 } },
  );
  const processor = await flow.start(pipeline, { secrets: { registry: { key: 'a'.repeat(32) } } });
  await expect.poll(() => subscriber.requests).toHaveLength(1);

  await proxy.refuse();
  await kafka.produce(flow.a, [{ key: '7', value: older }]);
  await expect.poll(problemOf(processor)).toMatchObject({ reason: 'RegistryUnavailable', stalled: false });
  await proxy.release();
  await expect.poll(() => flow.figures(pipeline)).toMatchObject({ deadLetters: 0, webhooks: [{ delivered: 2 }] });
  expect(JSON.parse(subscriber.requests.at(-1).body)).toEqual({ client_id: '7' });
});

test('Avro rows wait for the registry, and only one whose schema it lacks is unreadable', async ({
  flow,
  kafka,
  expect,
  onTestFinished,
}) => {
  const topic = `${flow.name}.products`;
  async function writer(...names: string[]) {
    const schema = { type: 'record', name: 'Product', fields: names.map((name) => ({ name, type: 'string' })) };
    const { id } = await registry.ask('POST', `/subjects/${topic}-${names.length}/versions`, {
      schema: JSON.stringify(schema),
    });
    return (row, schemaId = id) => ({
      key: Buffer.concat([schemaIdPrefix(1), Buffer.from(row.code)]),
      value: Buffer.concat([schemaIdPrefix(schemaId), avro.Type.forSchema(schema).toBuffer(row)]),
    });
  }
  const [first, second] = [await writer('code', 'name'), await writer('note', 'code', 'name')];
  const send = (code) => kafka.produce(flow.raw, [{ key: 'same', value: JSON.stringify({ code }) }]);
  const names = async () => (await kafka.consume(flow.a)).map(({ value }) => JSON.parse(value).name);
  await Promise.all([kafka.produce(topic, [first({ code: 'a', name: 'first' })]), send('a')]);
  const proxy = await startProxy(registry.port);
  onTestFinished(proxy.stop);
  const rows = {
    topic,
    format: 'Avro',
    registry: { url: `http://${proxy.address}${registry.root}` },
    rowKey: 'row.code',
  };
  const processor = await flow.start(
    flow.events({
      lookups: [{ name: 'product', key: 'event.code', ...rows }],
      routes: [{ name: 'all', topic: flow.a, fields: { name: 'product.name' } }],
    }),
  );
  await expect.poll(names).toEqual(['first']);

  proxy.refuse();
  await kafka.produce(topic, [
    second({ code: 'b', name: 'second', note: '' }),
    first({ code: 'c', name: '' }, 999_999),
  ]);
  await send('b');
  await expect.poll(processor.report).toMatchObject({ problem: { reason: 'RegistryUnavailable' }, notices: [] });
  await proxy.release();
  await expect.poll(names).toEqual(['first', 'second']);
  const unreadable = { type: 'UnreadableRows', message: expect.stringMatching(/has 1 unreadable row.*999999/) };
  await expect.poll(processor.report).toMatchObject({ notices: [unreadable] });
});

const money = logical('bytes', 'decimal', { precision: 30, scale: 2 });

test('an EventPipeline reads Avro, gives each route its own output, and changes no number on the way', async ({
  flow,
  kafka,
  expect,
  onTestFinished,
}) => {
  const java = await startAvroPeer();
  onTestFinished(java.stop);
  const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.end());
  const serial = logical('bytes', 'decimal', { precision: 20 });
  const writer = JSON.stringify(record('Claim', { id: 'long', note: 'string', fee: money, serial }));
  const reader = record('Claim', { id: 'long', fee: money, serial }, [
    { name: 'state', type: 'string', default: 'new' },
  ]);
  const outputSchema = record('Fee', { serial, id: 'long', fee: { ...money, precision: 3 } });
  const { id } = await registry.ask('POST', `/subjects/${flow.raw}-value/versions`, { schema: writer });
  async function claim(schemaId: number, feeHex: string) {
    const bytes = (hex: string) => JSON.stringify(Buffer.from(hex, 'hex').toString('latin1'));
    const json = `{"id":9007199254740993,"note":"","fee":${bytes(feeHex)},"serial":${bytes('00ab54a98ceb1f0ad2')}}`;
    return { key: 'one', value: Buffer.concat([schemaIdPrefix(schemaId), await java.encode(json, writer)]) };
  }
  const unknownIds = await Promise.all([0, 999_999, 2 ** 32 - 1].map((unknown) => claim(unknown, '0a')));
  await kafka.produce(flow.raw, [...unknownIds, await claim(id, '03e8'), await claim(id, '0a')]);

  const connection = { url: registry.url };
  const webhook = (path: string) => ({ url: `${subscriber.url}/${path}`, secret: reference('key') });
  const pipeline = flow.events({
    input: { format: 'Avro', registry: connection, schema: { text: JSON.stringify(reader) } },
    output: {
      format: 'Avro',
      registry: connection,
      schema: { text: JSON.stringify(outputSchema) },
      cloudEvents: 'Binary',
    },
    routing: 'All',
    routes: [
      { name: 'avro', topic: flow.a, omit: ['state'], webhook: webhook('avro') },
      { name: 'json', topic: flow.b, output: { cloudEvents: 'Structured' }, webhook: webhook('json') },
    ],
  });
  await flow.start(pipeline, { secrets: { registry: { key: 'a'.repeat(32) } } });

  await expect.poll(() => subscriber.requests).toHaveLength(2);
  const posted = subscriber.requests.map(({ path, body }) => [path, /"data":(.*)}$/.exec(body)?.[1]]);
  expect(Object.fromEntries(posted)).toEqual({
    '/avro': '{"serial":12345678901234567890,"id":9007199254740993,"fee":0.10}',
    '/json': '{"id":9007199254740993,"fee":0.10,"serial":12345678901234567890,"state":"new"}',
  });
  const types = subscriber.requests.map((request) => HTTP.toEvent(request).type);
  expect(types.sort()).toEqual(['dev.lifeline.avro', 'dev.lifeline.json']);

  await expect.poll(() => kafka.consume(flow.a)).toHaveLength(1);
  const [{ raw }] = await kafka.consume(flow.a);
  const { schema } = await registry.ask('GET', `/schemas/ids/${raw.value.readUInt32BE(1)}`);
  expect(await java.convert(raw.value.subarray(5), schema)).toBe(
    '{"serial": 12345678901234567890, "id": 9007199254740993, "fee": 0.10}',
  );
  const letters = async () =>
    (await kafka.consume(flow.dlq)).map(
      ({ headers }) => `${headers['lifeline.reason']}: ${headers['lifeline.message']}`,
    );
  await expect
    .poll(letters)
    .toEqual([
      ...unknownIds.map(() => expect.stringMatching(/^UnreadableBody: the registry has no schema with the id/)),
      expect.stringMatching(/^InvalidOutput: .*fee has more than 1 digits before its point/),
    ]);
});

test("an input waits out its registry's outage or wrong URL, and follows a schema's references", async ({
  flow,
  kafka,
  expect,
  onTestFinished,
}) => {
  const subject = `${flow.name}.fee`;
  await registry.ask('POST', `/subjects/${subject}/versions`, {
    schema: JSON.stringify(record('Fee', { net: money })),
  });
  const { id } = await registry.ask('POST', `/subjects/${flow.raw}-value/versions`, {
    schema: JSON.stringify(record('Charge', { fee: 'Fee' })),
    references: [{ name: 'Fee', subject, version: 1 }],
  });
  await kafka.produce(flow.raw, [{ value: Buffer.concat([schemaIdPrefix(id), Buffer.from('020a', 'hex')]) }]);
  const proxy = await startProxy(registry.port);
  onTestFinished(proxy.stop);
  const pipeline = (root: string) =>
    flow.events({ input: { format: 'Avro', registry: { url: `http://${proxy.address}${root}` } } });

  const misled = await flow.start(pipeline(`${registry.root}/wrong`));
  await expect.poll(problemOf(misled)).toMatchObject({ reason: 'InvalidUrl', stalled: true });
  await misled.terminate();
  await proxy.refuse();
  const processor = await flow.start(pipeline(registry.root));
  await expect.poll(problemOf(processor)).toMatchObject({ reason: 'RegistryUnavailable', stalled: false });
  await proxy.release();
  await expect.poll(() => flow.figures(pipeline(registry.root))).toMatchObject({ processed: 1, deadLetters: 0 });
  await expect.poll(() => kafka.consume(flow.a)).toMatchObject([{ value: '{"fee":{"net":0.10}}' }]);
});
