import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { excerpt } from '../../cli/dashboard/text.ts';
import { itemOf } from '../../cli/dlq/list.ts';
import { patternExample } from '../../cli/init/pattern-example.ts';
import { xmlLine, xmlPreview, xmlText } from '../../cli/terminal/xml.ts';
import { codePages } from '../../lib/mq/jms/text.ts';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf } from '../support/cli.ts';
import { inputOf } from '../support/event-plan.ts';
import { orderXsd, rootWith, xsdOf, xsi } from '../support/xml.ts';

/** Gives each file to --xsd or to --sample, by its extension. */
async function init(files: Record<string, string | Buffer>) {
  const root = folderOf({});
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  const flag = (name: string, extension: string) => {
    const paths = Object.keys(files).filter((file) => file.endsWith(extension));
    return paths.length > 0 ? [name, ...paths.map((file) => join(root, file))] : [];
  };
  const folder = join(root, 'new');
  const result = await lifelineInProcess(
    'init',
    'orders',
    '--dir',
    folder,
    ...flag('--xsd', '.xsd'),
    ...flag('--sample', '.xml'),
  );
  return { ...result, folder, read: (file: string) => readFileSync(join(folder, file), 'utf8') };
}

async function passes(folder: string, cases: number) {
  const { stdout, stderr } = await lifelineInProcess('test', folder);
  expect(stdout + stderr).toMatch(new RegExp(`\n${cases} cases? passed\n$`));
}

const example = (file: string) => readFileSync(`examples/payments/${file}`, 'utf8');

