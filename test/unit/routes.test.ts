import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { previewEvent, previewLines } from '../../cli/preview/preview.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { generateEvent } from '../../workloads/simulator/generated-event.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { client, event, origin, output, parsedPipeline, recordOf } from '../support/client-events.ts';
import { replayDeadLetter, routeRecord, routingOf, spouse, spouseOutput } from '../support/client-events.ts';

const married = event({ related: [spouse] });
const pipelineWith = (route, spec = {}) =>
  parsedPipeline({ routes: [{ name: 'one', topic: 'out', ...route }], ...spec });
const through = (route, body = married, spec = {}) => previewEvent(pipelineWith(route, spec), recordOf(body).value);
const seen = async (route, body?) => (await through(route, body)).value;

describe('what a route shows', () => {
  test('relatives come flat, with the name of the relation, and only to a route that asks', async () => {
    expect(await seen({ related: true })).toEqual({ ...output, related: [spouseOutput] });
    expect(await seen({ related: true }, event())).toEqual({ ...output, related: [] });
    expect(await seen({})).toEqual(output);
    expect(await seen({ fields: ['first_name', 'details', 'person_id'] })).toEqual({ first_name: 'Zoë' });
  });

  test('an unknown relation type is a dead letter, whatever the route', async () => {
    expect(await through({}, event({ related: [spouse, { ...spouse, client_relation_type_id: 6 }] }))).toMatchObject({
      reason: 'UnknownRelationType',
      message: expect.stringContaining('payload.related.1.client_relation_type_id'),
    });
  });

  test.each([
    [0, false],
    ['N', false],
    ['FALSE', false],
    ['Y  ', true],
    [' ', null],
    ['', null],
  ])('is_active %j is %s', async (is_active, meant) => {
    const { related } = await seen({ related: true }, event({ related: [{ ...spouse, is_active }] }));
    expect(related).toEqual([{ ...spouseOutput, is_active: meant }]);
  });

  test('any other is_active is a dead letter', async () => {
    expect(await through({}, event({ related: [{ ...spouse, is_active: 'maybe' }] }))).toMatchObject({
      message: 'payload.related.0.is_active: must be true or false',
    });
  });

  test('fields and mask hold for the client and for each relative, and null stays null', async () => {
    expect(
      await seen({ related: true, fields: ['email', 'client_id', 'last_name'], mask: ['last_name', 'email'] }),
    ).toEqual({
      client_id: '101012',
      last_name: '***',
      email: null,
      related: [
        { client_relation_type_id: 1, relation_type: 'Spouse', is_active: true, last_name: '***', email: '***' },
      ],
    });
  });

  test.each([
    [{ fields: ['emial'] }, 'fields'],
    [{ mask: ['client_id'] }, 'mask'],
    [{ when: 'true'.padEnd(1025) }, 'when'],
  ])('%j is refused', (route, field) => expect(() => pipelineWith(route)).toThrow(field));
});

