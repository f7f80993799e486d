import type { Body, BodyCoding, Property, QueueMessage } from '../port.ts';
import { formats, readHeaders, type Payload } from './headers.ts';
import { Malformed } from '../malformed.ts';
import { parseMarkup, type Element } from './markup.ts';
import { readText, toUtf8 } from './text.ts';
import { mapJson, streamJson, valueText } from './values.ts';
import { uriOf } from './uri.ts';
import { bytesOfId, persistent, type Descriptor, type WireMessage } from './wire-message.ts';

/** The elements of these folders are properties. Any other folder holds properties only if it says so. */
const propertyFolders = ['usr', 'mq_usr'];

function unreadable(bytes: Buffer, part: string, error: unknown): Body {
  if (!(error instanceof Malformed)) throw error;
  return { kind: 'unreadable', bytes, why: `${part} cannot be read: ${error.message}` };
}

function field(folders: Element[], folder: string, name: string): Element | undefined {
  return folders.flatMap((each) => (each.name === folder ? each.children : [])).find((each) => each.name === name);
}

function leaves({ children }: Element, prefix: string): Property[] {
  return children.flatMap((child) =>
    child.children.length > 0 ? leaves(child, `${prefix}${child.name}.`) : [[prefix + child.name, valueText(child)]],
  );
}

function propertiesOf(folder: Element): Property[] {
  if (propertyFolders.includes(folder.name)) return leaves(folder, '');
  return folder.attributes.get('content') === 'properties' ? leaves(folder, `${folder.name}.`) : [];
}

function structured(body: Payload, root: string, toJson: (element: Element) => string): Body {
  const element = parseMarkup(readText(body.bytes, body));
  if (element?.name !== root) throw new Malformed(`it is not a ${root}`);
  return { kind: 'text', utf8: Buffer.from(toJson(element)), bytes: body.bytes };
}

function bodyOf(body: Payload, folders: Element[]): Body {
  const { bytes, format } = body;
  const domain = field(folders, 'mcd', 'Msd')?.text;
  if (bytes.length === 0 && (domain === 'jms_none' || field(folders, 'mcd', 'msgbody'))) return { kind: 'none' };
  if (domain === 'jms_map') return structured(body, 'map', mapJson);
  if (domain === 'jms_stream') return structured(body, 'stream', streamJson);
  if (domain === 'jms_object') throw new Malformed('it is a serialised Java object');
  const isText = domain === 'jms_text' || (format === formats.text && domain !== 'jms_bytes');
  return isText ? { kind: 'text', utf8: toUtf8(bytes, body), bytes } : { kind: 'bytes', bytes };
}

const codingOf = ({ format, ccsid, encoding }: Payload): BodyCoding => ({ format, ccsid, encoding });

function contentOf(whole: Payload): { folders: Element[]; body: Body; coding: BodyCoding } {
  let headers;
  try {
    headers = readHeaders(whole);
  } catch (error) {
    return { folders: [], body: unreadable(whole.bytes, 'a header', error), coding: codingOf(whole) };
  }
  const { folders, body } = headers;
  try {
    return { folders, body: bodyOf(body, folders), coding: codingOf(body) };
  } catch (error) {
    return { folders, body: unreadable(body.bytes, 'the body', error), coding: codingOf(body) };
  }
}

const binaryId = (id: Buffer): string | undefined => (id.some(Boolean) ? `ID:${id.toString('hex')}` : undefined);

const instant = (text = ''): number | undefined => (/^[1-9]\d{0,14}$/.test(text) ? Number(text) : undefined);

function putTimeOf({ PutDate, PutTime }: Descriptor): number | undefined {
  const stamp = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;
  const digits = PutDate + PutTime;
  const time = stamp.test(digits) ? Date.parse(digits.replace(stamp, '$1-$2-$3T$4:$5:$6.$7Z')) : NaN;
  return time > 0 ? time : undefined;
}

const bodyTypes = new Map([
  ['jms_text', 'Text'],
  ['jms_bytes', 'Bytes'],
  ['jms_map', 'Map'],
  ['jms_stream', 'Stream'],
  ['jms_object', 'Object'],
  ['jms_none', 'None'],
]);

function detailsOf(body: Body, text: (folder: string, name: string) => string | undefined): Property[] {
  const bodyType = bodyTypes.get(text('mcd', 'Msd') ?? `jms_${body.kind}`);
  const details = { bodyType, groupSequence: text('jms', 'Seq') };
  return Object.entries(details).flatMap(([name, value]) => (value === undefined ? [] : [[name, value] as const]));
}

/** Decodes a message as JMS would show it. Corrupt data does not throw: it gives an unreadable body. */
export function decodeMessage(wire: WireMessage, now: number): QueueMessage {
  const { descriptor } = wire;
  const { ReplyToQ, ReplyToQMgr, Expiry, Format: format, Encoding: encoding, CodedCharSetId: ccsid } = descriptor;
  const whole = { format, encoding, ccsid, bytes: wire.data };
  const { folders, body, coding } = contentOf(whole);
  const text = (folder: string, name: string): string | undefined => {
    const element = field(folders, folder, name);
    return (element && valueText(element)) ?? undefined;
  };
  // The RFH2 has the whole id, where the MQMD has only its first 24 bytes.
  const correlationId = text('jms', 'Cid') ?? binaryId(descriptor.CorrelId);
  // As in JMS, the reply to a message without an RFH2 has none either.
  const replyQueue = { queue: ReplyToQ, queueManager: ReplyToQMgr, plain: folders.length === 0 };
  return {
    messageId: binaryId(descriptor.MsgId),
    correlationId,
    correlationBytes: bytesOfId(correlationId ?? ''),
    destination: text('jms', 'Dst'),
    groupId: text('jms', 'Gid') ?? binaryId(descriptor.GroupId),
    putTime: instant(text('jms', 'Tms')) ?? putTimeOf(descriptor),
    expiresAt: instant(text('jms', 'Exp')) ?? (Expiry > 0 ? now + Expiry * 100 : undefined),
    priority: descriptor.Priority,
    persistent: descriptor.Persistence === persistent,
    replyTo: text('jms', 'Rto') ?? (ReplyToQ ? uriOf(replyQueue) : undefined),
    userId: descriptor.UserIdentifier || undefined,
    type: text('mcd', 'Type'),
    properties: folders.flatMap(propertiesOf),
    details: detailsOf(body, text),
    body,
    raw: wire.data,
    coding,
    rawCoding: codingOf(whole),
    backoutCount: descriptor.BackoutCount,
  };
}
