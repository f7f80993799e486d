// Checkpoints are the records in a state topic that hold a resource's counts. Workloads write them for the operator.
import { z } from 'zod';
import { stored } from './stored.ts';

const count = z.int().min(0);

const simulator = z.object({ sent: count, sentInvalid: count, completed: z.boolean() });
export type SimulatorCheckpoint = z.output<typeof simulator>;
export const simulatorCheckpoint = {
  ...stored('checkpoint', simulator, { version: 1 }),
  key: (runId: string) => `run/${runId}`,
};

const topicIdentity = z.object({ clusterId: z.string(), topicId: z.string() });

const deadLetterCounts = {
  deadLetters: count,
  /** How many of the dead letters were replayed or dismissed, or went with a deleted topic. */
  deadLettersClosed: count,
  /** The offset in the replay topic of the next request to serve. */
  nextRequest: count,
  /** The topic that `nextRequest` belongs to, and whether it has replaced an earlier one. */
  replayTopic: z.object({ identity: topicIdentity.optional(), recreated: z.boolean().optional() }).optional(),
  /** The topic that the open dead letters are in, and whether it has replaced an earlier one of that name. */
  deadLetterTopic: z
    .object({ name: z.string(), identity: topicIdentity, recreated: z.boolean().optional() })
    .optional(),
};
export type LetterCounts = z.output<z.ZodObject<typeof deadLetterCounts>>;

/** Inputs in a row that passed, or that failed for one reason. `at` is when the last was handled, in epoch milliseconds. */
const inputRun = z.object({ at: count, count, reason: z.string().optional() });
export type InputRun = z.output<typeof inputRun>;
/** What became of the task's latest inputs, oldest first. */
const recent = z.array(inputRun).optional();

const bridge = z.object({
  /** A unique id of the transaction that wrote this, from which a connector learns whether its commit succeeded. */
  transaction: z.string(),
  /** How many message identities have ever been added to the deduplication log. */
  remembered: count,
  /** The number of the first of those that is in doubt. It is absent if the writer did not track that. */
  inDoubtFrom: count.optional(),
  /** The ids of the queue managers from which the messages in doubt were received, if those said. */
  inDoubtAt: z.array(z.string()).optional(),
  repeatsDropped: count.optional(),
  inDoubtForgotten: count.optional(),
  forwarded: count,
  withoutId: count,
  /** When the task last committed a batch. This time and the next four are in epoch milliseconds. */
  batchAt: count.optional(),
  /** When a batch last had a message without an id. */
  withoutIdAt: count.optional(),
  /** When a batch last had a record without a key. */
  withoutKeyAt: count.optional(),
  /** When `inDoubtForgotten` last rose. */
  forgottenAt: count.optional(),
  /** When the task last forwarded a message that differed from one in doubt only in what its checksum covers. */
  changedAt: count.optional(),
  recent,
  ...deadLetterCounts,
});
export type BridgeCheckpoint = z.output<typeof bridge>;
/** Source task N stores its checkpoint under the key `lane/N`. An exactly-once bridge has only task 0. */
export const bridgeCheckpoint = {
  ...stored('checkpoint', bridge, { version: 1 }),
  prefix: 'lane/',
  key: (task: number) => `lane/${task}`,
};

const pipeline = z.object({
  topic: z.string(),
  partition: count,
  /** The next input offset to read. */
  position: count,
  /** After a reset of the group to an earlier offset, the highest position that the task had reached. */
  readTo: count.optional(),
  /** Which topic of that name the position belongs to. It is absent if the broker has no topic ids. */
  topicIdentity: topicIdentity.optional(),
  /** When the workload last found that the topic had been recreated, in epoch milliseconds. */
  recreatedAt: count.optional(),
  /** The last record batch that was read, by which a new leader can tell whether its log has lost anything. */
  lastBatch: z.object({ leaderEpoch: count, next: count }).optional(),
  /** Where the workload last found that the log had lost records, and when, in epoch milliseconds. */
  truncated: z.object({ offset: count, at: count }).optional(),
  /** In a webhook's checkpoint, the name of its route. `processed` then counts the records that it delivered. */
  webhook: z.string().optional(),
  processed: count,
  /** `empty` counts the events for which the route's `forEach` gave an empty list. */
  routes: z.array(z.object({ name: z.string(), count, empty: count.optional() })),
  tombstonesDropped: count.optional(),
  /** How many inputs just before `position` have all failed. It is absent if none has. */
  deadLettersInARow: count.optional(),
  recent,
  /** How many input offsets retention removed before they were read. */
  missed: count,
  /** When `missed` last rose, in epoch milliseconds. */
  missedAt: count.optional(),
  ...deadLetterCounts,
});
export type PipelineCheckpoint = z.output<typeof pipeline>;
/** Each partition that is consumed has one checkpoint. The resource's counts are the sums over all of them. */
export const pipelineCheckpoint = {
  ...stored('checkpoint', pipeline, { version: 1 }),
  prefix: 'partition/',
  key: (topic: string, partition: number) => `partition/${topic}/${partition}`,
};
