import { isUtf8 } from 'node:buffer';
import { codingIn, utf8Text } from '../coding.ts';
import type { Body, Property, QueueMessage } from '../port.ts';
import { type Address, destinationUri, parseAddress, replyAddress } from './address.ts';
import { checkCompressed } from './compressed-body.ts';
import { readDetails } from './details.ts';
import { annotationNames, brokerProperties, fieldAt, headerAt, jmsTypes, readSections } from './sections.ts';
import type { Sections } from './sections.ts';
import { Malformed } from '../malformed.ts';
import type { Type, Value } from './value.ts';
import { toJson, toText } from './value-text.ts';

const defaultPriority = 4;
const javaObject = 'application/x-java-serialized-object';

/** Never throws: invalid AMQP gives an unreadable body. A redelivery differs only in `backoutCount` and `schedule`. */
export function decodeMessage(encoded: Buffer): QueueMessage {
  try {
    return decodeSections(readSections(encoded));
  } catch (error) {
    return { priority: defaultPriority, persistent: true, properties: [], body: malformed(error, encoded) };
  }
}

function decodeSections(sections: Sections): QueueMessage {
  const header = sections.header?.items ?? [];
  const fields = sections.fields?.items ?? [];
  const userId = fields[fieldAt.userId]?.content;
  const correlationId = fields[fieldAt.correlationId];
  const { codes, annotations } = splitAnnotations(sections.annotations);
  const replyTo = address(fields[fieldAt.replyTo], codes.replyTo);
  const properties = sections.properties?.entries ?? [];
  const own: Property[] = [];
  const reserved: Property[] = [];
  for (const [key, value] of properties) {
    const name = String(toText(key));
    (brokerProperties.test(name) ? reserved : own).push([name, toText(value)]);
  }
  const contentType = text(fields[fieldAt.contentType]);
  const body = bodyOrUnreadable(sections, contentType, codes.kind);
  const parts = { header, fields, annotations, reserved, footer: sections.footer };
  const { details, schedule } = readDetails(parts, bodyType(sections, contentType, codes.kind));
  const stated = codingIn(own);
  // AMQP text is UTF-8, whatever the properties say of the message that it was made from.
  const isText = body.kind === 'text';
  return {
    messageId: id(fields[fieldAt.messageId]),
    correlationId: id(correlationId),
    correlationBytes: correlationId?.type === 'binary' ? correlationId.content : undefined,
    destination: destination(fields[fieldAt.to], codes.destination),
    groupId: text(fields[fieldAt.groupId]),
    putTime: time(fields[fieldAt.creationTime]),
    expiresAt: time(fields[fieldAt.expiryTime]),
    priority: Number(header[headerAt.priority]?.integer ?? defaultPriority),
    persistent: header[headerAt.durable]?.isTrue ?? false,
    replyTo: replyTo && replyAddress(replyTo),
    userId: userId?.length ? userId.toString(isUtf8(userId) ? 'utf8' : 'hex') : undefined,
    type: text(fields[fieldAt.subject]),
    properties: own,
    details,
    schedule,
    body: checkCompressed(body, properties),
    coding: isText ? (stated ? { ...stated, ...utf8Text } : utf8Text) : stated,
    convertedFrom: isText && stated?.ccsid !== utf8Text.ccsid ? stated?.ccsid : undefined,
    backoutCount: Number(header[headerAt.deliveryCount]?.integer ?? 0),
  };
}

type JmsCodes = Partial<Record<keyof typeof annotationNames, number>>;

/** Takes out the annotations in which JMS gives the kinds of the message and of its addresses. */
function splitAnnotations(section: Value | undefined): { codes: JmsCodes; annotations: [Value, Value][] } {
  const codes: JmsCodes = {};
  const annotations: [Value, Value][] = [];
  for (const [name, value] of section?.entries ?? []) {
    if (name.is(annotationNames.kind)) codes.kind = Number(value.integer);
    else if (name.is(annotationNames.destination)) codes.destination = Number(value.integer);
    else if (name.is(annotationNames.replyTo)) codes.replyTo = Number(value.integer);
    else annotations.push([name, value]);
  }
  return { codes, annotations };
}

