import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { inlineConfigMaps } from '../../crds/config-map.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { parseXml } from '../../workloads/formats/xml/parse.ts';
import { bounded } from '../../workloads/formats/xml/xsd/watchdog.ts';
import { loadXsd } from '../../workloads/formats/xml/xsd/xsd.ts';
import { planOf } from '../support/event-plan.ts';
import { inNamespace, orderXsd, rootWith, xmlReader, xsdOf, xsi } from '../support/xml.ts';

const restricted = (base: string, facet: string) =>
  `<xs:simpleType><xs:restriction base="xs:${base}">${facet}</xs:restriction></xs:simpleType>`;
const derived = async (text: string, root?: string) =>
  JSON.parse(writeValue((await loadXsd([{ text }], 'xsd')).jsonSchema(root)));
const refusal = (message: string) => ({ reason: 'InvalidSchema', message: expect.stringContaining(message) });

describe('validation', async () => {
  const read = await xmlReader({
    xsd: rootWith(
      `<xs:sequence>
        <xs:element name="id" type="xs:int"/>
        <xs:element name="code" minOccurs="0">${restricted('string', '<xs:pattern value="[A-Z]{3}"/>')}</xs:element>
        <xs:element name="name" minOccurs="0">${restricted('string', '<xs:maxLength value="5"/>')}</xs:element>
        <xs:element name="sum" minOccurs="0">${restricted('decimal', '<xs:fractionDigits value="2"/>')}</xs:element>
        <xs:element name="line" minOccurs="0" maxOccurs="unbounded"><xs:complexType>
          <xs:attribute name="kind" use="required">${restricted('string', '<xs:enumeration value="x"/>')}</xs:attribute>
        </xs:complexType></xs:element>
      </xs:sequence>`,
    ),
  });

  test('passes a valid document, whatever its declaration and schemaLocation say, and gives it no types', () => {
    const document = `<?xml version="1.0" encoding="IBM037"?><a ${xsi} xsi:noNamespaceSchemaLocation="other.xsd">\x85<id>1</id><name>ééééé</name><sum>${'9'.repeat(40)}.10</sum></a>`;
    expect(read(document, 1208)).toBe(`{"id":"1","name":"ééééé","sum":"${'9'.repeat(40)}.10"}`);
  });

  test.each([
    ['<id>secret</id>', 'id is not a valid value of its type in the XSD (at line 2, column 1)'],
    ['<id>1</id><code>secret</code>', "code does not match the XSD's pattern"],
    ['<id>1</id><name>secret</name>', "name is longer than the XSD's maxLength of 5"],
    ['<id>1</id><sum>1.005</sum>', "sum has more decimal places than the XSD's fractionDigits of 2"],
    [
      '<id>1</id><line kind="x"/>\n <line kind="secret"/>',
      "line[1].kind is not in the XSD's enumeration (at line 3, column 2)",
    ],
    ['<id>1</id><line/>', 'line.kind is missing'],
    ['<id x="secret">1</id>', 'id.x is an attribute that the XSD does not allow'],
    ['<id xsi:nil="true"/>', 'id is nil, and the XSD does not make it nillable'],
    ['<id xsi:type="secret">1</id>', 'has an xsi:type that the XSD does not allow'],
    ['', 'the event lacks an element that the XSD requires: id'],
    ['<id>1</id><sum>1</sum><code/>', 'code is not allowed at that place by the XSD, which expects line'],
    ['<id xmlns="urn:secret">1</id>', 'id is not in the namespace that the XSD gives it'],
    ['<id>1</id>secret', 'the event may hold no text'],
  ])('refuses %j with its path and line, and without its value', (content, message) => {
    const result = read(`<a ${xsi}>\n${content}</a>`);
    expect(result).toMatch(/^InvalidEvent: /);
    expect(result).toContain(message);
    expect(result).not.toMatch(/secret|1\.005/);
  });

  test('refuses another root', () => {
    expect(read('<a xmlns="urn:other"/>')).toContain('the event is not an element that the XSD declares');
  });

  test("applies to the element in a SOAP body, whose xsi:type may use the envelope's prefixes", () => {
    const namespaces = `xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:t="http://www.w3.org/2001/XMLSchema" ${xsi}`;
    const envelope = (id: number) =>
      `<s:Envelope ${namespaces}><s:Body>\n<a><id xsi:type="t:byte">${id}</id></a></s:Body></s:Envelope>`;
    expect(read(envelope(1))).toBe('{"id":"1"}');
    expect(read(envelope(999))).toContain('id is not a valid value of its type in the XSD (at line 2, column 4)');
  });

  test('names the first of very many errors', () => {
    expect(read(`<a><id>1</id>${'<line/>'.repeat(40_000)}</a>`)).toContain('line[0].kind is missing');
  });
});

