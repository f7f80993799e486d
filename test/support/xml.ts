// The format Xml on its own, with values as JSON text.
import { textHeaders } from '../../workloads/formats/headers.ts';
import { parseValue } from '../../workloads/formats/json/parser.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { xml } from '../../workloads/formats/xml/format.ts';

export const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

export const xsdOf = (body: string, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>\n${body}\n</xs:schema>`;

export const inNamespace = (namespace: string) =>
  `targetNamespace="${namespace}" xmlns="${namespace}" elementFormDefault="qualified"`;

/** An XSD whose root `a` has this content. */
export const rootWith = (content: string, rest = '') =>
  xsdOf(`<xs:element name="a"><xs:complexType>${content}</xs:complexType></xs:element>${rest}`);

interface Settings {
  schema?: object;
  /** One text, or texts by name. */
  xsd?: string | Record<string, string>;
}

const settingsOf = (field: string, { schema, xsd }: Settings) => ({
  field,
  schema: schema && JSON.stringify(schema, null, 1),
  xsd: typeof xsd === 'string' ? [{ text: xsd }] : xsd && Object.entries(xsd).map(([name, text]) => ({ name, text })),
});

/** The function gives the event as JSON, or the reason and message of the refusal. */
export async function xmlReader(settings: Settings = {}) {
  const decoder = await xml.decoder(settingsOf('input', settings));
  return (body: string | Buffer, ccsid?: number) => {
    const read = decoder.decode(Buffer.from(body), textHeaders({ 'mq.ccsid': ccsid }));
    return read.outcome === 'read' ? writeValue(read.value) : `${read.reason}: ${read.message}`;
  };
}

/** The function takes JSON text or a plain value, and gives the document, or the reason and message of the refusal. */
export async function xmlWriter(settings: Settings) {
  const encoder = await xml.encoder(settingsOf('output', settings));
  return (value: unknown) => {
    const written = encoder.encode(parseValue(typeof value === 'string' ? value : JSON.stringify(value), 500));
    return Buffer.isBuffer(written) ? written.toString() : `${written.reason}: ${written.message}`;
  };
}

/** Has what real schemas use: groups, a choice, an extension, attributes, nil, mixed content and a wildcard. */
export const orderXsd = xsdOf(
  `<xs:element name="Order" type="Order"/>
  <xs:complexType name="Base"><xs:sequence><xs:element name="Id" type="xs:string"/></xs:sequence></xs:complexType>
  <xs:complexType name="Order"><xs:complexContent><xs:extension base="Base">
    <xs:sequence>
      <xs:group ref="Payer" minOccurs="0"/>
      <xs:element name="Amt" type="Amount" maxOccurs="unbounded" nillable="true"/>
      <xs:element name="Count" type="xs:unsignedInt" minOccurs="0" nillable="true"/>
      <xs:element name="Note" minOccurs="0"><xs:complexType mixed="true">
        <xs:sequence><xs:element name="b" type="xs:string" minOccurs="0" maxOccurs="9"/></xs:sequence>
      </xs:complexType></xs:element>
      <xs:element name="Extra" minOccurs="0"><xs:complexType>
        <xs:sequence><xs:any processContents="lax"/></xs:sequence>
      </xs:complexType></xs:element>
      <xs:element name="Part" type="Order" minOccurs="0"/>
    </xs:sequence>
    <xs:attributeGroup ref="Flags"/>
  </xs:extension></xs:complexContent></xs:complexType>
  <xs:group name="Payer"><xs:choice>
    <xs:sequence><xs:element name="Iban" type="xs:string"/><xs:element name="Name" type="xs:string"/></xs:sequence>
    <xs:sequence><xs:element name="Card" type="xs:string"/><xs:element name="Name" type="xs:string"/></xs:sequence>
  </xs:choice></xs:group>
  <xs:attributeGroup name="Flags">
    <xs:attribute name="urgent" type="xs:boolean"/>
    <xs:attribute name="Id" type="xs:string"/>
    <xs:attribute name="ref" type="xs:string" form="qualified"/>
  </xs:attributeGroup>
  <xs:simpleType name="Money"><xs:restriction base="xs:decimal"><xs:fractionDigits value="5"/></xs:restriction></xs:simpleType>
  <xs:complexType name="Amount"><xs:simpleContent><xs:extension base="Money">
    <xs:attribute name="Ccy" type="xs:string" use="required"/>
  </xs:extension></xs:simpleContent></xs:complexType>`,
  inNamespace('urn:order'),
);
