import rhea from 'rhea';
import type { OutgoingMessage } from '../port.ts';
import { duplicateIdProperty, jmsKinds, jmsKindAnnotation } from './sections.ts';

const annotations = { [jmsKindAnnotation]: rhea.types.wrap_byte(jmsKinds.text) };

/** A persistent JMS text message, which Artemis drops if it has seen the id lately. */
export function encodeMessage({ messageId, correlationId, properties = [], body }: OutgoingMessage): Buffer {
  return rhea.message.encode({
    durable: true,
    message_annotations: annotations,
    message_id: messageId,
    correlation_id: correlationId,
    creation_time: new Date(),
    application_properties: Object.fromEntries([...properties, [duplicateIdProperty, messageId]]),
    body,
  });
}
