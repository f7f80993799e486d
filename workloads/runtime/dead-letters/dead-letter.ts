// The format of a dead letter: the original key, value and headers, followed by headers that say what went wrong.
import { deadLetterHeaders as names, deadLetterVersion } from '../../../lib/state/dead-letters.ts';
import { Misconfigured } from '../../../lib/faults.ts';
import type { Content, OutgoingRecord, Position } from '../../../lib/kafka/port.ts';
import { recordBytes } from '../../../lib/kafka/records/record-size.ts';
import { headerText, textHeaders } from '../../formats/headers.ts';
import type { Refusal } from '../../formats/refusal.ts';

/** The resource that writes a dead letter. Several resources may share a dead-letter topic. */
export interface Author {
  /** KIND/NAMESPACE/NAME */
  resource: string;
  applicationId: string;
}

/** Where a resource writes, and how large its records may be. */
export interface Destinations {
  author: Author;
  deadLetterTopic: string;
  limit(topic: string): number;
}

/** Where a record was read. `timestamp` is the record's own, in epoch milliseconds. */
export type RecordOrigin = Position & { timestamp?: number };

export type Origin = RecordOrigin | { queue: string; messageId?: string };

/** What the headers of a dead letter say about its original. */
export interface DeadLetterMetadata extends Author {
  reason: string;
  message: string;
  origin: Origin;
  /** The dead letter holds only part of the original, which is still at its origin. */
  truncated?: boolean;
  /** The backout queue that has the original. The dead letter then holds only its key. */
  parked?: string;
}

export interface DeadLetter extends DeadLetterMetadata {
  original: Content;
}

/** Enough for any sensible key or id, and small enough that the added headers always fit. */
const maxEchoBytes = 512;

export function metadataOf(author: Author, { reason, message }: Refusal, origin: Origin): DeadLetterMetadata {
  return { ...author, reason, message: message.slice(0, maxEchoBytes), origin };
}

export function writeDeadLetter(original: Content, { origin, ...metadata }: DeadLetterMetadata): Content {
  const added = textHeaders({
    [names.version]: deadLetterVersion,
    [names.reason]: metadata.reason,
    [names.message]: metadata.message,
    [names.resource]: metadata.resource,
    [names.applicationId]: metadata.applicationId,
    ...('queue' in origin
      ? { [names.queue]: origin.queue, [names.messageId]: origin.messageId?.slice(0, maxEchoBytes) }
      : {
          [names.topic]: origin.topic,
          [names.partition]: origin.partition,
          [names.offset]: origin.offset,
          [names.timestamp]: origin.timestamp,
        }),
    [names.truncated]: metadata.truncated,
    [names.parked]: metadata.parked,
  });
  return { key: original.key, value: original.value, headers: [...original.headers, ...added] };
}

/** What a dead letter holds when its original is kept elsewhere. */
export function keyOnly({ key }: Content): Content {
  return { key: key?.subarray(0, maxEchoBytes) ?? null, value: null, headers: [] };
}

/** Keeps the whole original if it fits the limit. Otherwise it keeps the key and the start of the value. */
export function fitDeadLetter(original: Content, metadata: DeadLetterMetadata, limit: number): Content {
  const whole = writeDeadLetter(original, metadata);
  if (recordBytes(whole) <= limit) return whole;
  const cut = writeDeadLetter(keyOnly(original), { ...metadata, truncated: true });
  const lengthFields = 10;
  const room = Math.max(0, limit - recordBytes(cut) - lengthFields);
  return { ...cut, value: original.value?.subarray(0, room) ?? null };
}

/** The dead letter for a record that was read from Kafka. */
export function deadLetterRecord(input: Content, why: Refusal, origin: RecordOrigin, to: Destinations): OutgoingRecord {
  const topic = to.deadLetterTopic;
  return { topic, ...fitDeadLetter(input, metadataOf(to.author, why, origin), to.limit(topic)) };
}

/** Returns nothing for a record that Lifeline did not write. */
export function readDeadLetter({ key, value, headers }: Content): DeadLetter | undefined {
  const first = headers.findLastIndex(([name]) => name === names.version);
  if (first < 0) return undefined;
  const added = { headers: headers.slice(first) };
  const text = (name: string): string | undefined => headerText(added, name);
  if (Number(text(names.version)) > deadLetterVersion) {
    throw new Misconfigured('NewerState', 'a dead letter was written by a newer Lifeline; upgrade this one');
  }
  const [topic, timestamp] = [text(names.topic), text(names.timestamp)];
  return {
    resource: text(names.resource) ?? '',
    applicationId: text(names.applicationId) ?? '',
    reason: text(names.reason) ?? '',
    message: text(names.message) ?? '',
    origin: topic
      ? {
          topic,
          partition: Number(text(names.partition)),
          offset: Number(text(names.offset)),
          ...(timestamp && { timestamp: Number(timestamp) }),
        }
      : { queue: text(names.queue) ?? '', messageId: text(names.messageId) },
    truncated: text(names.truncated) === undefined ? undefined : true,
    parked: text(names.parked),
    original: { key, value, headers: headers.slice(0, first) },
  };
}
