// Writes CloudEvents 1.0, following the Kafka protocol binding.
import type { Content } from '../../lib/kafka/port.ts';
import { textHeaders } from './headers.ts';

export const structuredType = 'application/cloudevents+json';
export const jsonType = 'application/json';
export const xmlType = 'application/xml';

/** The end of the year 9999. RFC 3339 cannot express a later time. */
const lastTime = 253_402_300_799_999;
const forbiddenInAttributes = /[\p{Cc}\p{Noncharacter_Code_Point}]/u;

export interface EventAttributes {
  id: string;
  type: string;
  subject?: string;
  /** In epoch milliseconds, or NaN if it is unknown. */
  time: number;
}

type Attributes = Omit<EventAttributes, 'time'> & { specversion: '1.0'; source: string; time?: string };

/** Leaves out a subject or a time that a CloudEvent cannot hold. */
export function attributesOf({ id, type, subject, time }: EventAttributes, applicationId: string): Attributes {
  return {
    specversion: '1.0',
    id,
    source: `/lifeline/${applicationId}`,
    type,
    subject: subject === undefined || forbiddenInAttributes.test(subject) ? undefined : subject,
    time: time >= 0 && time <= lastTime ? new Date(time).toISOString() : undefined,
  };
}

export interface Data {
  contentType: string;
  bytes: Buffer;
}

export type Body = Pick<Content, 'value' | 'headers'>;

export function binaryEvent({ specversion, id, source, type, subject, time }: Attributes, data: Data): Body {
  const headers = textHeaders({
    ce_specversion: specversion,
    ce_id: id,
    ce_source: source,
    ce_type: type,
    ce_subject: subject,
    ce_time: time,
    'content-type': data.contentType,
  });
  return { value: data.bytes, headers };
}

export function structuredEvent(attributes: Attributes, { contentType, bytes }: Data): Body {
  const text =
    contentType === jsonType
      ? jsonEvent(attributes, bytes.toString())
      : JSON.stringify({ ...attributes, datacontenttype: contentType, data_base64: bytes.toString('base64') });
  return { value: Buffer.from(text), headers: textHeaders({ 'content-type': structuredType }) };
}

/** A structured event around JSON text, which is not parsed, so that its numbers keep their spelling. */
export function jsonEvent(attributes: object, data: string, datacontenttype = jsonType): string {
  const envelope = JSON.stringify({ ...attributes, datacontenttype, data: undefined });
  return `${envelope.slice(0, -1)},"data":${data}}`;
}
