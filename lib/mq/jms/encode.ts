import { createHash } from 'node:crypto';
import { Misconfigured } from '../../faults.ts';
import type { OutgoingMessage, Property } from '../port.ts';
import { bigEndian, formats, withRfh2 } from './headers.ts';
import { escape } from './markup.ts';
import { utf8Ccsid } from './text.ts';
import { parseUri, uriOf, type Address } from './uri.ts';
import * as wire from './wire-message.ts';

const jmsDefaultPriority = 4;
const requestType = 1;
const inGroupFlag = 8;
const longestExpiry = 999_999_999;

export const isPropertyName = (name: string): boolean => /^[\p{L}_$][\p{L}\p{N}_$.-]*$/u.test(name);

/** An MsgId has 24 bytes, so any other id is hashed. The same id still gives the same MsgId. */
function binaryMessageId(id: string): Buffer {
  const bytes = wire.bytesOfId(id);
  return bytes?.length === wire.idLength ? bytes : createHash('sha256').update(id).digest().subarray(0, wire.idLength);
}

const binaryId = (id = ''): Buffer => Buffer.concat([wire.bytesOfId(id) ?? Buffer.from(id)], wire.idLength);

function element([name, value]: Property): string {
  if (!isPropertyName(name)) {
    throw new Misconfigured(
      'MessageRefused',
      'a property name must start with a letter, "_" or "$", and go on with those, digits, "." and "-"',
    );
  }
  return value === null ? `<${name} xsi:nil='true'></${name}>` : `<${name}>${escape(value)}</${name}>`;
}

const folder = (name: string, fields: readonly Property[]): string[] =>
  fields.length > 0 ? [`<${name}>${fields.map(element).join('')}</${name}>`] : [];

const fieldsOf = (fields: Record<string, string | number | undefined>): Property[] =>
  Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)] as const]));

function contentOf(body: OutgoingMessage['body']): { domain: string; format: string; bytes: Buffer } {
  if (typeof body === 'string') return { domain: 'jms_text', format: formats.text, bytes: Buffer.from(body) };
  return { domain: body ? 'jms_bytes' : 'jms_none', format: '', bytes: body ?? Buffer.alloc(0) };
}

/** A consumer that does not use JMS finds the reply queue in these MQMD fields. */
function replyFields(replyTo = ''): Partial<wire.Descriptor> {
  const address = parseUri(replyTo);
  if (!address || 'topic' in address) return {};
  return { MsgType: requestType, ReplyToQ: address.queue, ReplyToQMgr: address.queueManager ?? '' };
}

/** Encodes a message as IBM's JMS client would put it. */
export function encodeMessage(message: OutgoingMessage, to: Address, now: number): wire.OutgoingWireMessage {
  const { messageId, correlationId, groupId, type, replyTo, properties = [], timeToLiveMs } = message;
  const { persistent = true, priority = jmsDefaultPriority } = message;
  const { domain, ...body } = contentOf(message.body);
  const jms = fieldsOf({
    Dst: uriOf(to),
    Rto: replyTo,
    Tms: now,
    Exp: timeToLiveMs ? now + timeToLiveMs : undefined,
    Cid: correlationId,
    Dlv: persistent ? 2 : 1,
    Pri: priority === jmsDefaultPriority ? undefined : priority,
    Gid: groupId,
  });
  const folders = (): string[] => [
    ...folder('mcd', fieldsOf({ Msd: domain, Type: type })),
    ...folder('jms', jms),
    ...folder('usr', properties),
  ];
  const payload = { ...body, encoding: bigEndian, ccsid: utf8Ccsid, ...message.coding };
  const plain = message.plain === true || ('queue' in to && to.plain);
  const { format, encoding, ccsid, bytes } = plain ? payload : withRfh2(folders(), payload);
  return {
    descriptor: {
      Format: format,
      Encoding: encoding,
      CodedCharSetId: ccsid,
      Priority: priority,
      Persistence: persistent ? wire.persistent : wire.notPersistent,
      Expiry: timeToLiveMs ? Math.min(Math.ceil(timeToLiveMs / 100), longestExpiry) : wire.neverExpires,
      MsgId: binaryMessageId(messageId),
      CorrelId: binaryId(correlationId),
      // A queue manager refuses to publish a message that is in a group, so for a topic only the RFH2 has the id.
      ...(groupId !== undefined && 'queue' in to && { GroupId: binaryId(groupId), MsgFlags: inGroupFlag }),
      ...replyFields(replyTo),
    },
    data: bytes,
  };
}