function address(value: Value | undefined, kind: number | undefined): Address | undefined {
  const name = text(value);
  return name ? parseAddress(name, kind) : undefined;
}

let lastDestination: { to: string; kind: number | undefined; uri: string } | undefined;

/** Nearly all the messages of a queue were sent to the same address, so they share one string. */
function destination(value: Value | undefined, kind: number | undefined): string | undefined {
  const last = lastDestination;
  if (last && last.kind === kind && value?.type === 'string' && value.is(last.to)) return last.uri;
  const to = text(value);
  if (!to) return undefined;
  const uri = destinationUri(parseAddress(to, kind));
  // `is` compares bytes with characters, which is right only for ASCII.
  if (Buffer.byteLength(to) === to.length) lastDestination = { to, kind, uri };
  return uri;
}

function text(value: Value | undefined): string | undefined {
  return (value && toText(value)) ?? undefined;
}

function id(value: Value | undefined): string | undefined {
  if (!value) return undefined;
  const sent = value.type === 'string' ? value.utf8 : undefined;
  if (sent !== undefined) return sent || undefined;
  const shown = toText(value);
  return shown ? `ID:${shown}` : undefined;
}

/** JMS writes 0 for a time that is not set. */
function time(value: Value | undefined): number | undefined {
  return Number(value?.integer ?? 0) || undefined;
}

function bodyOrUnreadable(sections: Sections, contentType: string | undefined, jmsType: number | undefined): Body {
  try {
    return decodeBody(sections, contentType, jmsType);
  } catch (error) {
    return malformed(error, Buffer.concat(sections.body.map(([, section]) => section.encoded)));
  }
}

function decodeBody({ body }: Sections, contentType: string | undefined, jmsType: number | undefined): Body {
  const [first] = body;
  if (!first || (body.length === 1 && first[1].type === 'null')) return { kind: 'none' };
  const [name, value] = first;
  if (body.some(([other]) => other !== name) || (name === 'value' && body.length > 1)) {
    throw new Malformed('it has several bodies');
  }
  const bytes = body.length === 1 ? value.content : Buffer.concat(body.map(([, section]) => section.content));

  if (jmsType === jmsTypes.object || contentType === javaObject) {
    return { kind: 'unreadable', bytes, why: 'it is a JMS object message, which is never deserialised' };
  }
  if (name === 'sequence') {
    return jsonBody(`[${body.flatMap(([, { items }]) => items.map((item) => toJson(item))).join(',')}]`);
  }
  if (value.type === 'string' || (value.type === 'binary' && jmsType === jmsTypes.text)) return textBody(bytes);
  if (value.type !== 'binary') return jsonBody(toJson(value));
  return jmsType === jmsTypes.plain && bytes.length === 0 ? { kind: 'none' } : { kind: 'bytes', bytes };
}

const bodyTypes = ['None', 'Object', 'Map', 'Bytes', 'Stream', 'Text'];
const valueTypes: Partial<Record<Type, string>> = { null: 'None', map: 'Map', binary: 'Bytes', string: 'Text' };

/** A JMS sender names the class of its message. For any other sender, the body shows it. */
function bodyType({ body: [first] }: Sections, contentType: string | undefined, jmsType: number | undefined): string {
  if (contentType === javaObject) return 'Object';
  const named = jmsType ? bodyTypes[jmsType] : undefined;
  if (named) return named;
  if (!first) return 'None';
  const [name, value] = first;
  if (jmsType === jmsTypes.plain && value.content.length === 0) return 'None';
  return name === 'sequence' ? 'Stream' : (valueTypes[value.type] ?? 'Value');
}

function textBody(bytes: Buffer): Body {
  return isUtf8(bytes)
    ? { kind: 'text', utf8: bytes, bytes }
    : { kind: 'unreadable', bytes, why: 'its text is not valid UTF-8' };
}

function jsonBody(json: string): Body {
  return textBody(Buffer.from(json));
}

function malformed(error: unknown, bytes: Buffer): Body {
  const fault = error instanceof Malformed ? error.message : 'a value is too large';
  return { kind: 'unreadable', bytes, why: `it cannot be read as AMQP: ${fault}` };
}
