import type { Reason } from '../../crds/dead-letters.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { OutgoingRecord } from '../../lib/kafka/port.ts';
import { recordBytes } from '../../lib/kafka/record-size.ts';
import type { QueueMessage } from '../../lib/mq/port.ts';
import { label, outline, writeDeadLetter } from './dead-letter.ts';
import type { Destinations } from './destinations.ts';
import { entriesOf, identityOf } from './ledger.ts';
import { checkValue, queueRecord } from './queue-record.ts';
import { refuse, tooLarge } from './refusal.ts';
import type { Replay } from './replay.ts';

type Spec = MqKafkaBridge['spec'];

/** What one Kafka transaction of a bridge holds, beside its checkpoint. */
export interface BridgeBatch {
  records: OutgoingRecord[];
  /** For the ledger. */
  entries: string[];
  forwarded: number;
  withoutId: number;
  dead: Reason[];
}

/** A batch can be planned only once its oversized messages are parked, since their dead letters say where. */
export type Plan = { outcome: 'ready'; batch: BridgeBatch } | { outcome: 'park'; messages: QueueMessage[] };

export interface InHand {
  messages: readonly QueueMessage[];
  /** The sequence number of the first. */
  sequence: number;
  /** The queue that each parked one is on. */
  parked: ReadonlyMap<QueueMessage, string>;
}

export function planBatch({ messages, sequence, parked }: InHand, spec: Spec, to: Destinations): Plan {
  const records: OutgoingRecord[] = [];
  const dead: Reason[] = [];
  const oversized: QueueMessage[] = [];
  for (const [index, message] of messages.entries()) {
    const placed = place({ message, sequence: sequence + index, parked: parked.get(message) }, spec, to);
    if (placed) records.push(placed.record);
    else oversized.push(message);
    if (placed?.reason) dead.push(placed.reason);
  }
  if (oversized.length > 0) return { outcome: 'park', messages: oversized };

  const identified = messages.flatMap((message) => {
    const identity = identityOf(message);
    return identity === undefined ? [] : { identity, parked: parked.has(message) };
  });
  const counts = { forwarded: records.length - dead.length, withoutId: messages.length - identified.length };
  return { outcome: 'ready', batch: { records, entries: entriesOf(identified), dead, ...counts } };
}

/** Undefined for a message that fits nowhere in Kafka and is not parked yet. */
function place(
  { message, sequence, parked }: { message: QueueMessage; sequence: number; parked?: string },
  spec: Spec,
  to: Destinations,
): { record: OutgoingRecord; reason?: Reason } | undefined {
  const { content, refusal } = queueRecord(message, sequence, spec);
  if (!refusal && parked === undefined) {
    return recordBytes(content) <= to.limit(spec.topic) ? { record: { topic: spec.topic, ...content } } : undefined;
  }
  const cause = refusal ?? tooLarge(recordBytes(content), spec.topic, to.limit(spec.topic));
  const about = { ...label(to.author, cause, { queue: spec.queue, messageId: message.messageId }), parked };
  const letter = writeDeadLetter(parked === undefined ? content : outline(content), about);
  if (parked === undefined && recordBytes(letter) > to.limit(to.deadLetterTopic)) return undefined;
  return { record: { topic: to.deadLetterTopic, ...letter }, reason: cause.reason };
}

/** A dead letter's second chance, under the spec as it is now. */
export function bridgeReplay(spec: Spec, to: Destinations): Replay {
  return ({ original, reason, parked }) => {
    if (parked !== undefined) {
      return refuse('TooLarge', `the message is parked on ${parked}; move it back to ${spec.queue} and dismiss this`);
    }
    if (reason === 'UnreadableBody' && spec.body !== 'Bytes') {
      return refuse('UnreadableBody', 'an unreadable body is forwarded only with body: Bytes');
    }
    const bytes = recordBytes(original);
    if (bytes > to.limit(spec.topic)) return tooLarge(bytes, spec.topic, to.limit(spec.topic));
    return checkValue(original.value, spec.body) ?? { outcome: 'sent', record: { topic: spec.topic, ...original } };
  };
}
