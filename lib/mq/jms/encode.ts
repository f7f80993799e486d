import { createHash } from 'node:crypto';
import { Misconfigured } from '../../../crds/faults.ts';
import type { OutgoingMessage, Property } from '../port.ts';
import { bigEndian, formats, withRfh2 } from './headers.ts';
import { escape } from './markup.ts';
import { utf8Ccsid } from './text.ts';
import { idLength, persistent, type OutgoingWireMessage } from './wire-message.ts';

const jmsDefaultPriority = 4;
const jmsPersistent = 2;

const hexOf = (id: string): string | undefined => /^ID:((?:[\da-fA-F]{2}){1,24})$/.exec(id)?.[1];

/** An MsgId has 24 bytes, so any other id is hashed: the same id still means the same message. */
function binaryMessageId(id: string): Buffer {
  const hex = hexOf(id);
  if (hex?.length === idLength * 2) return Buffer.from(hex, 'hex');
  return createHash('sha256').update(id).digest().subarray(0, idLength);
}

function binaryCorrelationId(id = ''): Buffer {
  const hex = hexOf(id);
  return Buffer.concat([hex === undefined ? Buffer.from(id) : Buffer.from(hex, 'hex')], idLength);
}

function element([name, value]: Property): string {
  if (!/^[\p{L}_$][\p{L}\p{N}_$.-]*$/u.test(name)) {
    throw new Misconfigured(
      'InvalidProperty',
      'a property name must start with a letter, "_" or "$", and go on with those, digits, "." and "-"',
    );
  }
  return value === null ? `<${name} xsi:nil='true'></${name}>` : `<${name}>${escape(value)}</${name}>`;
}

const folder = (name: string, fields: readonly Property[]): string[] =>
  fields.length > 0 ? [`<${name}>${fields.map(element).join('')}</${name}>`] : [];

/** A persistent JMS text message. */
export function encodeMessage(message: OutgoingMessage, queue: string, now: number): OutgoingWireMessage {
  const { messageId, correlationId, properties = [], body } = message;
  const jms: Property[] = [
    ['Dst', `queue:///${queue}`],
    ['Tms', String(now)],
    ...(correlationId === undefined ? [] : [['Cid', correlationId] as const]),
    ['Dlv', String(jmsPersistent)],
  ];
  const { format, encoding, ccsid, bytes } = withRfh2(
    [...folder('mcd', [['Msd', 'jms_text']]), ...folder('jms', jms), ...folder('usr', properties)],
    { format: formats.text, encoding: bigEndian, ccsid: utf8Ccsid, bytes: Buffer.from(body) },
  );
  return {
    descriptor: {
      Format: format,
      Encoding: encoding,
      CodedCharSetId: ccsid,
      Priority: jmsDefaultPriority,
      Persistence: persistent,
      MsgId: binaryMessageId(messageId),
      CorrelId: binaryCorrelationId(correlationId),
    },
    data: bytes,
  };
}
