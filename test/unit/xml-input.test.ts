import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codePages } from '../../lib/mq/jms/text.ts';
import { maxDocumentBytes } from '../../workloads/formats/body-text.ts';
import { maxAttributes, maxNamespaceLength, maxNesting } from '../../workloads/formats/xml/parse.ts';
import { xmlReader, xsi } from '../support/xml.ts';

const read = await xmlReader();
const withFields = (properties: object, rest = {}) => xmlReader({ schema: { type: 'object', properties, ...rest } });
const declaring = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>`;
const inCodePage = (text: string, ccsid: number) =>
  Buffer.from(Array.from(text, (character) => codePages.get(ccsid).indexOf(character)));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('the encoding', () => {
  test.each([
    ['a byte-order mark', Buffer.from('\ufeff<a>é</a>')],
    ['a mark, before the header', Buffer.from('\ufeff<a>é</a>'), 37],
    ['the mark of UTF-16LE', utf16(`\ufeff${declaring('UTF-8')}<a>é</a>`), 819],
    ['the mark of UTF-16BE', utf16('\ufeff<a>é</a>').swap16()],
    ['the header, before the declaration', Buffer.from(`${declaring('IBM037')}<a>é</a>`), 1208],
    ['UTF-8 under a default CCSID', Buffer.from('<a>é</a>'), 819],
    ['a header for Latin-1', inCodePage(`${declaring('UTF-8')}<a>é</a>`, 819), 819],
    ['a header for EBCDIC', inCodePage(`${declaring('UTF-8')}<a>é</a>`, 297), 297],
    ['a header for UTF-16', utf16('<a>é</a>').swap16(), 1200],
    ['the declaration', Buffer.from(`${declaring('ISO-8859-1')}<a>é</a>`, 'latin1')],
    ['the declaration, if the header says nothing', Buffer.from(`${declaring('cp1252')}<a>é</a>`, 'latin1'), 0],
    ['a declaration in EBCDIC', inCodePage(`${declaring('IBM01147')}<a>é</a>`, 1147)],
    ['the zero bytes of UTF-16', utf16(`${declaring('UTF-16')}<a>é</a>`)],
    ['UTF-8, by default', Buffer.from('<a>é</a>')],
    ['UTF-8, if a conversion left the declaration behind', Buffer.from(`${declaring('ISO-8859-1')}<a>é</a>`)],
  ])('follows %s', (_, bytes, ccsid?: number) => {
    expect(read(bytes, ccsid)).toBe('"é"');
  });

  test.each([
    [Buffer.from('<a>é</a>', 'latin1'), undefined, 'not valid UTF-8'],
    [Buffer.from(`${declaring('ISO-8859-1')}<a>é</a>`, 'latin1'), 1208, 'not valid UTF-8'],
    [Buffer.from(`${declaring('US-ASCII')}<a>é</a>`, 'latin1'), undefined, 'not valid text in CCSID 367'],
    [Buffer.from(`${declaring('Shift_JIS')}<a>é</a>`, 'latin1'), undefined, 'its declaration names an encoding'],
    [Buffer.from('<a/>'), 930, 'the header mq.ccsid names an encoding'],
    [utf16('\ufeff<a>\ud800</a>'), undefined, 'not valid UTF-16'],
    [inCodePage(`${declaring('UTF-8')}<a/>`, 37), undefined, 'looks like EBCDIC'],
    [Buffer.from('3c00000061000000', 'hex'), undefined, 'UTF-32'],
  ])('is never guessed, and no byte is replaced: %#', (bytes, ccsid, message) => {
    expect(read(bytes, ccsid)).toMatch(new RegExp(`^UnreadableBody: .*${message}`));
  });

  test("allows padding, and EBCDIC's line end wherever it is not data", () => {
    const document = ` \n\x85${declaring('UTF-8')}\x85<!-- c -->\x85<a>\x85<b>x\x85y</b>\x85</a>\x85 \0\0\0`;
    expect(read(document)).toBe('{"b":"x\x85y"}');
    expect(read(inCodePage(document, 1047), 1047)).toBe('{"b":"x\x85y"}');
  });
});

describe('without a schema', () => {
  test.each([
    ['<a><z>007</z><b>true</b></a>', '{"z":"007","b":"true"}'],
    ['<Amt Ccy="EUR">18.150</Amt>', '{"Ccy":"EUR","value":"18.150"}'],
    ['<a x="1"><b y="2"/></a>', '{"x":"1","b":{"y":"2"}}'],
    ['<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><b i:nil="1"/><c/></a>', '{"b":null,"c":""}'],
    [`<a ${xsi}><b xsi:nil="true"></b><c xsi:nil="false"/><d nil="true"/></a>`, '{"b":null,"c":"","d":{"nil":"true"}}'],
    [`<a ${xsi} xsi:nil="true" why="unknown"/>`, '{"why":"unknown","value":null}'],
    [`<a ${xsi} xsi:type="T" xsi:schemaLocation="urn:x x.xsd" xml:lang="de"/>`, '{"lang":"de"}'],
    ['<a>x&amp;<![CDATA[<y>]]>&#233;</a>', '"x&<y>é"'],
    ['<a>x<!-- c -->y<?pi z?>&lt;&gt;&quot;&apos;&#x1F600;</a>', '"xy<>\\"\'😀"'],
    ['<a>\r\n\t<b> x </b>\n <c> </c>\n</a>', '{"b":" x ","c":" "}'],
    ['<p:a xmlns:p="urn:x" xmlns:q="urn:y"><q:b>1</q:b></p:a>', '{"b":"1"}'],
    ['<a __proto__="1"><constructor>2</constructor></a>', '{"__proto__":"1","constructor":"2"}'],
  ])('%s is %s', (document, event) => {
    expect(read(document)).toBe(event);
  });

  test.each([
    ['<a><b><c/>\n<c/></b></a>', 'b.c[1] repeats, so the schema must call it an array (at line 2, column 1)'],
    ['<a><p>one <b>two</b></p></a>', 'p mixes text and elements'],
    ['<a id="1"><id>2</id></a>', 'id is the name of both an attribute and an element'],
    ['<a><b/><b xmlns="urn:x"/></a>', 'b[1] is the name of elements in two namespaces'],
    ['<a xmlns="urn:x" xmlns:p="urn:x" id="1" p:id="2"/>', 'id is the name of two attributes'],
    ['<a value="1">2</a>', 'value is the name of both an attribute and the text'],
    [`<a ${xsi} xsi:nil="1">2</a>`, 'the event is nil, but has content'],
    ['<a><DE02120300000000202051/><DE02120300000000202051/></a>', '*[1] repeats'],
  ])('%s is refused, since fields would lose a part of it', (document, message) => {
    expect(read(document)).toContain(`InvalidEvent: ${message}`);
  });
});

describe('a JSON Schema', () => {
  test('makes a list even of one, whatever the prefixes, and leaves an absent one absent', async () => {
    const read = await withFields({ b: { type: 'array' }, c: { type: 'array' } });
    expect(read('<p:a xmlns:p="urn:x"><b xmlns="urn:x">007</b></p:a>')).toBe('{"b":["007"]}');
    expect(read('<a xmlns:p="urn:x" xmlns:q="urn:x"><p:b>1</p:b><c/><q:b>2</q:b></a>')).toBe(
      '{"b":["1","2"],"c":[""]}',
    );
  });

  test('gives types to elements, attributes and text, also through $ref', async () => {
    const $defs = { amount: { properties: { value: { type: 'number' }, net: { type: ['boolean', 'null'] } } } };
    const read = await withFields({ Amt: { type: 'array', items: { $ref: '#/$defs/amount' } } }, { $defs });
    expect(read('<a><Amt net=" 1 ">5.10</Amt><Amt>7</Amt><Amt net="false"> </Amt></a>')).toBe(
      '{"Amt":[{"net":true,"value":5.10},{"value":7},{"net":false}]}',
    );
    expect(read('<a><Amt net="yes">1</Amt></a>')).toContain('InvalidEvent: Amt.net is not true, false, 1 or 0');
  });

  test('keeps the value and the scale of a number, however it is spelt', async () => {
    const read = await xmlReader({ schema: { type: 'number' } });
    const spellings = ['+007.50', '.5', '-.50', '5.', '000', '\n 12345678901234567890.123456789012 ', '-1.5E+3'];
    expect(spellings.map((text) => read(`<a>${text}</a>`)).join(' ')).toBe(
      '7.50 0.5 -0.50 5 0 12345678901234567890.123456789012 -1.5E+3',
    );
    for (const text of ['', '.', '+', '+-1', '1,5', '1 2', '0x10', 'INF', 'NaN', '١']) {
      expect(read(`<a>${text}</a>`)).toContain('InvalidEvent: the event is not a number');
    }
    expect(read('<a>1e999</a>')).toContain('is past the limits');
  });

  test('is checked, and the failure names the path', async () => {
    const read = await withFields({ n: { type: 'integer', minimum: 1 }, o: { type: 'object' } }, { required: ['n'] });
    expect(read('<a><n>1</n><o>\n</o></a>')).toBe('{"n":1,"o":{}}');
    expect(read('<a><n>0</n></a>')).toBe('InvalidEvent: n must be at least 1');
    expect(read('<a/>')).toBe('InvalidEvent: n is missing');
    expect(read('<a><n unit="kg">1</n></a>')).toContain('n has attributes, so the schema must call it an object');
  });

  test('tells apart what has one local name', async () => {
    const read = await withFields({
      id: { type: 'integer', xml: { namespace: '' } },
      theirs: { xml: { name: 'id', namespace: 'urn:x' } },
      plain: { xml: { name: 'id', attribute: true } },
      qualified: { xml: { name: 'id', namespace: 'urn:x', attribute: true } },
    });
    expect(read('<a xmlns:p="urn:x" p:id="1" id="2"><p:id>3</p:id><id>4</id></a>')).toBe(
      '{"qualified":"1","plain":"2","theirs":"3","id":4}',
    );
    expect(read('<a><theirs/></a>')).toContain('theirs is also the key that the schema gives to another name');
  });

  test('holds the root and its children to the namespace that it names', async () => {
    const read = await withFields({ b: {} }, { xml: { name: 'a', namespace: 'urn:v2' } });
    expect(read('<p:a xmlns:p="urn:v2"><p:b/></p:a>')).toBe('{"b":""}');
    expect(read('<a xmlns="urn:v8"/>')).toContain('the event is not in the namespace urn:v2');
    expect(read('<z xmlns="urn:v2"/>')).toContain('the event does not have the root element a');
    expect(read('<p:a xmlns:p="urn:v2"><b/></p:a>')).toContain('b is not in the namespace urn:v2');
  });

  test('keeps mixed content as markup, with its order, white space and namespaces', async () => {
    const read = await withFields({ p: { type: 'string', xml: { markup: true } } });
    const document = '<a xmlns="urn:a" xmlns:h="urn:h"><p>1 &lt; <b>2</b> <h:i x="y">3</h:i><![CDATA[&]]></p></a>';
    expect(JSON.parse(read(document))).toEqual({ p: '1 &lt; <b>2</b> <h:i xmlns:h="urn:h" x="y">3</h:i>&amp;' });
  });

  test.each([
    [
      { properties: { b: { xml: { atribute: true } } } },
      'line 5, column 5: xml.atribute is not known; did you mean attribute?',
    ],
    [{ xml: { name: 'p:a' } }, 'xml.name must be a name in XML'],
    [{ xml: { wrapped: true } }, 'xml.wrapped is not supported'],
    [{ properties: { 'first name': {} } }, 'first name cannot be a name in XML'],
    [{ properties: { a: {}, b: { xml: { name: 'a' } } } }, 'b has the same name and namespace'],
    [{ properties: { a: { type: 'array', items: { type: 'array' } } } }, 'no arrays of arrays'],
    [{ properties: { a: { type: 'array', xml: { attribute: true } } } }, 'an attribute cannot be an array'],
    [{ type: 'array' }, 'one root element'],
  ])('is refused if XML cannot follow it: %j', async (schema, message) => {
    await expect(xmlReader({ schema })).rejects.toMatchObject({
      reason: 'InvalidSchema',
      message: expect.stringContaining(message),
    });
  });
});

describe.each([
  ['1.1', 'http://schemas.xmlsoap.org/soap/envelope/', '<faultcode>s:Client.Auth</faultcode>', 'Client'],
  ['1.2', 'http://www.w3.org/2003/05/soap-envelope', '<s:Code><s:Value>s:Sender</s:Value></s:Code>', 'Sender'],
])('in SOAP %s', (_, namespace, code, codeName) => {
  const envelope = (body: string) =>
    `<s:Envelope xmlns:s="${namespace}" xmlns:p="urn:x"><s:Header><p:t>1</p:t></s:Header><s:Body>${body}</s:Body></s:Envelope>`;

  test("the event is the body's element, which has the envelope's prefixes", () => {
    expect(read(envelope('\n<p:a><p:b>1</p:b></p:a>\n'))).toBe('{"b":"1"}');
    expect(read(envelope('<p:a><b/><b/></p:a>'))).toContain('InvalidEvent: b[1] repeats');
    expect(read(envelope('<p:Fault>of our own</p:Fault>'))).toBe('"of our own"');
  });

  test('a fault is a dead letter with its standard code and none of its text', () => {
    expect(read(envelope(`<s:Fault>${code}<faultstring>Ann is unknown</faultstring></s:Fault>`))).toBe(
      `SoapFault: the event is a SOAP fault with the code ${codeName} (at line 1, column 1)`,
    );
  });

  test('a body must hold exactly one element', () => {
    expect(read(envelope(''))).toContain('whose body has 0 elements');
    expect(read(envelope('<a/><b/>'))).toContain('whose body has 2 elements');
    expect(read(envelope('<a/>text'))).toContain('has text beside its element');
    expect(read(`<Envelope xmlns="${namespace}"/>`)).toContain('with 0 bodies');
  });
});

test('an Envelope in another namespace is an ordinary document', () => {
  expect(read('<Envelope><Body><a>1</a></Body></Envelope>')).toBe('{"Body":{"a":"1"}}');
});

describe('a dead letter', () => {
  test.each([
    ['<!DOCTYPE a><a/>', 'has a DOCTYPE, which is not allowed (at line 1, column 1)'],
    [
      '\n<!DOCTYPE a [<!ENTITY secret "x"><!ENTITY e "&secret;&secret;">]><a>&e;</a>',
      'DOCTYPE, which is not allowed (at line 2',
    ],
    ['<a>&nbsp;</a>', 'an entity other than'],
    ['<a>&constructor;</a>', 'an entity other than'],
    ['<a><!-- & -->secret & Sons\n</a>', 'an ampersand is not written as &amp; (at line 1, column 21)'],
    ['<a>secret & co;</a>', 'an ampersand is not written as &amp;'],
    ['\n\n<a>\n<secret></a>', 'an end tag does not match its start tag (at line 4, column 12)'],
    ['<a><secret>', 'it ends before the document does'],
    ['<a/><a/>', 'a second root element'],
    ['<a/>secret', 'text outside the root element'],
    ['<a secret="1" secret="2"/>', 'duplicate attribute'],
    ['<secret:a/>', 'unbound namespace prefix'],
    ['<a>\x01</a>', 'a character that XML does not allow'],
    ['<?xml version="1.1"?><a>&#1;</a>', 'malformed character entity'],
    ['<!-- only -->', 'must contain a root element'],
    ['{"secret":1}', 'looks like JSON'],
    ['secret', 'does not start with <'],
    [' \0', 'is empty'],
  ])('is made of %j, and quotes none of it', (document, message) => {
    expect(read(document)).toMatch(/^MalformedXml: the body /);
    expect(read(document)).toContain(message);
    expect(read(document)).not.toContain('secret');
  });

  test('is made just past each limit', async () => {
    const nested = (depth: number) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
    const attributed = (count: number) => `<a${Array.from({ length: count }, (_, at) => ` a${at}=""`).join('')}/>`;
    const spaced = (length: number) => `<a xmlns="${'u'.repeat(length)}"/>`;
    const long = (bytes: number) => `<a>${'x'.repeat(bytes - 7)}</a>`;
    for (const [make, limit, refusal] of [
      [nested, maxNesting, 'InvalidEvent: the body nests more than 64'],
      [attributed, maxAttributes, 'InvalidEvent: the body has an element with more than 256 attributes'],
      [spaced, maxNamespaceLength, 'InvalidEvent: the body has a namespace of more than 512'],
      [long, maxDocumentBytes, 'TooLarge'],
    ] as const) {
      expect(read(make(limit))).toMatch(/^["{]/);
      expect(read(make(limit + 1))).toContain(refusal);
    }
    const asMarkup = await xmlReader({ schema: { type: 'string', xml: { markup: true } } });
    expect(asMarkup(`<a xmlns:p="${'u'.repeat(500)}">${'<p:b/>'.repeat(100_000)}</a>`)).toMatch(/^TooLarge/);
  });

  test('is the worst that a damaged document gives', () => {
    const document = Buffer.from(
      `${declaring('UTF-8')}<p:a xmlns:p="u" ${xsi} x="&#65;"><b xsi:nil="1"/><![CDATA[ ]]></p:a>`,
    );
    const edits = fc.array(fc.tuple(fc.nat(document.length - 1), fc.nat(255)), { maxLength: 3 });
    const property = fc.property(edits, (changes) => {
      const damaged = Buffer.from(document);
      for (const [at, byte] of changes) damaged[at] = byte;
      expect(read(damaged)).toMatch(/^(\{|MalformedXml|UnreadableBody|InvalidEvent)/);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