describe('when', () => {
  test.each([
    ['client.client_category_id == 4 && event.type == "ClientUpdated"', true],
    ['event.type == "ClientCreated"', false],
    ['client.email == "" && !client.email.endsWith("@example.com")', true],
    ['client.related.exists(r, r.relation_type == "Spouse" && r.is_active)', true],
    ['"Child" in client.related.map(r, r.relation_type)', false],
    ['client.address.matches("(?i)EXAMPLE\\\\s")', true],
    ['client.related.all(r, r.email.matches("^sam@")) && !client.phone.matches("^0")', true],
  ])('%s is %s', async (when, taken) => {
    expect(await through({ when })).toMatchObject(taken ? { route: 'one' } : { reason: 'NoRoute' });
  });

  test('it must hold as well as categories, whose letter case is free, and it sees what a mask hides', async () => {
    const when = 'client.first_name == "Zoë"';
    expect(await through({ when, categories: ['BUSINESS'], mask: ['first_name'] })).toMatchObject({ route: 'one' });
    expect(await through({ when, categories: ['VIP'] })).toMatchObject({ reason: 'NoRoute' });
  });

  test('a category is the same however its accents are composed', async () => {
    const pipeline = pipelineWith({ categories: ['Soci\u00e9t\u00e9'] });
    const table = new Map([[4, 'SOCIE\u0301TE\u0301']]);
    expect(await previewEvent(pipeline, recordOf(married).value, table)).toMatchObject({ route: 'one' });
  });

  test('a pattern that would backtrack for ever gives its answer', async () => {
    const body = event({ code: `${'a'.repeat(10_000)}!` });
    expect(await through({ when: 'client.client_code.matches("^(a+)+$")' }, body)).toMatchObject({ reason: 'NoRoute' });
  });

  test('a failure makes a dead letter without the value, and reaches no later route', async () => {
    const routes = [
      { name: 'big', when: 'int(client.last_name) > 5', topic: 'a' },
      { name: 'rest', topic: 'b' },
    ];
    const { reason, message } = await through({}, married, { routes });
    expect(reason).toBe('ExpressionFailed');
    expect(message).toMatch(/^route big: when: \w+ at line 1, column 1$/);
  });

  test.each([
    ['client.email ==', /line 1, column 16/],
    ['true &&\n  client.emial == ""', /line 2, column \d+: .*emial/],
    ['email == ""', /line 1, column 1: .*email/],
    ['client.client_category_id == "4"', /int == string/],
    ['client.related.exists(r, r.age > 1)', /age/],
    ['true && has(client.email)', /column 9: has\(\) is always true/],
    ['client.related.exists(r, has(r.email))', /write FIELD != ""/],
    ['client.email', /must give true or false, and gives string/],
    ['client.email.matches("(")', /column 22: .*missing closing/],
    ['client.email.matches(client.phone)', /written out in quotes/],
    ['[1].all(a, [1].all(b, [1].all(c, true)))', /loops nest more than 2 deep/],
    [`${'('.repeat(500)}true${')'.repeat(500)}`, /depth/i],
  ])('%j stalls the resource, and says where', async (when, why) => {
    const problem = await specProblem(pipelineWith({ when }));
    expect(problem).toMatchObject({ reason: 'InvalidExpression', stalled: true });
    expect(problem.message).toMatch(/^route one: when, at line/);
    expect(problem.message).toMatch(why);
  });
});

test('a pipeline that would read its own dead letters is stalled', async () => {
  expect(await specProblem(pipelineWith({}))).toBeUndefined();
  expect((await specProblem(pipelineWith({}, { inputTopic: 'default.clientpipeline.clients.dlq' })))?.reason).toBe(
    'InvalidSpec',
  );
});

describe('CloudEvents', async () => {
  const routing = await routingOf({ output: { cloudEvents: 'Binary' } });
  const header = (result, name = 'ce_id') => headerText(result.record, name);

  test('the id is the same on a retry and a replay, and differs for any other event', () => {
    const original = recordOf(married);
    const id = header(routeRecord(original, origin, routing));
    expect(header(replayDeadLetter({ original, origin, reason: 'NoRoute' }, routing))).toBe(id);
    expect(header(routeRecord(original, { ...origin, offset: 8 }, routing))).not.toBe(id);
    for (const other of [event({ code: 'C03' }), event({}, { timestamp: 1 }), event({}, { type: 'ClientCreated' })]) {
      expect(header(routeRecord(recordOf(other), origin, routing))).not.toBe(id);
    }
  });

  test.each(['Binary', 'Structured'])('in %s mode, nothing depends on what the route hides', async (cloudEvents) => {
    const routes = [{ name: 'one', topic: 'out', fields: ['first_name', 'phone'], mask: ['phone'] }];
    const hiding = await routingOf({ output: { cloudEvents }, routes });
    const insuredPerson = { ...client.insuredPerson, phone: '555-0199', address: '2 Other Street' };
    const [one, other] = [event(), event({ id: '7', insuredPerson, related: [spouse] })].map(
      (body) => routeRecord(recordOf(body), origin, hiding).record,
    );
    expect({ ...other, key: one.key }).toEqual(one);
  });

  test('an id with control characters is the key, but no subject', () => {
    const result = routeRecord(recordOf(event({ id: 'a\r\nb' })), origin, routing);
    expect([String(result.record.key), header(result, 'ce_subject')]).toEqual(['a\r\nb', undefined]);
  });
});

