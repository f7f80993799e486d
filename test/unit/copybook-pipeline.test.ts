import avsc from 'avsc';
import { describe, expect, test } from 'vitest';
import { routeRecord } from '../../workloads/processor/routing.ts';
import { hexOf } from '../support/copybooks.ts';
import { eventOrigin, inputOf, planOf } from '../support/event-plan.ts';

const policy = `01 POLICY.
  05 KIND PIC X.
     88 IS-LIFE VALUE 'L'.
     88 IS-LETTER VALUE 'A' THRU 'Z'.
     88 IS-UNSET VALUE SPACE LOW-VALUE.
  05 PREMIUM PIC S9(3)V99 COMP-3.
     88 IS-SMALL VALUE 0 THRU 99.99.
  05 COVER OCCURS 2.
     10 CODE PIC 9.
        88 IS-FIRE VALUE 1.
  05 TERM PIC 99.
  05 PLATE REDEFINES TERM PIC XX.
     88 NO-PLATE VALUE ALL '-'.`;
const input = { format: 'Copybook', schema: { text: policy } };
const life = Buffer.from('d3 01250c f1f2 f2f0'.replaceAll(' ', ''), 'hex');
const oneRoute = (route = {}, spec = {}) => ({ input, routes: [{ name: 'all', topic: 'out', ...route }], ...spec });
const valueOf = async (route, value = life) => (await planOf(oneRoute(route))).route(value).records[0].value;

describe('level 88 names', () => {
  test('are fields to expressions', async () => {
    const fields = {
      a: '[event.IS_LIFE, event.IS_LETTER, event.IS_UNSET, event.IS_SMALL, event.NO_PLATE]',
      b: 'event.COVER.map(c, c.IS_FIRE)',
    };
    expect(await valueOf({ fields })).toBe('{"a":[true,true,false,true,false],"b":[true,false]}');
    expect(await valueOf({ fields }, Buffer.from('00404040f2f1f0f0', 'hex'))).toBe(
      '{"a":[false,false,true,false,false],"b":[false,true]}',
    );
  });

  test('are not written with the event, or with a group of it', async () => {
    const cover = '[{"CODE":1},{"CODE":2}]';
    expect(await valueOf({ when: 'event.IS_LIFE' })).toBe(`{"KIND":"L","PREMIUM":12.50,"COVER":${cover},"TERM":20}`);
    expect(await valueOf({ fields: { c: 'event.COVER.filter(c, c.IS_FIRE || true)' } })).toBe(`{"c":${cover}}`);
  });

  test('of a table are lists', async () => {
    const text = "05 FLAG PIC X OCCURS 2. 88 IS-ON VALUE 'Y'.";
    const { route } = await planOf(
      oneRoute({ fields: { on: 'event.IS_ON' } }, { input: { ...input, schema: { text } } }),
    );
    expect(route(Buffer.from(hexOf('NY'), 'hex')).records[0].value).toBe('{"on":[false,true]}');
  });
});

test.each([
  [{ when: 'event.PREMUIM > 0' }, 'there is no field PREMUIM; did you mean PREMIUM?'],
  [{ when: 'event.KIND > 0' }, 'route all: when'],
  [{ when: 'event.PLATE == ""' }, 'input.copybook.when: an expression reads event.PLATE, but no record has the view'],
  [{ output: { ...input, schema: { text: '01 R' } } }, 'route all: output.schema, line 1, column 4'],
  [
    { output: input, webhook: { url: 'https://example.com', secret: { secretKeyRef: { name: 'a', key: 'b' } } } },
    'a webhook is sent JSON',
  ],
])('the route %j stalls', async (route, message) => {
  await expect(planOf(oneRoute(route))).rejects.toThrow(message);
});

test('a damaged field is a dead letter though no expression reads it', async () => {
  const { route } = await planOf(oneRoute({ fields: { kind: 'event.KIND' } }));
  expect(route(Buffer.from(life).fill(0xc1, 5, 6))).toMatchObject({
    reason: 'InvalidEvent',
    message: 'COVER[1].CODE, at offset 5, has a byte that is not a digit',
  });
});

test("an input is read as the bridge's headers describe it", async () => {
  const { plan, route } = await planOf(oneRoute({ fields: { kind: 'event.KIND' } }));
  expect(['mq.format', 'mq.ccsid', 'mq.encoding'].every((name) => plan.readsHeader(name))).toBe(true);
  const ascii = Buffer.from('4c01250c31323230', 'hex');
  expect(route(ascii, null, { 'mq.ccsid': '819' }).records[0].value).toBe('{"kind":"L"}');
});

test("a lookup's rows may be records", async () => {
  const lookups = [{ name: 'other', topic: 'rows', key: 'event.KIND', ...input, copybook: { asText: ['TERM'] } }];
  const spec = oneRoute({ fields: { term: 'other.TERM', life: 'other.IS_LIFE' } }, { lookups });
  const { route } = await planOf(spec, { rows: [{ L: life }] });
  expect(route(life).records[0].value).toBe('{"life":true,"term":"20"}');
});

