import { isUtf8 } from 'node:buffer';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Content, Header } from '../../lib/kafka/port.ts';
import type { Body, QueueMessage } from '../../lib/mq/port.ts';
import { textHeaders } from './headers.ts';
import { readJson } from './json.ts';
import { refuse, type Refusal } from './refusal.ts';

type Spec = Pick<MqKafkaBridge['spec'], 'queue' | 'body'>;

export const queueHeader = 'mq.queue';
/** Rises with each message that a bridge takes. A replayed dead letter keeps its number. */
export const sequenceHeader = 'lifeline.sequence';

/** The record that a message becomes and, if it may not go to the topic, why not. */
export function queueRecord(
  message: QueueMessage,
  sequence: number,
  spec: Spec,
): { content: Content; refusal?: Refusal } {
  const { body } = message;
  const value = valueOf(body, spec.body);
  const content = { key: keyOf(message), value, headers: headersOf(message, sequence, spec.queue) };
  const unreadable = body.kind === 'unreadable' && spec.body !== 'Bytes';
  return { content, refusal: unreadable ? refuse('UnreadableBody', body.why) : checkValue(value, spec.body) };
}

export function checkValue(value: Buffer | null, mode: Spec['body']): Refusal | undefined {
  if (mode === 'Text' && value && !isUtf8(value)) return refuse('UnreadableBody', 'the body is not valid UTF-8');
  if (mode !== 'Json') return undefined;
  const body = readJson(value);
  return body.outcome === 'dead' ? body : undefined;
}

function keyOf({ correlationId }: QueueMessage): Buffer | null {
  return correlationId ? Buffer.from(correlationId.replace(/^ID:/, '')) : null;
}

function valueOf(body: Body, mode: Spec['body']): Buffer | null {
  if (body.kind === 'none') return null;
  return body.kind === 'text' && mode !== 'Bytes' ? body.utf8 : body.bytes;
}

function headersOf(message: QueueMessage, sequence: number, queue: string): Header[] {
  const properties = message.properties.map(([name, value]): Header => [
    name,
    value === null ? null : Buffer.from(value),
  ]);
  return properties.concat(
    textHeaders({
      [queueHeader]: queue,
      'mq.messageId': message.messageId,
      'mq.correlationId': message.correlationId,
      'mq.groupId': message.groupId,
      'mq.putTime': message.putTime,
      'mq.expiresAt': message.expiresAt,
      'mq.priority': message.priority,
      'mq.persistent': message.persistent,
      'mq.replyTo': message.replyTo,
      'mq.userId': message.userId,
      'mq.type': message.type,
      [sequenceHeader]: sequence,
    }),
  );
}
