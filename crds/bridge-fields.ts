// The fields of a bridge's spec. bridge-rules.ts says which of them can be combined.
import { z } from 'zod';
import { activeWindow } from './active-window.ts';
import { integer, matching, nonEmpty } from './bounded.ts';
import { commonSpec, lagThreshold } from './shared-fields.ts';
import { mqConnection } from './mq.ts';
import { queueName, topicName } from './names.ts';
import { withRules } from './rules.ts';
import { startFrom } from './start-from.ts';

// eslint-disable-next-line no-control-regex -- the pattern exists to reject control characters
const mqTopic = matching(1024, /^[^\x00-\x1f]+$/, 'must be text on one line').describe(
  'The MQ topic: an address on Artemis, or a topic string on IBM MQ.',
);

const subscription = z.strictObject({
  topic: mqTopic,
  name: queueName.describe("The subscription's name on the broker."),
  durable: z
    .boolean()
    .default(true)
    .describe('Whether the broker keeps messages while the bridge is down. If false, delivery is at most once.'),
  shared: z.boolean().default(false).describe('Whether several consumers can share the subscription.'),
  clientId: queueName
    .optional()
    .describe('The JMS client id. Defaults to the application id, or to none if the subscription is shared.'),
});

const key = withRules(
  z.strictObject({
    from: z
      .enum(['CorrelationId', 'CorrelationIdBytes', 'MessageId', 'GroupId', 'Destination', 'Property', 'None'])
      .default('CorrelationId')
      .describe('The part of the message that holds the key. A message without that part gets a null key.'),
    property: nonEmpty(255).optional().describe("The property's name, for `from: Property`."),
  }),
  [
    {
      cel: "has(self.property) == (self.from == 'Property')",
      message: 'must be set with from: Property, and only then',
      field: 'property',
      holds: ({ from, property }) => (property !== undefined) === (from === 'Property'),
    },
  ],
);

const descriptor = z.strictObject({
  format: matching(8, /^[ -~]*$/, 'must be a format name, such as MQSTR')
    .optional()
    .describe("The MQMD's Format, where empty is MQFMT_NONE. Defaults to the record's header mq.format."),
  ccsid: integer(1, 65_535).optional().describe("The MQMD's CodedCharSetId. Defaults to the record's header mq.ccsid."),
  encoding: integer(1, 4095)
    .optional()
    .describe("The MQMD's Encoding, such as 785 for z/OS. Defaults to the record's header mq.encoding."),
});

const outgoing = z.strictObject({
  format: z
    .enum(['Jms', 'Plain'])
    .optional()
    .describe(
      "Plain is for a reader without JMS, such as a COBOL program: a message is exactly the record's value, with no " +
        'RFH2 header, and is labelled as `descriptor` says. Defaults to Jms.',
    ),
  descriptor: descriptor
    .optional()
    .describe("Labels a message's bytes, and converts nothing. With Jms, the headers count only if this is set."),
  persistent: z.boolean().default(true).describe('Whether a message survives a restart of the broker.'),
  priority: integer(0, 9).default(4).describe('The JMS priority.'),
  timeToLiveSeconds: integer(1, 4_000_000)
    .optional()
    .describe('How long after it is sent a message expires. By default messages never expire.'),
});

export const bridgeFields = z.strictObject({
  direction: z.enum(['MqToKafka', 'KafkaToMq']).default('MqToKafka').describe('The direction of flow. Immutable.'),
  mq: mqConnection,
  queue: queueName.optional().describe('The queue to read from or, with KafkaToMq, to send to.'),
  subscription: subscription.optional().describe('Reads from a subscription to an MQ topic, instead of a queue.'),
  publication: z
    .strictObject({ topic: mqTopic })
    .optional()
    .describe('With KafkaToMq, publishes to an MQ topic instead of a queue.'),
  selector: nonEmpty(4096).optional().describe('A JMS message selector. Messages that do not match stay on the queue.'),
  topic: topicName.describe('The Kafka topic to write to or, with KafkaToMq, to read from.'),
  startFrom,
  deadLetterTopic: topicName
    .optional()
    .describe('The topic for messages that cannot be forwarded. Defaults to ID.dlq, where ID is the application id.'),
  backoutQueue: queueName
    .optional()
    .describe(
      'The queue on which the bridge parks a message that Kafka rejects or that is too large for it. Defaults ' +
        "to the source queue's own backout queue, or else QUEUE.BACKOUT.",
    ),
  backoutThreshold: integer(1, 100)
    .optional()
    .describe(
      'How many times a message must be rejected, when sent on its own, before it is dead-lettered. Defaults ' +
        "to the queue's own threshold (BOTHRESH), or else 3.",
    ),
  key: key
    .default({ from: 'CorrelationId' })
    .describe("Which part of a message becomes the record's key or, with KafkaToMq, receives it."),
  body: z
    .enum(['Auto', 'Bytes', 'Text', 'Json', 'Raw'])
    .default('Auto')
    .describe(
      'How the message body is converted. Auto writes text as UTF-8 and leaves bytes unchanged. Bytes never ' +
        "converts. Text requires text. Json requires valid JSON, and never rewrites it. Raw keeps IBM MQ's " +
        'message data, including the RFH2 header.',
    ),
  delivery: z
    .enum(['ExactlyOnce', 'AtLeastOnce'])
    .optional()
    .describe('The delivery guarantee. Defaults to ExactlyOnce, or to AtLeastOnce with KafkaToMq.'),
  replicas: integer(0, 32).default(1).describe('The number of connector pods. More than one needs AtLeastOnce.'),
  concurrency: integer(1, 8)
    .default(1)
    .describe('The number of consumers in each connector. More than one needs AtLeastOnce.'),
  batchSize: integer(1, 2000).default(1000).describe('The maximum number of messages in one Kafka transaction.'),
  prefetch: integer(1, 2000)
    .optional()
    .describe('The maximum number of messages that an AMQP consumer prefetches. Defaults to one batch.'),
  receipts: z
    .boolean()
    .default(false)
    .describe("Sends a best-effort receipt to a message's reply-to once Kafka has committed the message."),
  outgoing: outgoing.optional().describe('With KafkaToMq, the settings of the messages that are sent.'),
  activeWindows: z
    .array(activeWindow)
    .min(1)
    .max(16)
    .optional()
    .describe('The bridge forwards only while one of these windows is open. If unset, it always forwards.'),
  lagThreshold,
  ...commonSpec,
});

export type BridgeSpec = z.output<typeof bridgeFields>;