describe('an output', () => {
  async function written(route: object) {
    const { routing } = await planOf(oneRoute(route));
    const [{ value, headers }] = routeRecord(inputOf(life), eventOrigin, routing).records;
    return { value, headers: headers.map(([name, text]) => `${name}=${text}`) };
  }

  test('has the headers that describe its bytes, unless its route sets them', async () => {
    expect(await written({ output: input })).toEqual({
      value: life,
      headers: ['mq.format=', 'mq.ccsid=37', 'mq.encoding=785'],
    });
    const { headers } = await written({ output: input, headers: { 'mq.format': '"POLICY"' } });
    expect(headers).toEqual(['mq.ccsid=37', 'mq.encoding=785', 'mq.format=POLICY']);
  });

  test('lacks them inside a structured CloudEvent, which is JSON', async () => {
    const { headers } = await written({ output: { ...input, cloudEvents: 'Structured' } });
    expect(headers).toEqual(['content-type=application/cloudevents+json']);
  });
});

describe('an Avro output without a schema', () => {
  const output = { format: 'Avro', registry: { url: 'http://127.0.0.1' } };
  const decimal = (precision: number, scale: number) => ({ type: 'bytes', logicalType: 'decimal', precision, scale });
  const optional = (name: string, type: unknown) => ({ name, type: ['null', type], default: null });

  async function schemaOf(route: object, text = policy) {
    const { plan } = await planOf(oneRoute(route, { input: { ...input, schema: { text } }, output }));
    return JSON.parse(plan.routes[0].output.registered.schema);
  }
  const typesOf = async (route: object, text?: string) =>
    Object.fromEntries((await schemaOf(route, text)).fields.map(({ name, type }) => [name, type[1]]));

  test("has the copybook's types, and another Avro library reads its records", async () => {
    const schema = await schemaOf({ topic: 'life-policies' });
    const cover = { type: 'record', name: 'LifePolicies_COVER', fields: [optional('CODE', 'int')] };
    expect(schema).toEqual({
      type: 'record',
      name: 'LifePolicies',
      fields: [
        optional('KIND', 'string'),
        optional('PREMIUM', decimal(5, 2)),
        optional('COVER', { type: 'array', items: ['null', cover] }),
        optional('TERM', 'int'),
        optional('PLATE', 'string'),
      ],
    });
    const { routing } = await planOf(oneRoute({}, { output }));
    const [{ value }] = routeRecord(inputOf(life), eventOrigin, routing).records;
    expect(avsc.Type.forSchema(schema).fromBuffer(value.subarray(5))).toEqual({
      KIND: 'L',
      PREMIUM: Buffer.from([0x04, 0xe2]),
      COVER: [{ CODE: 1 }, { CODE: 2 }],
      TERM: 20,
      PLATE: null,
    });
  });

  test.each([
    ['PIC 9(10)', 'long'],
    ['PIC S9(19) COMP-3', decimal(19, 0)],
    ['PIC SVPP9(5) COMP-3', decimal(7, 7)],
    ['PIC 9(7)PPP', 'long'],
    ['PIC S9(9) COMP', 'int'],
    ['PIC 9(9) COMP', 'long'],
    ['PIC S9(18) COMP-5', 'long'],
    ['PIC 9(18) COMP-5', decimal(20, 0)],
    ['PIC S9(7)V99 COMP', decimal(9, 2)],
    ['PIC -Z,ZZ9.99', decimal(6, 2)],
    ['COMP-1', 'double'],
    ['PIC 9V999. 01 S. 05 A PIC 999V9', decimal(6, 3)],
  ])('has for %s the type %j', async (clauses, type) => {
    expect(await typesOf({}, `01 R. 05 A ${clauses}.`)).toEqual({ A: type });
  });

  test('follows fields, forEach, set and omit', async () => {
    const fields = { premium: 'event.PREMIUM', code: 'item.CODE', fire: 'item.IS_FIRE', label: 'event.KIND + "!"' };
    expect(await typesOf({ forEach: 'event.COVER.filter(c, c.CODE > 0)', fields })).toEqual({
      code: 'int',
      fire: 'boolean',
      label: 'string',
      premium: decimal(5, 2),
    });
    const set = { TERM: 'string(event.TERM)', IS_LIFE: 'event.IS_LIFE' };
    expect(await typesOf({ set, omit: ['KIND', 'PREMIUM', 'PLATE', 'COVER.CODE'] })).toMatchObject({
      COVER: { items: ['null', { fields: [] }] },
      TERM: 'string',
      IS_LIFE: 'boolean',
    });
  });

  test.each([
    [{ 'a.gross': 'event.PREMIUM * 1.19' }, 'a.gross is a number whose digits no one picture gives; set output.schema'],
    [{ n: 'event.IS_LIFE ? event.TERM : event.PREMIUM' }, 'n is a number whose digits'],
    [{ n: 'event.IS_LIFE ? event.TERM : event.KIND' }, 'n has no single known type'],
    [{ '1st': 'event.KIND' }, '1st is not a valid name in Avro'],
  ])('stalls for %j', async (fields, message) => {
    await expect(schemaOf({ fields })).rejects.toThrow(`route all: no Avro schema can be derived, because ${message}`);
  });

  test('is refused for any other input', async () => {
    await expect(planOf(oneRoute({ output }, { input: {} }))).rejects.toThrow('needs a schema, unless the input is');
  });
});
