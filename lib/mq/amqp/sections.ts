import { Malformed, readValues, type Value } from './value.ts';

export const sectionCodes = {
  header: 0x70,
  deliveryAnnotations: 0x71,
  annotations: 0x72,
  fields: 0x73,
  properties: 0x74,
  data: 0x75,
  sequence: 0x76,
  value: 0x77,
  footer: 0x78,
};
type SectionName = keyof typeof sectionCodes;

const symbols: Record<SectionName, string> = {
  header: 'amqp:header:list',
  deliveryAnnotations: 'amqp:delivery-annotations:map',
  annotations: 'amqp:message-annotations:map',
  fields: 'amqp:properties:list',
  properties: 'amqp:application-properties:map',
  data: 'amqp:data:binary',
  sequence: 'amqp:amqp-sequence:list',
  value: 'amqp:amqp-value:*',
  footer: 'amqp:footer:map',
};
const names = new Map<unknown, SectionName>();
for (const name of Object.keys(symbols) as SectionName[]) names.set(sectionCodes[name], name).set(symbols[name], name);

/** Positions in the header section. */
export const headerAt = { durable: 0, priority: 1, deliveryCount: 4 };
/** Positions in the section that AMQP calls properties. Here that word is kept for the sender's own, as in JMS. */
export const fieldAt = {
  messageId: 0,
  userId: 1,
  to: 2,
  subject: 3,
  replyTo: 4,
  correlationId: 5,
  contentType: 6,
  expiryTime: 8,
  creationTime: 9,
  groupId: 10,
};

export const duplicateIdProperty = '_AMQ_DUPL_ID';
/** The properties that Artemis and its own client add to a message, some of them anew on each delivery. */
export const brokersOwn = /^(JMSXDeliveryCount$|NATIVE_MESSAGE_ID$|__?AMQ_|JMS_AMQP_)/;
export const annotationNames = {
  kind: 'x-opt-jms-msg-type',
  destination: 'x-opt-jms-dest',
  replyTo: 'x-opt-jms-reply-to',
};
export const jmsKinds = { plain: 0, object: 1, bytes: 3, text: 5 };

export type BodySection = [name: 'data' | 'sequence' | 'value', section: Value];
export type Sections = Partial<Record<SectionName, Value>> & { body: BodySection[] };

export function readSections(encoded: Buffer): Sections {
  const sections: Sections = { body: [] };
  for (const section of readValues(encoded)) {
    const name = names.get(section.descriptor);
    if (!name) throw new Malformed('a section is of no known kind');
    if (name === 'data' || name === 'sequence' || name === 'value') sections.body.push([name, section]);
    else sections[name] = section;
  }
  return sections;
}

/** The value under a name in a map section. */
export function lookUp(section: Value | undefined, name: string): Value | undefined {
  return section?.entries.find(([key]) => key.is(name))?.[1];
}