describe('several files', () => {
  const main = (links: string) =>
    xsdOf(
      `${links}<xs:element name="a"><xs:complexType><xs:sequence>
        <xs:element name="n" type="Small"/><xs:element xmlns:o="urn:other" ref="o:flag"/>
      </xs:sequence></xs:complexType></xs:element>`,
      inNamespace('urn:main'),
    );
  const small = xsdOf('<xs:simpleType name="Small"><xs:restriction base="xs:byte"/></xs:simpleType>');
  const other = xsdOf(
    '<xs:import namespace="urn:main" schemaLocation="main.xsd"/><xs:element name="flag" type="xs:boolean"/>',
    inNamespace('urn:other'),
  );
  const document = (n: number) => `<a xmlns="urn:main"><n>${n}</n><flag xmlns="urn:other">1</flag></a>`;
  const include = '<xs:include schemaLocation="../common/types.xsd"/>';

  test.each([
    ['the end of its location', '<xs:import namespace="urn:other" schemaLocation="dir\\other.xsd"/>'],
    ['its namespace, if no name fits', '<xs:import namespace="urn:other" schemaLocation="v2.xsd"/>'],
    ['its namespace, if it has no location', '<xs:import namespace="urn:other"/>'],
  ])('an import finds its file by %s', async (_, link) => {
    const xsd = {
      'main.xsd': main(include + link),
      'old/types.xsd': xsdOf(''),
      'common/types.xsd': small,
      'other.xsd': other,
    };
    const read = await xmlReader({ xsd });
    expect(read(document(1))).toBe('{"n":"1","flag":"1"}');
    expect(read(document(999))).toContain('n is not a valid value');
  });

  test('a file from a ConfigMap has its key as its name, unless it is given one', async () => {
    const texts = { 'main.xsd': main(`${include}<xs:import namespace="urn:other"/>`), 'types.xsd': small, o: other };
    const xsd = Object.keys(texts).map((key) => ({
      configMapKeyRef: { name: 'schemas', key },
      ...(key === 'o' && { name: 'x' }),
    }));
    const input = inlineConfigMaps({ format: 'Xml', xsd }, ({ key }) => texts[key]);
    expect(input.xsd.map(({ name }) => name)).toEqual(['main.xsd', 'types.xsd', 'x']);
    const { route } = await planOf({ input, routes: [{ name: 'all', topic: 'out' }] });
    expect(route(document(1)).records[0].value).toBe('{"n":"1","flag":"1"}');
  });

  test('a file that is not listed is not read, even if it exists', async () => {
    const location = 'examples/payments/pain.001.xsd';
    await expect(xmlReader({ xsd: xsdOf(`<xs:include schemaLocation="${location}"/>`) })).rejects.toMatchObject(
      refusal(`input.xsd[0], line 2, column 1: ${location} is not among the files`),
    );
  });

  test('a mistake in an included file is placed in that file', async () => {
    const xsd = {
      'main.xsd': xsdOf(include),
      'types.xsd': xsdOf('<!-- c -->\n  <xs:element name="b" type="xs:nothing"/>'),
    };
    await expect(xmlReader({ xsd })).rejects.toMatchObject(refusal('input.xsd[1] (types.xsd), line 3, column 3: '));
  });
});