test('a preview decodes any format, and is safe for a terminal', async () => {
  const body = event({ id: '\x1b[2J', insuredPerson: { ...client.insuredPerson, first_name: '\u009b\u202e' } });
  const settings = { cloudEvents: 'Structured', format: 'Avro', registry: { url: 'http://127.0.0.1' } };
  const preview = await through({}, body, { output: settings });
  expect(preview).toMatchObject({
    format: 'Avro',
    cloudEvent: { specversion: '1.0' },
    value: { client_id: '\x1b[2J' },
  });
  expect(previewLines(preview).join('')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('damaged Avro is unreadable, whatever count it claims', async () => {
  const known = [];
  const schemas = { idOf: async (_, schema) => known.push(schema), byId: async (id) => known[id - 1] };
  const spec = {
    output: { format: 'Avro', registry: { url: 'http://127.0.0.1' } },
    routes: [{ name: 'all', topic: 'out', related: true }],
  };
  const { value } = routeRecord(recordOf(event()), origin, await routingOf(spec, schemas)).record;
  const billionRelatives = Buffer.concat([value.subarray(0, -1), Buffer.from('80a8d6b907', 'hex')]);
  const unknownId = Buffer.from([0, 0, 0, 0, 9]);
  for (const damaged of [billionRelatives, value.subarray(0, 12), unknownId]) {
    expect(await decodeOutput(recordOf(damaged), schemas)).toMatchObject({ reason: 'UnreadableBody' });
  }
  const decoded = await decodeOutput(recordOf(value), schemas);
  expect(writeValue(decoded.value)).toBe(JSON.stringify({ ...output, related: [] }));
});

describe('the simulator, when asked', async () => {
  const scenario = { seed: 3, clients: 20, invalidPercent: 0 };
  const bodies = (asked) => Array.from({ length: 400 }, (_, n) => generateEvent({ ...scenario, ...asked }, n).body);
  const routing = await routingOf({ routes: [{ name: 'all', topic: 'out', related: true }] });
  const outputs = (asked) =>
    bodies(asked).map((body) => JSON.parse(routeRecord(recordOf(body), origin, routing).record.value));

  test('gives clients relatives, and otherwise none', () => {
    expect(bodies({}).join()).not.toContain('related');
    expect(outputs({ relatedPercent: 100 }).every(({ related }) => related.length > 0)).toBe(true);
  });

  test('passes each policy to a relative once and for good', () => {
    const histories = new Map();
    for (const one of outputs({ relatedPercent: 100, transferPercent: 100 })) {
      histories.set(one.client_id, [...(histories.get(one.client_id) ?? []), one]);
    }
    for (const [first, ...later] of histories.values()) {
      const holders = later.map(({ email }) =>
        email === first.email ? 'own' : email === first.related[0].email && 'heir',
      );
      expect(holders.join(' ')).toMatch(/^(own )*heir( heir)*$/);
      expect(later.at(-1).related).toMatchObject([{ email: first.email, is_active: false }]);
    }
  });

  test('writes events, and causes outputs, that the published schemas accept', () => {
    const ajv = new Ajv({ allowUnionTypes: true });
    const { channels } = parse(readFileSync('docs/schemas/asyncapi.yaml', 'utf8'));
    const published = (name) => JSON.parse(readFileSync(`docs/schemas/client-${name}.schema.json`, 'utf8'));
    const asked = { relatedPercent: 50, transferPercent: 50 };
    for (const schema of [published('event'), channels.events.messages.events.payload]) {
      expect(bodies(asked).filter((body) => !ajv.validate(schema, JSON.parse(body)))).toEqual([]);
      expect(ajv.validate(schema, event({ insuredPerson: undefined }))).toBe(false);
    }
    for (const schema of [published('output'), channels.route.messages.route.payload]) {
      expect(outputs(asked).filter((one) => !ajv.validate(schema, one))).toEqual([]);
      expect(ajv.validate(schema, { ...output, client_id: null })).toBe(false);
    }
  });
});

test('the examples in the manual do what it says', async () => {
  const blocks = (page, language) =>
    [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(
      (found) => found[1],
    );
  const [input, flat, relative] = blocks('events', 'json').map((block) => JSON.parse(block));
  expect(await seen({ related: true }, input)).toEqual({ ...flat, related: [relative] });

  const example = parsedPipeline(parse(blocks('client-pipeline', 'yaml')[0]).spec);
  const personal = recordOf({ ...input, payload: { ...input.payload, client_category_id: 1 } });
  expect(await previewEvent(example, personal.value)).toMatchObject({ topic: 'lf-families', webhook: true });
  for (const when of blocks('client-pipeline', 'cel')[0].trim().split('\n')) {
    expect(await specProblem(pipelineWith({ when }))).toBeUndefined();
  }
});
