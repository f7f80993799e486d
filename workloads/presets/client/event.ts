import { z } from 'zod';
import type { Content } from '../../../lib/kafka/port.ts';
import { unwrapCloudEvent } from './cloud-event-input.ts';
import { readDocument, withExactIntegers } from './document.ts';
import { clientEvent } from './event-schema.ts';
import { isObject } from '../../formats/json.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';

export type { Client, Person, Relative } from './event-schema.ts';

export const eventTypes = ['ClientCreated', 'ClientUpdated'];

/** Its `type` is exactly one of `eventTypes`. */
export type ClientEvent = z.output<typeof clientEvent>;

export type Message = Pick<Content, 'value' | 'headers'>;
type ReadEvent = { outcome: 'read'; event: ClientEvent } | Refusal;

const maxIssues = 5;
const parser = z.compile(clientEvent);
const longInteger = /\d{16}/;

/** Decodes a client event, which may be bare or wrapped in a CloudEvent of either mode. */
export function readEvent({ value, headers }: Message): ReadEvent {
  const body = readDocument(value);
  if (body.outcome === 'dead') return body;
  const read = fromJson(body.json, headers);
  // Validation refuses a number that JSON.parse has rounded. Only then is the text parsed again with exact integers.
  return read.outcome === 'dead' && longInteger.test(body.text)
    ? fromJson(withExactIntegers(body.text), headers)
    : read;
}

export function clientIdOf(message: Message): string | undefined {
  const read = readEvent(message);
  return read.outcome === 'read' ? read.event.payload.id : undefined;
}

function fromJson(json: unknown, headers: Message['headers']): ReadEvent {
  if (!isObject(json) || ('payload' in json && 'type' in json)) return validate(json);
  const inner = unwrapCloudEvent(json, headers);
  return inner.outcome === 'dead' ? inner : validate(inner.json);
}

function validate(json: unknown): ReadEvent {
  const { success, data: event, error } = parser.safeParse(json);
  if (!success) {
    const issues = error.issues.slice(0, maxIssues);
    return refuse(
      'InvalidEvent',
      issues.map((one) => `${one.path.join('.') || 'the event'}: ${one.message}`).join('; '),
    );
  }
  if (eventTypes.includes(event.type)) return { outcome: 'read', event };
  const type = eventTypes.find((known) => known.toLowerCase() === event.type.trim().toLowerCase());
  if (!type) return refuse('UnknownType', `type is not ${eventTypes.join(' or ')}`);
  return { outcome: 'read', event: { ...event, type } };
}
