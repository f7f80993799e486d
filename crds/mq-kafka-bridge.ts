import { z } from 'zod';
import { apiVersion, commonSpec, lagThreshold, metadata } from './common.ts';
import { mqConnection } from './mq.ts';
import { queueName, topicName } from './names.ts';
import { differsFrom, immutable, withRules } from './rules.ts';
import { commonStatus, deadLetterFigures, figure } from './status.ts';

const spec = withRules(
  z.strictObject({
    mq: mqConnection,
    queue: queueName.describe('The queue to drain.'),
    topic: topicName.describe('The topic that its messages are written to.'),
    deadLetterTopic: topicName
      .optional()
      .describe('The topic for messages that cannot be forwarded. By default ID.dlq, where ID is the application id.'),
    backoutQueue: queueName
      .optional()
      .describe(
        "Where a message too large for Kafka is parked. By default the queue's own backout queue, else QUEUE.BACKOUT.",
      ),
    body: z
      .enum(['Auto', 'Bytes', 'Text', 'Json'])
      .default('Auto')
      .describe(
        'Auto: text as UTF-8, bytes as they are. Bytes: never converted. Text: must be text. ' +
          'Json: must be JSON, which is checked and never rewritten.',
      ),
    batchSize: z.int().min(1).max(2000).default(1000).describe('The most messages in one Kafka transaction.'),
    lagThreshold,
    ...commonSpec,
  }),
  [immutable('applicationId'), differsFrom('deadLetterTopic', 'topic'), differsFrom('backoutQueue', 'queue')],
).describe('Which queue goes to which topic.');

const status = z
  .object({
    ...commonStatus,
    forwarded: figure('Messages written to the topic, ever.'),
    lag: figure('Messages waiting at the source. Absent while the connector is not there to measure it.'),
    ...deadLetterFigures,
    withoutId: figure('Messages that came without a message id, and so were delivered at least once.'),
    delivery: z.enum(['ExactlyOnce', 'AtLeastOnce', 'AtMostOnce']).optional().describe('The guarantee in force.'),
  })
  .describe('What the operator last saw.');

export const mqKafkaBridge = z
  .strictObject({
    apiVersion: z.literal(apiVersion),
    kind: z.literal('MqKafkaBridge'),
    metadata,
    spec,
    status: status.optional(),
  })
  .describe('Carries the messages of a queue into a Kafka topic, exactly once and in order.');

export type MqKafkaBridge = z.output<typeof mqKafkaBridge>;
export type MqKafkaBridgeStatus = z.output<typeof status>;
