// The fields that both kinds of pipeline share.
import { z } from 'zod';
import { topicName } from './names.ts';
import { commonSpec, lagThreshold } from './shared-fields.ts';
import { startFrom } from './start-from.ts';
import { deadLetterStatus, statusCount, statusWith } from './status.ts';

export const pipelineSpec = {
  startFrom,
  deadLetterTopic: topicName
    .optional()
    .describe('The topic for events that cannot be routed. Defaults to ID.dlq, where ID is the application id.'),
  haltAfterDeadLetters: z
    .int32()
    .min(1)
    .optional()
    .describe(
      'After this many dead letters in a row, a partition waits at its next failing event. If unset, none waits.',
    ),
  replicas: z.int32().min(0).max(1000).default(1).describe('The number of processor pods that share the input.'),
  lagThreshold,
  ...commonSpec,
};

export const pipelineStatus = statusWith({
  processed: statusCount('The total number of input events that were routed or dead-lettered.'),
  lag: statusCount(
    'The number of input events waiting. It is exact up to 1,000 per partition, and an upper bound past that or an open transaction.',
  ),
  ...deadLetterStatus,
  tombstonesDropped: statusCount('The total number of tombstones that `input.tombstones` has left out.'),
  missedOffsets: statusCount('The total number of input offsets that retention removed before they were read.'),
  webhookMissedOffsets: statusCount('The total number of offsets that retention removed before a webhook posted them.'),
  routes: z
    .array(
      z.object({
        name: z.string().describe("The route's name."),
        count: z.int().describe("The route's total. For a route with `drop`, it counts the events that were dropped."),
        empty: z.int().optional().describe("The total number of events for which the route's `forEach` was empty."),
      }),
    )
    .optional()
    .describe('The number of records that each route has written, including replayed dead letters.'),
  webhooks: z
    .array(
      z.object({
        name: z.string().describe("The route's name."),
        delivered: z.int().describe('The total number of records that the subscriber has accepted.'),
        lag: z.int().describe("The number of records waiting in the route's topic, counted like `status.lag`."),
        deadLetters: z.int().describe('The total of its dead letters. `status.deadLetters` includes them.'),
      }),
    )
    .optional()
    .describe('The progress of each webhook.'),
  replicas: z.int32().optional().describe('The current number of processor pods.'),
  selector: z.string().optional().describe('The label selector of the processor pods, for autoscalers.'),
});

export type PipelineStatus = z.output<typeof pipelineStatus>;
