// Makes the message from which a bridge will make a record with this key, these headers and these bytes.
import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import type { BridgeSpec } from '../../crds/bridge-fields.ts';
import type { OutgoingMessage, Property } from '../../lib/mq/port.ts';
import { UsageError } from '../errors.ts';

export interface Envelope {
  key?: string;
  header?: Property[];
}

function keyPart({ from, property = '' }: BridgeSpec['key'], key: string): Partial<OutgoingMessage> {
  if (from === 'CorrelationId' || from === 'CorrelationIdBytes') return { correlationId: key };
  if (from === 'GroupId') return { groupId: key };
  if (from === 'Property') return { properties: [[property, key]] };
  throw new UsageError(`the bridge has key.from: ${from}, which --key cannot set`, 'Leave out --key.');
}

export function queueMessage(spec: BridgeSpec, bytes: Buffer, { key, header = [] }: Envelope): OutgoingMessage {
  const keyed = key === undefined ? {} : keyPart(spec.key, key);
  return {
    // Brokers and the bridge know a repeat by its id, so even the same file gets a new one each time.
    messageId: `ID:${randomBytes(24).toString('hex')}`,
    ...keyed,
    properties: [...header.filter(([name]) => name !== keyed.properties?.[0]?.[0]), ...(keyed.properties ?? [])],
    // No broker converts a bytes message, so text is sent only to a bridge that takes nothing else.
    body: spec.body === 'Text' && isUtf8(bytes) ? bytes.toString() : bytes,
  };
}
