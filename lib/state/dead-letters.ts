// The stored formats for dead letters: their headers, the requests to replay or dismiss them, and the outcomes.
import { z } from 'zod';
import type { reasons } from '../../crds/dead-letter-reasons.ts';
import { stored } from './stored.ts';

/** The reason of one of an EventPipeline's checks. */
export type CheckReason = string & { readonly check: true };
export type Reason = (typeof reasons)[number] | CheckReason;

/** A webhook's dead letter holds a record from the route's topic, not an input event. A replay posts it again. */
export const isWebhookReason = (reason: string): boolean => reason.startsWith('Webhook');

export const deadLetterVersion = 1;

/** These follow the original record's own headers, and `version` comes first. */
export const deadLetterHeaders = {
  version: 'lifeline.version',
  reason: 'lifeline.reason',
  message: 'lifeline.message',
  resource: 'lifeline.resource',
  applicationId: 'lifeline.applicationId',
  topic: 'lifeline.source.topic',
  partition: 'lifeline.source.partition',
  offset: 'lifeline.source.offset',
  timestamp: 'lifeline.source.timestamp',
  queue: 'lifeline.source.queue',
  messageId: 'lifeline.source.messageId',
  truncated: 'lifeline.truncated',
  parked: 'lifeline.parked',
} as const;

const index = z.int().min(0);

/** The id includes the timestamp, so that a recreated dead-letter topic does not inherit old outcomes. */
const letterId = z.object({ topic: z.string(), partition: index, offset: index, timestamp: z.int() });
export type LetterId = z.output<typeof letterId>;

const request = z.object({
  action: z.enum(['Replay', 'Dismiss']),
  letter: letterId,
  /** The task that serves the request: the number of a consumed partition, or of a bridge's source task. */
  owner: index,
  /** For a webhook's dead letter, the route's topic. `owner` is then a partition of that topic. */
  topic: z.string().optional(),
  /**
   * For each partition, the offset up to which the requester found no newer record with the same key. The workload
   * checks the rest. Without this field, the workload replays the dead letter even if a newer record exists.
   */
  checkedTo: z.array(index).optional(),
  /** The id of the topic that `checkedTo` belongs to. */
  checkedTopicId: z.string().optional(),
});
export type Request = z.output<typeof request>;
export const replayRequest = stored('replay request', request, { version: 1 });

const outcome = z.object({
  /** Replayed and Dismissed close the dead letter. Overtaken means that a newer record has the same key. */
  result: z.enum(['Replayed', 'Dismissed', 'Refused', 'Overtaken']),
  /** Why the replay was refused. */
  message: z.string().optional(),
  /** The offset of the request in the replay topic. It is 0 if the original passed when it was read again. */
  request: index,
  /** The id of that replay topic. A closed dead letter does not need it. */
  replayTopicId: z.string().optional(),
});
export type Outcome = z.output<typeof outcome>;
/** The state topic holds the outcome of the latest request for each dead letter, under a `letter/` key. */
export const letterOutcome = {
  ...stored('dead letter outcome', outcome, { version: 1 }),
  prefix: 'letter/',
  key: ({ topic, partition, offset, timestamp }: LetterId) => `letter/${topic}/${partition}/${offset}/${timestamp}`,
  /** The reverse of `key`. It returns nothing for the key of another type of record. */
  id(key: string): LetterId | undefined {
    const [type, topic = '', partition, offset, timestamp] = key.split('/');
    if (type !== 'letter' || timestamp === undefined) return undefined;
    return { topic, partition: Number(partition), offset: Number(offset), timestamp: Number(timestamp) };
  },
};

export const isClosed = (outcome: Outcome | undefined): boolean =>
  outcome?.result === 'Replayed' || outcome?.result === 'Dismissed';
