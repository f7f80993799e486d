import type { BridgeSpec } from '../../../crds/bridge-fields.ts';
import { endpointName } from '../../../crds/bridge-traits.ts';
import type { Content } from '../../../lib/kafka/port.ts';
import { codingHeaders, convertedFromHeader, utf8Text } from '../../../lib/mq/coding.ts';
import type { BodyCoding, Property, QueueMessage } from '../../../lib/mq/port.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';
import { checkValue, readsBody } from '../body-mode.ts';

type Spec = Pick<BridgeSpec, 'queue' | 'subscription' | 'key' | 'body'>;

export const queueHeader = 'mq.queue';
/** Marks the dead letter of a message whose body the broker cut short. */
export const missingBytesHeader = 'mq.missingBytes';
/** Increases with each message that a bridge receives. A replayed dead letter keeps its number. */
export const sequenceHeader = 'lifeline.sequence';

/** Header values stay strings until the record is encoded, which saves a buffer for each. */
export interface QueueContent extends Omit<Content, 'headers'> {
  headers: readonly Property[];
}

export function asContent({ key, value, headers }: QueueContent): Content {
  return { key, value, headers: headers.map(([name, text]) => [name, text === null ? null : Buffer.from(text)]) };
}

/**
 * Converts a message to a record. With a refusal, that record is the original of a dead letter. A value of more than
 * `maxBytes` is not checked, because parsing it would take several times its size in memory.
 */
export function queueRecord(
  message: QueueMessage,
  sequence: number,
  spec: Spec,
  maxBytes = Infinity,
): { content: QueueContent; refusal?: Refusal } {
  const { body } = message;
  const value = valueOf(message, spec.body);
  const content = { key: keyOf(message, spec), value, headers: headersOf(message, sequence, spec) };
  const unreadable = body.kind === 'unreadable' && (readsBody(spec.body) || body.missingBytes !== undefined);
  if (unreadable) return { content, refusal: refuse('UnreadableBody', body.why) };
  return { content, refusal: value && value.length > maxBytes ? undefined : checkValue(value, spec.body) };
}

const textKey = (text: string | null | undefined): Buffer | null => (text ? Buffer.from(text) : null);
const idKey = (id: string | undefined): Buffer | null => textKey(id?.startsWith('ID:') ? id.slice(3) : id);

function keyOf(message: QueueMessage, { key, queue, subscription }: Spec): Buffer | null {
  switch (key.from) {
    case 'CorrelationId':
      return idKey(message.correlationId);
    case 'CorrelationIdBytes':
      return message.correlationBytes ?? textKey(message.correlationId);
    case 'MessageId':
      return idKey(message.messageId);
    case 'GroupId':
      return textKey(message.groupId);
    case 'Destination':
      // Only JMS senders say where they sent a message.
      return textKey(message.destination ?? (subscription ? `topic://${subscription.topic}` : `queue:///${queue}`));
    case 'Property':
      return textKey(message.properties.find(([name]) => name === key.property)?.[1]);
    case 'None':
      return null;
  }
}

function valueOf({ body, raw }: QueueMessage, mode: Spec['body']): Buffer | null {
  if (mode === 'Raw' && raw) return raw;
  if (body.kind === 'none') return null;
  return body.kind === 'text' && readsBody(mode) ? body.utf8 : body.bytes;
}

/** Most text is UTF-8 from the start, and its records share these. */
const utf8Headers: readonly Property[] = [
  [codingHeaders.format, String(utf8Text.format)],
  [codingHeaders.ccsid, String(utf8Text.ccsid)],
];

/** Describes the value that `valueOf` gives. */
function addCoding(headers: Property[], message: QueueMessage, mode: Spec['body']): void {
  const { body, raw, rawCoding, coding } = message;
  const described: BodyCoding | undefined = mode === 'Raw' && raw ? rawCoding : coding;
  if (!described) return;
  const { format, ccsid, encoding } = described;
  let { convertedFrom } = message;
  if (body.kind === 'text' && readsBody(mode)) {
    headers.push(...utf8Headers);
    if (ccsid !== utf8Text.ccsid && !body.utf8.equals(body.bytes)) convertedFrom = ccsid;
  } else {
    if (format !== undefined) headers.push([codingHeaders.format, format]);
    if (ccsid !== undefined) headers.push([codingHeaders.ccsid, String(ccsid)]);
  }
  if (encoding !== undefined) headers.push([codingHeaders.encoding, String(encoding)]);
  if (convertedFrom !== undefined) headers.push([convertedFromHeader, String(convertedFrom)]);
}

function headersOf(message: QueueMessage, sequence: number, spec: Spec): Property[] {
  const headers = [...message.properties];
  const add = (name: string, value: string | number | boolean | undefined): void => {
    if (value !== undefined) headers.push([name, String(value)]);
  };
  add(queueHeader, endpointName(spec));
  add('mq.topic', spec.subscription?.topic);
  add('mq.messageId', message.messageId);
  add('mq.correlationId', message.correlationId);
  add('mq.groupId', message.groupId);
  add('mq.putTime', message.putTime);
  add('mq.expiresAt', message.expiresAt);
  add('mq.priority', message.priority);
  add('mq.persistent', message.persistent);
  add('mq.replyTo', message.replyTo);
  add('mq.userId', message.userId);
  add('mq.type', message.type);
  add('mq.destination', message.destination);
  for (const [name, value] of message.details ?? []) headers.push([`mq.${name}`, value]);
  for (const [name, value] of message.schedule ?? []) headers.push([`mq.${name}`, value]);
  addCoding(headers, message, spec.body);
  if (message.body.kind === 'unreadable') add(missingBytesHeader, message.body.missingBytes);
  add(sequenceHeader, sequence);
  return headers;
}