test.each([
  ['{}', 'line 1, column 1: the file is not XML'],
  ['<a/>', 'the file is no XSD'],
  [xsdOf('<xs:element name="a">'), 'line 3, column 12: the file is not well-formed XML'],
  [`<!DOCTYPE x>${xsdOf('')}`, 'has a DOCTYPE'],
  [rootWith('\n <xs:assert test="1"/>'), 'line 3, column 2: '],
  [
    xsdOf(`<xs:element name="a">${restricted('string', '\n<xs:pattern value="("/>')}</xs:element>`),
    'line 3, column 1: ',
  ],
  [xsdOf('<xs:group name="g"><xs:sequence><xs:group ref="g"/></xs:sequence></xs:group>'), 'ircular'],
])('a wrong XSD stalls the resource with its place: %#', async (xsd, message) => {
  await expect(xmlReader({ xsd })).rejects.toMatchObject(refusal(message));
});

test('an XSD under schema is sent to xsd', async () => {
  const spec = { input: { format: 'Xml', schema: { text: orderXsd } }, routes: [{ name: 'all', topic: 'out' }] };
  await expect(planOf(spec)).rejects.toMatchObject(refusal('list an XSD under input.xsd'));
});

// These spend seconds of CPU time, which takes far longer on a busy machine.
describe('the work is bounded', { timeout: 300_000 }, () => {
  test('for a huge maxOccurs', async () => {
    const content = '<xs:sequence maxOccurs="999999999"><xs:element name="b" maxOccurs="999999999"/></xs:sequence>';
    const read = await xmlReader({ xsd: rootWith(content), schema: { properties: { b: { type: 'array' } } } });
    expect(JSON.parse(read(`<a>${'<b/>'.repeat(1000)}</a>`)).b).toHaveLength(1000);
  });

  test('for groups that multiply', async () => {
    const group = (at: number) =>
      `<xs:group name="g${at}"><xs:sequence>${`<xs:group ref="g${at + 1}"/>`.repeat(2)}</xs:sequence></xs:group>`;
    const groups = Array.from({ length: 40 }, (_, at) => group(at)).join('');
    const xsd = rootWith('<xs:group ref="g0"/>', `${groups}<xs:group name="g40"><xs:sequence/></xs:group>`);
    await expect(xmlReader({ xsd })).rejects.toMatchObject(refusal('the schema has more than 200000 parts'));
  });

  test('for a content model that is slow to compile', async () => {
    const elements = Array.from({ length: 2000 }, (_, at) => `<xs:element name="e${at}" minOccurs="0"/>`).join('');
    const xsd = rootWith(`<xs:sequence>${elements}</xs:sequence>`);
    await expect(xmlReader({ xsd })).rejects.toMatchObject(refusal('of CPU time to compile'));
    const larger = rootWith(`<xs:sequence>${elements}<xs:any/></xs:sequence>`);
    await expect(xmlReader({ xsd: larger })).rejects.toMatchObject(refusal('has more than 2000 elements'));
  });

  test('for a pattern that is large to compile', async () => {
    const type = restricted('string', `<xs:pattern value="${'a?'.repeat(2001)}"/>`);
    const xsd = xsdOf(`<xs:element name="a">${type}</xs:element>`);
    await expect(xmlReader({ xsd })).rejects.toMatchObject(refusal('more than 2000 repeats'));
  });

  test('for a pattern that backtracks, and the next document is judged as ever', async () => {
    const type = restricted('string', '<xs:pattern value=".*.*.*.*b.*c"/>');
    const xsd = rootWith(`<xs:sequence><xs:element name="b" maxOccurs="unbounded">${type}</xs:element></xs:sequence>`);
    const read = await xmlReader({ xsd });
    expect(read(`<a><b>${'a'.repeat(1000)}</b></a>`)).toMatch(/^InvalidEvent: .* takes .* to check against the XSD/);
    expect(read(`<a>${`<b>b${'a'.repeat(80)}c</b>`.repeat(10_000)}</a>`)).toContain(
      'of CPU time to check against the XSD',
    );
    expect(read('<a><b>abc</b></a>')).toBe('{"b":"abc"}');
    expect(read('<a><b>x</b></a>')).toContain("b does not match the XSD's pattern");
  });

  test('but time in which the process did not run is not held against a document', () => {
    const usage = vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: 0, system: 0 });
    onTestFinished(() => {
      usage.mockRestore();
    });
    let frozen = true;
    const work = () => (frozen ? Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) : 'done');
    expect(bounded(10, work, () => (frozen = false))).toEqual({ result: 'done' });
  });

  test("and so is libxml2's heap", async () => {
    const xsd = await loadXsd([{ text: orderXsd }], 'xsd');
    const order = (rest: string) => parseXml(`<Order xmlns="urn:order"><Id>${'x'.repeat(100_000)}</Id>${rest}</Order>`);
    const [valid, invalid] = [order('<Amt Ccy="EUR">1</Amt>'), order(`<Amt Ccy="EUR">${'x'.repeat(100_000)}</Amt>`)];
    const before = xsd.heapBytes();
    for (let sent = 0; sent < 2 * before; sent += 100_000) {
      xsd.validate(valid);
      expect(() => {
        xsd.validate(invalid);
      }).toThrow('not a valid value');
    }
    expect(xsd.heapBytes()).toBe(before);
  });
});

