import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { loadXsd } from '../../workloads/formats/xml/xsd/xsd.ts';
import { inputOf, planOf } from '../support/event-plan.ts';
import { startJavaPeer } from '../support/java-peer.ts';
import { orderXsd, xmlReader, xmlWriter, xsdOf, xsi } from '../support/xml.ts';

const declaration = '<?xml version="1.0" encoding="UTF-8"?>';
const orderSchema = JSON.parse(writeValue((await loadXsd([{ text: orderXsd }], 'xsd')).jsonSchema(undefined)));
const least = { Id: '1', Amt: [{ Ccy: 'EUR', value: 1 }] };

describe.each([
  ['an XSD', { xsd: orderXsd }],
  ['a JSON Schema', { schema: orderSchema }],
  ['an XSD, beside a JSON Schema that says nothing of XML', { xsd: orderXsd, schema: { required: ['Id'] } }],
])('by %s', async (_, settings) => {
  const write = await xmlWriter(settings);

  test('a document has its root, order, attributes and namespace', () => {
    const value =
      '{"Amt":[{"value":5.10,"Ccy":"EUR"},{"Ccy":"CHF","value":1.5e3},{"Ccy":"USD","value":null}],"Card":"<&>",' +
      '"Count":null,"Id":"","Id_attribute":"\\"\\n","Name":"é\\r","Note":"a <b>b</b>","ref":"r","urgent":true}';
    expect(write(value)).toBe(
      `${declaration}<Order xmlns="urn:order" xmlns:a3="urn:order" urgent="true" Id="&quot;&#10;" a3:ref="r"><Id/>` +
        '<Card>&lt;&amp;&gt;</Card><Name>é&#13;</Name><Amt Ccy="EUR">5.10</Amt><Amt Ccy="CHF">1500</Amt>' +
        `<Amt ${xsi} Ccy="USD" xsi:nil="true"/><Count ${xsi} xsi:nil="true"/><Note>a <b>b</b></Note></Order>`,
    );
  });

  test.each([
    [{ Nmae: 'x' }, 'Nmae is not in the schema'],
    [{ 'ann@example.org': 'x' }, '* is not in the schema'],
    [{ Id: 'secret\0' }, 'Id has a character that XML cannot hold'],
    [{ Amt: [least.Amt[0], { Ccy: '\uffff', value: 1 }] }, 'Amt[1].Ccy has a character that XML cannot hold'],
    [{ Note: '<b>secret' }, 'Note is not well-formed XML: an end tag does not match its start tag'],
    [{ Note: '</m><m>' }, 'Note is not well-formed XML: a second root element starts'],
  ])('%j is refused', (fields, message) => {
    expect(write({ ...least, ...fields })).toBe(`InvalidOutput: ${message}`);
  });
});

test('an output must conform to the XSD, and nothing is rounded to make it', async () => {
  const write = await xmlWriter({ xsd: orderXsd });
  expect(write({ ...least, Amt: [{ Ccy: 'EUR', value: 0.123456 }] })).toBe(
    "InvalidOutput: Amt has more decimal places than the XSD's fractionDigits of 5",
  );
  expect(write({ Id: '1' })).toContain('InvalidOutput: the output lacks an element that the XSD requires');
  expect(write({ ...least, Id: ['1'] })).toBe('InvalidOutput: Id is a list, and the schema does not call it one');
  expect(write({ ...least, Part: 'x' })).toBe('InvalidOutput: Part must be an object');
  const deep = Array.from({ length: 70 }).reduce((Part) => ({ ...least, Part }), least);
  expect(write(deep)).toContain('nests more than 64 elements deep');
});

test('a schema of your own says what is an attribute, and a child may leave the namespace', async () => {
  const properties = {
    z: { xml: { namespace: '' }, properties: { value: {}, other: {} } },
    lang: { xml: { attribute: true, namespace: 'http://www.w3.org/XML/1998/namespace' } },
    gone: { xml: { attribute: true } },
    lines: { type: ['array', 'null'], items: { xml: { name: 'line' } } },
  };
  const write = await xmlWriter({ schema: { xml: { name: 'a', namespace: 'urn:a' }, properties } });
  expect(write({ gone: null, lang: 'de', lines: [1, 2], z: { value: 1 } })).toBe(
    `${declaration}<a xmlns="urn:a" xml:lang="de"><z xmlns=""><value>1</value></z><line>1</line><line>2</line></a>`,
  );
  expect(write({ lines: null })).toBe(`${declaration}<a xmlns="urn:a"/>`);
  expect(write({ lines: 1 })).toBe('InvalidOutput: lines must be of type array or null');
});