describe('init', () => {
  test('takes lists and types from an XSD, and the pipeline validates by it', async () => {
    const sample = '<Order xmlns="urn:order" urgent="1"><Id>007</Id><Amt Ccy="EUR">+5.10</Amt></Order>';
    const { folder, read } = await init({ 'order.xsd': orderXsd, 'one.xml': sample });
    expect(read('samples/one.xml')).toBe(sample);
    expect(read('orders.test.yaml')).toMatch(
      /urgent: true\n\s*Id: ['"]007['"]\n\s*Amt:\n\s*- Ccy: EUR\n\s*value: 5\.10\n/,
    );
    await passes(folder, 1);
    writeFileSync(join(folder, 'samples/one.xml'), sample.replace('5.10', '5.100001'));
    expect((await lifelineInProcess('test', folder)).stdout).toContain('fractionDigits');
  });

  test("makes up a valid sample from an XSD alone, and writes the example's schema", async () => {
    const { folder, read, stderr } = await init({
      'pain.001.xsd': example('pain.001.xsd'),
      'types.xsd': example('types.xsd'),
    });
    expect(JSON.parse(read('event.schema.json'))).toEqual(JSON.parse(example('event.schema.json')));
    expect(read('orders.test.yaml')).toContain('route: all');
    expect(stderr).toMatch(/hide them: .*Cdtr\.Nm, .*CdtrAcct\.Id\.IBAN/);
    await passes(folder, 1);
  });

  test('says so if the made-up sample is not valid', async () => {
    const facets = '<xs:pattern value="a+"/><xs:minLength value="2"/>';
    const type = `<xs:simpleType><xs:restriction base="xs:string">${facets}</xs:restriction></xs:simpleType>`;
    const { folder, stderr } = await init({ 'a.xsd': xsdOf(`<xs:element name="a">${type}</xs:element>`) });
    expect(stderr).toContain('the made-up sample is a dead letter');
    await passes(folder, 1);
  });

  test('keeps apart files whose names a ConfigMap cannot', async () => {
    const type = (name: string) =>
      xsdOf(`<xs:simpleType name="${name}"><xs:restriction base="xs:int"/></xs:simpleType>`);
    const includes = ['v1/t.xsd', 'v2/t.xsd', 'more types.xsd'].map((path) => `<xs:include schemaLocation="${path}"/>`);
    const attributes = ['A', 'B', 'C'].map((name) => `<xs:attribute name="${name}" type="${name}" use="required"/>`);
    const main = rootWith(attributes.join('')).replace('\n', includes.join(''));
    const { folder, read } = await init({
      'a.xsd': main,
      'v1/t.xsd': type('A'),
      'v2/t.xsd': type('B'),
      'more types.xsd': type('C'),
    });
    expect(read('samples/made-up.xml')).toContain('<a A="1" B="1" C="1"/>');
    expect(read('orders.test.yaml')).toContain('route: all');
    await passes(folder, 1);
  });

  test('infers lists, types, order and markup from samples', async () => {
    const { folder, read } = await init({
      'a.xml': `<o xmlns="urn:o" ${xsi} id="1"><id>90210</id><line qty="2">1.50</line><paid xsi:nil="1"/></o>`,
      'b.xml': Buffer.from(
        '\ufeff<o xmlns="urn:o"><p>a<b/></p><line>2</line><line>3</line><paid>true</paid></o>',
        'utf16le',
      ),
    });
    const { xml, properties } = JSON.parse(read('event.schema.json'));
    expect(xml).toEqual({ name: 'o', namespace: 'urn:o' });
    expect(Object.entries(properties)).toMatchObject([
      ['id', { type: 'string' }],
      ['p', { xml: { markup: true } }],
      ['line', { type: 'array', items: { properties: { qty: { type: 'number' }, value: { type: 'number' } } } }],
      ['paid', { type: ['boolean', 'null'] }],
      ['id_attribute', { type: 'string', xml: { name: 'id', attribute: true } }],
    ]);
    expect(read('orders.test.yaml').match(/route: all/g)).toHaveLength(2);
    await passes(folder, 2);
  });

  test.each([
    [
      { 'a.xsd': xsdOf('<xs:include schemaLocation="b.xsd"/>') },
      '--xsd[0] (a.xsd), line 2, column 1: b.xsd is not among',
    ],
    [{ 'a.xsd': orderXsd, 'a.xml': '<Order xmlns="urn:order"/>' }, 'a.xml: the event lacks an element'],
    [{ 'a.xml': '<a/>', 'b.xml': '<b/>' }, 'b.xml: the event does not have the root element a'],
    [{ 'a.xml': '<a><b></a>' }, 'a.xml: the body is not well-formed XML'],
  ])('writes nothing from wrong files: %#', async (files, message) => {
    const { code, stderr, folder } = await init(files);
    expect(stderr).toContain(message);
    expect([code, existsSync(folder)]).toEqual([2, false]);
  });

  test.each([
    [String.raw`[A-Z]{2,2}\d{2}[a-z0-9]{1,30}`, 'AA111'],
    [String.raw`\+[0-9]{1,3}-[0-9()+\-]+(x\d+)?`, '+1-1'],
    [String.raw`(ab|c){2}[A-Z-[A-C]]\p{Ll}*\p{Ll}.|z`, 'ababDaA'],
  ])('finds a text for the pattern %s', (pattern, text) => {
    expect(patternExample(pattern)).toBe(text);
  });
});

test("the example's cases pass", () => passes('examples/payments', 4));

describe('a body', () => {
  const text = '<?xml version="1.0"?>\n<a xmlns="urn:a"\n   xmlns:p="urn:p">\n  <b>Müller</b>\n</a>';
  const ebcdic = Buffer.from(Array.from(text, (character) => codePages.get(273).indexOf(character)));
  const original = inputOf(ebcdic, null, { 'mq.ccsid': '273' });

  test('in EBCDIC is text in the dashboard and in a dead letter, whose value is still its bytes', () => {
    expect(excerpt(original.value, original.headers)).toBe(text);
    const entry = { id: { partition: 0, offset: 0, timestamp: 0 }, origin: {}, waiting: [], original };
    expect(itemOf(entry as never, true)).toMatchObject({ xml: text, value: { base64: ebcdic.toString('base64') } });
    expect(itemOf(entry as never).xml).toBeUndefined();
  });

  test('is one line in a table, and has no namespaces in a preview', () => {
    expect(xmlLine(text.replace('"\n  ', '"'))).toBe('<a xmlns="urn:a" xmlns:p="urn:p"><b>Müller</b></a>');
    expect(xmlPreview(text)).toBe('<a><b>Müller</b></a>');
  });

  test('that is not XML is left alone', () => {
    for (const body of ['{"a":"<b>"}', '< 5', 'Late', '']) expect(xmlText(Buffer.from(body))).toBeUndefined();
  });
});