describe('the JSON Schema of an XSD', () => {
  test('has its names, order, lists and types', async () => {
    const { xml, $defs } = await derived(orderXsd);
    expect(xml).toEqual({ name: 'Order', namespace: 'urn:order' });
    const { properties, required } = $defs.Order;
    expect(Object.keys(properties).join(' ')).toBe(
      'Id Iban Card Name Amt Count Note Extra Part urgent Id_attribute ref',
    );
    expect(required).toEqual(['Id', 'Amt']);
    expect(properties).toMatchObject({
      Amt: { type: 'array', items: { $ref: '#/$defs/Amount' } },
      Count: { type: ['integer', 'null'] },
      Part: { $ref: '#/$defs/Order' },
      urgent: { type: 'boolean', xml: { attribute: true } },
      Id_attribute: { xml: { name: 'Id', attribute: true } },
      ref: { xml: { namespace: 'urn:order', attribute: true } },
    });
    expect($defs.Amount.properties.value).toEqual({ type: ['number', 'null'] });
    expect([$defs.Note.xml, $defs.Extra.xml]).toEqual([{ markup: true }, { markup: true }]);
  });

  test('reads what repeats through a group, stands in for an element, or comes with xsi:type', async () => {
    const xsd = xsdOf(
      `<xs:element name="a"><xs:complexType><xs:sequence>
        <xs:sequence maxOccurs="2"><xs:element name="pair" type="xs:int"/></xs:sequence>
        <xs:element name="twice" type="xs:int"/><xs:element ref="t:head"/><xs:element name="twice" type="xs:int" minOccurs="0"/>
        <xs:element name="party" type="t:Party"/><xs:element name="free"/>
        <xs:element name="codes"><xs:simpleType><xs:list itemType="xs:int"/></xs:simpleType></xs:element>
      </xs:sequence></xs:complexType></xs:element>
      <xs:element name="head" type="xs:decimal" abstract="true"/><xs:element name="member" substitutionGroup="t:head"/>
      <xs:complexType name="Party"/>
      <xs:complexType name="Firm"><xs:complexContent><xs:extension base="t:Party">
        <xs:sequence><xs:element name="staff" type="xs:int" maxOccurs="2"/></xs:sequence>
      </xs:extension></xs:complexContent></xs:complexType>`,
      'targetNamespace="urn:t" xmlns:t="urn:t"',
    );
    const read = await xmlReader({ xsd, schema: await derived(xsd) });
    const rest = '<party xsi:type="t:Firm"><staff>4</staff></party><free><x>5</x></free><codes>6 7</codes>';
    expect(read(`<t:a xmlns:t="urn:t" ${xsi}><pair>1</pair><twice>2</twice><t:member>3</t:member>${rest}</t:a>`)).toBe(
      '{"pair":[1],"twice":[2],"member":3,"party":{"staff":[4]},"free":{"x":"5"},"codes":"6 7"}',
    );
  });

  test('needs the name of the root if the XSD has several', async () => {
    const xsd = xsdOf('<xs:element name="a" type="xs:int"/><xs:element name="b" type="xs:boolean"/>');
    await expect(derived(xsd)).rejects.toMatchObject(refusal('the root element can be one of a, b'));
    expect(await derived(xsd, 'b')).toMatchObject({ type: 'boolean', xml: { name: 'b' } });
  });
});