test('the root must be known', async () => {
  await expect(xmlWriter({ schema: { type: 'object' } })).rejects.toThrow(
    'output.schema does not name the root element',
  );
  const xsd = xsdOf('<xs:element name="a" type="xs:int"/><xs:element name="b" type="xs:int"/>');
  await expect(xmlWriter({ xsd })).rejects.toThrow('the root element can be one of a, b');
  expect((await xmlWriter({ xsd, schema: { xml: { name: 'b' } } }))(1)).toBe(`${declaration}<b>1</b>`);
});

test("what is written reads back the same, and Java's validator accepts it and finds the same texts", async () => {
  const java = await startJavaPeer('XmlPeer');
  onTestFinished(java.stop);
  const unit = fc.oneof(
    fc.constantFrom(...Array.from('<>&"\' \t\r\n\x85\u2028é😀'), ']]>', '&amp;'),
    fc.string({ maxLength: 3 }),
  );
  const text = fc.string({ unit, maxLength: 8 });
  const amount = fc.record({ Ccy: text, value: fc.option(fc.integer().map((cents) => cents / 100)) });
  const optional = {
    urgent: fc.boolean(),
    ref: text,
    Count: fc.option(fc.nat()),
    Note: fc.constantFrom('', ' <b>1</b> <b/>&amp;'),
    Extra: fc.constant('<x:y xmlns:x="urn:x" z="1"><w/></x:y>'),
    Part: fc.constant(least),
  };
  const required = { Id: text, Id_attribute: text, Card: text, Name: text, Amt: fc.array(amount, { minLength: 1 }) };
  const order = fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required) as never });
  const orders = fc.sample(order, { seed: 1, numRuns: 200 });
  // The writer has no XSD, so that only Java judges.
  const documents = orders.map(await xmlWriter({ schema: orderSchema }));
  const read = await xmlReader({ schema: orderSchema, xsd: orderXsd });
  expect(documents.map((document) => JSON.parse(read(document)))).toEqual(orders);

  const judge = (all: string[]) =>
    java.call('read', {
      xsd: orderXsd,
      documents: all.map((document) => Buffer.from(document).toString('base64')),
      paths: ['/*/*[1]', '/*/@Id', '/*/*[3]'],
    });
  expect(await judge(documents)).toEqual(orders.map((one) => ({ texts: [one.Id, one.Id_attribute, one.Name] })));
  expect(await judge(['<Order xmlns="urn:order"/>'])).toEqual([{ error: expect.stringContaining('cvc-complex-type') }]);
});

describe('a pipeline', () => {
  const output = { format: 'Xml', xsd: [{ text: orderXsd }] };
  const fields = { Id: 'event.id', 'Amt.Ccy': 'rate.ccy', 'Amt.value': 'decimal(event.sum) * 2' };
  const document = `${declaration}<Order xmlns="urn:order"><Id>é</Id><Amt Ccy="EUR">5.20</Amt></Order>`;
  async function recordOf(extra = {}) {
    const spec = {
      input: { format: 'Xml' },
      lookups: [{ name: 'rate', topic: 'rates', key: '"r"', format: 'Xml' }],
      routes: [{ name: 'all', topic: 'out', fields, output: { ...output, ...extra } }],
    };
    const { plan, route } = await planOf(spec, { rows: [{ r: '<rate ccy="EUR"/>' }] });
    expect(plan.readsHeader('mq.ccsid')).toBe(true);
    return route(Buffer.from('<e id="é"><sum>2.60</sum></e>', 'latin1'), null, { 'mq.ccsid': '819' }).records[0];
  }

  test('reads XML events and rows, and labels its XML as text in UTF-8', async () => {
    const { value, headers } = await recordOf();
    expect(value).toBe(document);
    expect(Object.fromEntries(headers)).toEqual({ 'mq.format': 'MQSTR', 'mq.ccsid': '1208' });
  });

  test.each(['None', 'Binary', 'Structured'])(
    'writes what commands can read back, with cloudEvents %s',
    async (mode) => {
      const { value, headers } = await recordOf({ cloudEvents: mode });
      const decoded = await decodeOutput(inputOf(value, null, Object.fromEntries(headers)), undefined);
      expect(decoded).toMatchObject({ outcome: 'read', xml: document });
      expect(writeValue(decoded.value)).toBe('{"Id":"é","Amt":{"Ccy":"EUR","value":"5.20"}}');
    },
  );

  test('shows what repeats as a list, and a document that fields cannot express as its text', async () => {
    const shown = async (xml: string) => (await decodeOutput(inputOf(declaration + xml), undefined)).value;
    expect(writeValue(await shown('<a><b>1</b><b>2</b><b>3</b></a>'))).toBe('{"b":["1","2","3"]}');
    expect(await shown('<a>1<b/></a>')).toBe(`${declaration}<a>1<b/></a>`);
  });
});
