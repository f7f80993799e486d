// Makes the message from which a bridge will make a record with this key, these headers and these bytes.
import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import type { BridgeSpec } from '../../crds/bridge-fields.ts';
import { codingHeaders } from '../../lib/mq/coding.ts';
import type { OutgoingCoding, OutgoingMessage, Property } from '../../lib/mq/port.ts';
import { descriptorOf } from '../../workloads/connector/kafka-to-mq/descriptor.ts';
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

const isCoding = ([name]: Property): boolean => Object.values(codingHeaders).includes(name);

/** A bridge makes these headers from the message's descriptor, so that is where they go. */
function codingOf(header: readonly Property[]): OutgoingCoding | undefined {
  const headers = header.filter(isCoding).map(([name, text]) => [name, Buffer.from(text ?? '')] as const);
  if (headers.length === 0) return undefined;
  const described = descriptorOf({ headers });
  if (described.outcome === 'dead') throw new UsageError(described.message.replace(/;.*/, ''), 'Check --header.');
  return described.coding;
}

export function queueMessage(spec: BridgeSpec, bytes: Buffer, { key, header: all = [] }: Envelope): OutgoingMessage {
  const [coding, header] = [codingOf(all), all.filter((each) => !isCoding(each))];
  const keyed = key === undefined ? {} : keyPart(spec.key, key);
  return {
    // Brokers and the bridge know a repeat by its id, so even the same file gets a new one each time.
    messageId: `ID:${randomBytes(24).toString('hex')}`,
    ...keyed,
    properties: [...header.filter(([name]) => name !== keyed.properties?.[0]?.[0]), ...(keyed.properties ?? [])],
    // No broker converts a bytes message, so text is sent only to a bridge that takes nothing else.
    body: spec.body === 'Text' && !coding && isUtf8(bytes) ? bytes.toString() : bytes,
    coding,
    // A COBOL program sends no RFH2, but only that could hold a property or a whole key.
    plain: coding !== undefined && header.length === 0 && key === undefined,
  };
}
