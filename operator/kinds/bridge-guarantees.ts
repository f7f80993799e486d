// Decides status.delivery and status.order: what the spec asks for, less what is known not to hold now.
import { deliveryOfSpec, orderOfSpec } from '../../crds/bridge-traits.ts';
import type { MqKafkaBridge, MqKafkaBridgeStatus } from '../../crds/mq-kafka-bridge.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { reportedConditions } from '../../lib/service/report.ts';
import type { InfoCondition, Report } from '../../lib/service/workload-contract.ts';
import type { BridgeCheckpoint } from '../../lib/state/checkpoints.ts';
import { currentViolations, type Violations } from '../../lib/state/violations.ts';

const measuredCauses: Record<keyof Violations, InfoCondition> = {
  withoutId: {
    type: 'DeliveryWeakened',
    reason: 'MessagesWithoutId',
    message: 'a crash can repeat the messages that arrive without a message id: have every sender set one',
  },
  forgotten: {
    type: 'DeliveryWeakened',
    reason: 'InDoubtForgotten',
    message:
      'more messages were in doubt than the connector can remember, and the oldest are repeated if they return: ' +
      'look for duplicates by the header mq.messageId',
  },
  changed: {
    type: 'DeliveryWeakened',
    reason: 'PossibleRepeat',
    message:
      'a message had the id, put time and body of one in doubt, but other fields, so it was forwarded: if the broker ' +
      'changes messages as it delivers them, look for duplicates by the header mq.messageId',
  },
  withoutKey: {
    type: 'OrderWeakened',
    reason: 'RecordsWithoutKey',
    message:
      "records without a key are spread over the topic's partitions, and have no order: " +
      'set key.from to a part that every message has, or use a topic with one partition',
  },
};

/** By type, the connector's conditions that imply a weaker guarantee. It reports the other causes directly. */
const impliedCauses: Record<string, InfoCondition | undefined> = {
  ExclusivityUnknown: {
    type: 'OrderWeakened',
    reason: 'ExclusivityUnknown',
    message: 'another consumer, or a lost connection of the bridge, may hold messages that later ones overtake',
  },
  QueueClustered: {
    type: 'OrderWeakened',
    reason: 'QueueClustered',
    message: 'messages may wait on other nodes of the cluster while later ones overtake them',
  },
  QueueManagerChanged: {
    type: 'OrderWeakened',
    reason: 'FailedOver',
    message: 'messages may wait on the broker that the bridge has left while later ones overtake them',
  },
  DropsWhenFull: {
    type: 'DeliveryWeakened',
    reason: 'DropsWhenFull',
    message: 'the broker discards messages while the destination is full',
  },
};

const weakenedTypes = ['DeliveryWeakened', 'OrderWeakened'];
export const isWeakening = ({ type }: { type: string }): boolean => weakenedTypes.includes(type);

export interface Evidence {
  /** Absent while Kafka does not respond. */
  violations?: Partial<Violations>;
  reports: readonly Report[];
}

export async function measureViolations(
  { spec }: MqKafkaBridge,
  tasks: readonly BridgeCheckpoint[],
  kafka: Kafka,
): Promise<Violations> {
  const violations = currentViolations(tasks, Date.now());
  if (!violations.withoutKey && spec.key.from !== 'None') return violations;
  // The counts must not depend on this topic, which a reader of the state topic may not be allowed to describe.
  const partitions = await kafka.bounds(spec.topic).catch(() => undefined);
  return { ...violations, withoutKey: !partitions || partitions.length > 1 };
}

/** A connector knows its broker only once it is ready inside an active window. */
const knowsBroker = (report: Report): boolean =>
  !report.problem && !reportedConditions(report).some(({ type }) => type === 'OutsideWindow');

/** A restart or an outage hides a cause without removing it, so the last one stays until it can be checked again. */
function uncheckedCauses({ status }: MqKafkaBridge, { violations, reports }: Evidence): InfoCondition[] {
  const isMeasured = (reason: string): boolean => Object.values(measuredCauses).some((one) => one.reason === reason);
  const reported = reports.length > 0 && reports.every(knowsBroker);
  return (status?.conditions ?? [])
    .filter((condition) => isWeakening(condition) && !(isMeasured(condition.reason) ? violations : reported))
    .map(({ type, reason, message }) => ({ type, reason, message }));
}

/** Whether the spec promises what this cause takes away. */
function applies({ spec }: MqKafkaBridge, { type, reason }: InfoCondition): boolean {
  if (type === 'DeliveryWeakened') return spec.direction === 'KafkaToMq' || deliveryOfSpec(spec) === 'ExactlyOnce';
  return orderOfSpec(spec) === 'Kept' || (orderOfSpec(spec) === 'PerMessageGroup' && reason !== 'OtherConsumers');
}

/** The conditions that say why a guarantee is weaker than the spec's. */
export function weakenings(bridge: MqKafkaBridge, evidence: Evidence): InfoCondition[] {
  const reported = evidence.reports.flatMap(reportedConditions);
  const found = [
    ...Object.entries(measuredCauses).flatMap(([violation, cause]) =>
      evidence.violations?.[violation as keyof Violations] ? cause : [],
    ),
    ...reported.flatMap(({ type }) => impliedCauses[type] ?? []),
    ...reported.filter(isWeakening),
  ].filter((cause) => applies(bridge, cause));
  const unchecked = uncheckedCauses(bridge, evidence).filter((cause) => applies(bridge, cause));
  return [...found, ...unchecked.filter(({ type }) => !found.some((cause) => cause.type === type))];
}

export function guaranteesInForce(
  bridge: MqKafkaBridge,
  evidence: Evidence,
): Pick<MqKafkaBridgeStatus, 'delivery' | 'order'> {
  const { spec } = bridge;
  const weakened = new Set(weakenings(bridge, evidence).map(({ type }) => type));
  const weakerDelivery = spec.direction === 'KafkaToMq' ? 'AtMostOnce' : 'AtLeastOnce';
  return {
    delivery: weakened.has('DeliveryWeakened') ? weakerDelivery : deliveryOfSpec(spec),
    order: weakened.has('OrderWeakened') ? 'GivenUp' : orderOfSpec(spec),
  };
}
