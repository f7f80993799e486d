import type { Content, KafkaRecord } from '../../../lib/kafka/port.ts';
import type { LetterId, Request } from '../../../lib/state/dead-letters.ts';
import type { DeadLetter, RecordOrigin } from './dead-letter.ts';

/** One event in the history of an entity. Of two with the same `entityKey`, the higher `order` is the newer. */
export interface KeyVersion {
  entityKey: string;
  order: number;
  /** Only events of this partition are compared. Without it, those of every partition are. */
  partition?: number;
}

export interface StoredDeadLetter extends DeadLetter {
  id: LetterId;
  /** The original was in an earlier topic of the same name, so its offset says nothing about the present one. */
  former?: boolean;
}

/** What says where a dead letter stands in a history. It holds none of the original's bytes. */
export type PlacedLetter = Pick<StoredDeadLetter, 'id' | 'origin' | 'former'>;

/** `recreatedAt` is when the workload found that the dead letter's source topic had been recreated, if it ever did. */
export const isFromFormerTopic = ({ id }: PlacedLetter, recreatedAt = -Infinity): boolean => id.timestamp < recreatedAt;

/** A topic that shows whether a newer event with the same key has overtaken a dead letter. */
export interface KeyHistory {
  topic: string;
  /** Call this on a record or an original before asking for its version, and await what it returns. */
  prepare?(content: Pick<Content, 'value'>): Promise<void> | undefined;
  ofRecord(record: KafkaRecord, partition: number): KeyVersion | undefined;
  ofDeadLetter(deadLetter: StoredDeadLetter): KeyVersion | undefined;
  /** The first offset that could hold a newer event, or undefined if this partition cannot hold one. */
  after(deadLetter: PlacedLetter, partition: number): number | undefined;
  /** Whether retention may have removed a newer event, given the oldest record that is left in the partition. */
  expired(deadLetter: PlacedLetter, oldest: { offset: number; timestamp: number }): boolean;
  /** Which task serves a request to replay or dismiss the dead letter. */
  address(deadLetter: Pick<DeadLetter, 'origin'>): Pick<Request, 'owner' | 'topic'>;
}

export const recordKey = ({ key }: Content): string | undefined => key?.toString('hex');

/** The history in the topic that the dead letters came from. Events are compared by offset, within a partition. */
export function inputHistory(
  topic: string,
  entityKeyOf: (content: Content, origin: RecordOrigin) => string | undefined,
): KeyHistory {
  const version = (
    content: Content,
    origin: RecordOrigin,
    at: { partition?: number; offset: number } = origin,
  ): KeyVersion | undefined => {
    const entityKey = entityKeyOf(content, origin);
    return entityKey === undefined ? undefined : { entityKey, order: at.offset, partition: at.partition };
  };
  // A dead letter from a former input topic counts as older than everything in the current one, in any partition.
  const originOf = ({ origin, former }: PlacedLetter): { partition?: number; offset: number } =>
    'topic' in origin && origin.topic === topic && !former ? origin : { offset: -1 };
  return {
    topic,
    ofRecord: (record, partition) =>
      version(record, { topic, partition, offset: record.offset, timestamp: record.timestamp }),
    ofDeadLetter: (deadLetter) =>
      'topic' in deadLetter.origin ? version(deadLetter.original, deadLetter.origin, originOf(deadLetter)) : undefined,
    after: (deadLetter, partition) =>
      (originOf(deadLetter).partition ?? partition) === partition ? originOf(deadLetter).offset + 1 : undefined,
    expired: (deadLetter, oldest) => oldest.offset > originOf(deadLetter).offset + 1,
    address: ({ origin }) => ({ owner: 'topic' in origin && origin.topic === topic ? origin.partition : 0 }),
  };
}

/** A webhook's input is its route's topic. Requests name that topic, so that the webhook's task serves them. */
export function webhookHistory(topic: string): KeyHistory {
  const history = inputHistory(topic, recordKey);
  return { ...history, address: (deadLetter) => ({ ...history.address(deadLetter), topic }) };
}
