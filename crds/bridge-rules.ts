// Rules that reject a bridge that no broker could serve. Both zod and the API server enforce them.
import type { BridgeSpec } from './bridge-fields.ts';
import { isExclusive } from './bridge-traits.ts';
import { differsFrom, immutable, type Rule } from './rules.ts';

/** A condition on a spec, written once in CEL and once in TypeScript. */
type Predicate = readonly [cel: string, holds: (spec: BridgeSpec) => boolean];

const set = (field: keyof BridgeSpec): Predicate => [`has(self.${field})`, (spec) => spec[field] !== undefined];
const several = (field: 'replicas' | 'concurrency'): Predicate => [`self.${field} > 1`, (spec) => spec[field] > 1];
const not = ([cel, holds]: Predicate): Predicate => [`!(${cel})`, (spec) => !holds(spec)];

const toMq: Predicate = ["self.direction == 'KafkaToMq'", ({ direction }) => direction === 'KafkaToMq'];
const onAmqp: Predicate = ['has(self.mq.amqp)', ({ mq }) => mq.amqp !== undefined];
const onIbm = not(onAmqp);
const raw: Predicate = ["self.body == 'Raw'", ({ body }) => body === 'Raw'];
const plain: Predicate = [
  "has(self.outgoing) && has(self.outgoing.format) && self.outgoing.format == 'Plain'",
  ({ outgoing }) => outgoing?.format === 'Plain',
];
const keyInProperty: Predicate = ['has(self.key.property)', ({ key }) => key.property !== undefined];
const receipts: Predicate = ['self.receipts', (spec) => spec.receipts];
const askedExactlyOnce: Predicate = [
  "has(self.delivery) && self.delivery == 'ExactlyOnce'",
  ({ delivery }) => delivery === 'ExactlyOnce',
];
const exclusive: Predicate = [
  "self.direction == 'MqToKafka' && !(has(self.delivery) && self.delivery == 'AtLeastOnce')",
  isExclusive,
];
const subscribed = (shared: boolean): Predicate => [
  `has(self.subscription) && self.subscription.shared == ${shared}`,
  ({ subscription }) => subscription?.shared === shared,
];
const sendableKeys = ['CorrelationId', 'GroupId', 'Property', 'None'];
const sendableKey: Predicate = [
  `self.key.from in ${JSON.stringify(sendableKeys)}`,
  ({ key }) => sendableKeys.includes(key.from),
];
const identifier = '^[A-Za-z_][A-Za-z0-9_]*$';
const invalidKeyProperty: Predicate = [
  `has(self.key.property) && !self.key.property.matches('${identifier}')`,
  ({ key }) => key.property !== undefined && !new RegExp(identifier).test(key.property),
];

/** Builds a rule that rejects a spec if all the predicates are true. */
const never = (predicates: Predicate[], field: string, message: string): Rule<BridgeSpec> => ({
  cel: `!(${predicates.map(([cel]) => cel).join(' && ')})`,
  message,
  field,
  holds: (spec) => !predicates.every(([, holds]) => holds(spec)),
});

const endpoint = [
  never([not(toMq), not(set('queue')), not(set('subscription'))], 'queue', 'set queue or subscription'),
  never([toMq, not(set('queue')), not(set('publication'))], 'queue', 'set queue or publication'),
  never([set('queue'), set('subscription')], 'subscription', 'set queue or subscription, not both'),
  never([set('queue'), set('publication')], 'publication', 'set queue or publication, not both'),
];

const direction = [
  ...(['subscription', 'selector', 'backoutQueue', 'prefetch'] as const).map((field) =>
    never([toMq, set(field)], field, 'applies only to direction: MqToKafka'),
  ),
  ...(['publication', 'outgoing', 'startFrom'] as const).map((field) =>
    never([not(toMq), set(field)], field, 'applies only to direction: KafkaToMq'),
  ),
  never([toMq, receipts], 'receipts', 'applies only to direction: MqToKafka'),
  never([toMq, raw], 'body', 'Raw applies only to direction: MqToKafka'),
  never([toMq, several('concurrency')], 'concurrency', 'KafkaToMq already reads its partitions in parallel'),
  never([toMq, askedExactlyOnce], 'delivery', 'KafkaToMq is at least once: a queue cannot commit together with Kafka'),
  never([toMq, invalidKeyProperty], 'key.property', 'with KafkaToMq, must be letters, digits and underscores'),
  never([toMq, not(sendableKey)], 'key.from', `with KafkaToMq, must be one of ${sendableKeys.join(', ')}`),
];

const consumers = (['replicas', 'concurrency'] as const).flatMap((field) => [
  never([several(field), exclusive], field, 'exactly once needs a single consumer; set delivery: AtLeastOnce'),
  never([several(field), subscribed(false)], field, 'several consumers need subscription.shared: true'),
]);

const broker = [
  never([onAmqp, raw], 'body', 'Raw keeps the RFH2 header, which only IBM MQ has; use Bytes'),
  never([onIbm, subscribed(true)], 'subscription.shared', "IBM MQ's client library has no shared subscriptions"),
  never([onIbm, plain, keyInProperty], 'key.property', 'a Plain message has no RFH2 header, and so no properties'),
  never([onIbm, set('prefetch')], 'prefetch', 'IBM MQ does not read ahead within a unit of work; use batchSize'),
];

export const bridgeRules: Rule<BridgeSpec>[] = [
  immutable('applicationId'),
  immutable('direction'),
  differsFrom('deadLetterTopic', 'topic'),
  differsFrom('backoutQueue', 'queue'),
  ...endpoint,
  ...direction,
  ...consumers,
  ...broker,
];
