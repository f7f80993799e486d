import { bridgeCheckpoint, pipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { applicationId, deadLetterTopic } from '../../lib/state/identity.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { windowStateAt } from '../../lib/expressions/window-schedule.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { StateTable } from '../../lib/state/state-table.ts';
import { podSelector } from '../children/names.ts';
import { bridgeClaims } from './bridge-claims.ts';
import { guaranteesInForce, isWeakening, measureViolations, weakenings, type Evidence } from './bridge-guarantees.ts';
import { deadLetterCounts, type DeadLetterCounts } from './dead-letter-counts.ts';
import { backlog, missedConditions, recreatedConditions, truncatedConditions, type Backlog } from './input-backlog.ts';
import { total, type Kind, type ObservedState } from './kind.ts';
import { mostlyDeadConditions } from './mostly-dead-letters.ts';
import { blockedConditions, type OpenTransactions } from './open-transactions.ts';

/** The backlog is set only when the source is Kafka. For a queue, the connector reports the depth. */
interface BridgeCounts extends DeadLetterCounts, Partial<Backlog> {
  forwarded: number;
  withoutId?: number;
  repeatsDropped?: number;
  inDoubtForgotten?: number;
  violations?: Evidence['violations'];
}

async function measureSourceTasks(bridge: MqKafkaBridge, state: StateTable, kafka: Kafka): Promise<BridgeCounts> {
  const tasks = [...state.all(bridgeCheckpoint).values()];
  const violations = await measureViolations(bridge, tasks, kafka);
  return {
    forwarded: total(tasks, ({ forwarded }) => forwarded),
    withoutId: total(tasks, ({ withoutId }) => withoutId),
    repeatsDropped: total(tasks, ({ repeatsDropped = 0 }) => repeatsDropped),
    inDoubtForgotten: total(tasks, ({ inDoubtForgotten = 0 }) => inDoubtForgotten),
    ...(await deadLetterCounts(bridge, tasks, kafka)),
    ...(Object.values(violations).includes(true) && { violations }),
  };
}

async function measureSinkTasks(
  bridge: MqKafkaBridge,
  state: StateTable,
  kafka: Kafka,
  transactions: OpenTransactions,
): Promise<BridgeCounts> {
  const partitions = [...state.all(pipelineCheckpoint).values()];
  const { topic, startFrom } = bridge.spec;
  const waiting = await backlog(kafka, applicationId(bridge), topic, partitions, transactions, startFrom);
  return {
    ...waiting,
    forwarded: total(partitions, ({ processed }) => processed),
    missed: total([waiting, ...partitions], ({ missed }) => missed),
    ...(await deadLetterCounts(bridge, partitions, kafka)),
  };
}

const readsKafka = ({ spec }: MqKafkaBridge): boolean => spec.direction === 'KafkaToMq';

const evidenceOf = ({ measured, reports }: ObservedState<BridgeCounts>): Evidence => ({
  violations: measured && (measured.violations ?? {}),
  reports,
});

export const mqKafkaBridge: Kind<MqKafkaBridge, BridgeCounts> = {
  workload: 'connector',
  podsMayOverlap: false,
  replicas: ({ spec }) => spec.replicas,
  // Each IBM MQ connection runs in a child process. There is one for each consumer, and one for everything else.
  childProcesses: ({ spec }) => (spec.mq.ibm ? spec.concurrency + 1 : 0),
  claims: bridgeClaims,
  checkpointPrefix: (bridge) => (readsKafka(bridge) ? pipelineCheckpoint : bridgeCheckpoint).prefix,

  check(bridge) {
    const { spec } = bridge;
    // The CRD's rules can check deadLetterTopic only when it is set, so check the default here.
    if (deadLetterTopic(bridge) === spec.topic) {
      throw new Misconfigured('InvalidSpec', "topic is the bridge's own dead-letter topic; set deadLetterTopic");
    }
    windowStateAt(spec.activeWindows ?? [], Date.now());
  },

  measure: (bridge, state, kafka, transactions) =>
    readsKafka(bridge)
      ? measureSinkTasks(bridge, state, kafka, transactions)
      : measureSourceTasks(bridge, state, kafka),

  statusFields(bridge, observed) {
    const { measured, reports, pods } = observed;
    const {
      missed,
      missedLongAgo,
      waitingSince,
      recreated,
      truncated,
      blockedAt,
      mostlyDead,
      violations,
      ...counts
    }: Partial<BridgeCounts> = measured ?? {};
    const depth = reports.find((report) => report.lag !== undefined)?.lag;
    return {
      ...counts,
      ...(missed !== undefined && { missedOffsets: missed }),
      ...(depth !== undefined && { lag: depth }),
      ...guaranteesInForce(bridge, evidenceOf(observed)),
      ...(pods !== undefined && { replicas: pods }),
      selector: podSelector(bridge),
    };
  },

  waitingSince: ({ waitingSince }) => waitingSince,
  infoConditions: (measured) => [
    ...mostlyDeadConditions(measured),
    ...missedConditions(measured),
    ...recreatedConditions(measured),
    ...truncatedConditions(measured),
    ...blockedConditions(measured),
  ],
  reviseConditions: (bridge, observed, conditions) => [
    ...weakenings(bridge, evidenceOf(observed)),
    ...conditions.filter((condition) => !isWeakening(condition)),
  ],
};
