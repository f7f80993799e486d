import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { BridgeSpec } from '../../../crds/bridge-fields.ts';
import type { Content, Position } from '../../../lib/kafka/port.ts';
import { utf8Text } from '../../../lib/mq/coding.ts';
import type { OutgoingCoding, OutgoingMessage } from '../../../lib/mq/port.ts';
import { checkValue } from '../body-mode.ts';
import type { Refusal } from '../../formats/refusal.ts';
import { descriptorOf } from './descriptor.ts';

type Spec = Pick<BridgeSpec, 'key' | 'body' | 'outgoing'>;

/** Brokers treat properties with these names as instructions, such as when to deliver or what to drop. */
const reserved = /^(JMS|_+(AMQ|HQ)|HDR_)/;

/** A record gets the same id each time it is sent. The timestamp tells apart the records of a recreated topic. */
export function stableId(applicationId: string, place: Position & { timestamp: number }): string {
  const { topic, partition, offset, timestamp } = place;
  const hash = createHash('sha256').update([applicationId, topic, partition, offset, timestamp].join('/'));
  return `ID:${hash.digest('hex').slice(0, 48)}`;
}

export function recordMessage(
  { key, value, headers }: Content,
  messageId: string,
  spec: Spec,
): { outcome: 'message'; message: OutgoingMessage } | Refusal {
  const refusal = checkValue(value, spec.body);
  if (refusal) return refusal;
  const { persistent, priority, timeToLiveSeconds, format, descriptor } = spec.outgoing ?? {};
  const plain = format === 'Plain';
  const described = plain || descriptor ? descriptorOf({ headers }, descriptor) : undefined;
  if (described?.outcome === 'dead') return described;
  const coding = described?.coding;
  const keyText = key?.length ? asText(key) : undefined;
  const properties = new Map<string, string | null>();
  for (const [name, content] of headers) {
    const legal = propertyName(name);
    if (!reserved.test(legal)) properties.set(legal, content && asText(content));
  }
  if (spec.key.property !== undefined && keyText !== undefined) properties.set(spec.key.property, keyText);
  // IBM MQ replaces the message id of a publication, so the id is a property too.
  properties.set('lifeline_id', messageId);
  const message = {
    messageId,
    correlationId: spec.key.from === 'CorrelationId' ? keyText : undefined,
    groupId: spec.key.from === 'GroupId' ? keyText : undefined,
    properties: [...properties],
    body: value && spec.body !== 'Bytes' && allowsText(coding) && isUtf8(value) ? value.toString() : value,
    coding,
    plain,
    persistent,
    priority,
    timeToLiveMs: timeToLiveSeconds && timeToLiveSeconds * 1000,
  };
  return { outcome: 'message', message };
}

/** A record in another code page, or with binary fields, can be valid UTF-8 by chance. */
const allowsText = ({ format = utf8Text.format, ccsid }: OutgoingCoding = {}): boolean =>
  format === utf8Text.format && (ccsid === undefined || ccsid === utf8Text.ccsid);

const asText = (bytes: Buffer): string => bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex');

/** A JMS property's name must be an identifier, so that a selector can use it. */
const propertyName = (header: string): string => header.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
