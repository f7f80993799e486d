import rhea from 'rhea';
import { codingProperties } from '../coding.ts';
import type { OutgoingCoding, OutgoingMessage } from '../port.ts';
import { type Address, parseAddress } from './address.ts';
import type { Dialect } from './dialect.ts';
import { annotationNames, brokerProperties, duplicateIdProperty, jmsTypes } from './sections.ts';

const maxTimeToLiveMs = 2 ** 32 - 1;
const byte = (value: number): unknown => rhea.types.wrap_byte(value);

/** Encodes a JMS message. Artemis drops it as a duplicate if it has recently seen the same duplicate id. */
export function encodeMessage(
  message: OutgoingMessage,
  to: Address,
  duplicateId = message.messageId,
  dialect?: Dialect,
): Buffer {
  const { messageId, properties = [], body, timeToLiveMs } = message;
  const replyTo = message.replyTo === undefined ? undefined : parseAddress(message.replyTo);
  const now = Date.now();
  return rhea.message.encode({
    durable: message.persistent ?? true,
    priority: message.priority,
    ttl: timeToLiveMs && timeToLiveMs <= maxTimeToLiveMs ? timeToLiveMs : undefined,
    message_annotations: {
      [annotationNames.kind]: byte(kindOf(body)),
      [annotationNames.destination]: byte(to.kind),
      ...(replyTo && { [annotationNames.replyTo]: byte(replyTo.kind) }),
    },
    message_id: messageId,
    to: to.name,
    subject: message.type,
    reply_to: replyTo && (dialect?.replyTo(replyTo) ?? replyTo.name),
    correlation_id: message.correlationId,
    absolute_expiry_time: timeToLiveMs ? new Date(now + timeToLiveMs) : undefined,
    creation_time: new Date(now),
    group_id: message.groupId,
    // The broker acts on its own properties, and a header from Kafka must not be able to route or delay a message.
    application_properties: Object.fromEntries([
      ...properties.filter(([name]) => !brokerProperties.test(name)),
      ...(message.coding ? propertiesOf(message.coding) : []),
      [duplicateIdProperty, duplicateId],
    ]),
    body: Buffer.isBuffer(body) ? (rhea.message.data_section(body) as unknown) : body,
  });
}

/** They have the types that IBM's JMS client demands, so that a relay can copy them to a message for IBM MQ. */
function propertiesOf({ format, ccsid, encoding }: OutgoingCoding): [string, unknown][] {
  const properties: [string, unknown][] = [
    [codingProperties.format, format?.padEnd(8)],
    [codingProperties.ccsid, ccsid?.toString()],
    [codingProperties.encoding, encoding && rhea.types.wrap_int(encoding)],
  ];
  return properties.filter(([, value]) => value !== undefined);
}

function kindOf(body: OutgoingMessage['body']): number {
  if (body === null) return jmsTypes.plain;
  return typeof body === 'string' ? jmsTypes.text : jmsTypes.bytes;
}
