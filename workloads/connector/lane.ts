import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { Mq } from '../../lib/mq/port.ts';
import type { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import type { Activity, Health } from '../../lib/service/health.ts';
import type { ReplayDesk } from '../dead-letters/replay-desk.ts';
import type { Outputs } from '../state/outputs.ts';
import type { StateTable } from '../state/state-table.ts';

/** One consumer of the queue with its own transactional id and checkpoint, and all that it works with. */
export interface Lane {
  number: number;
  bridge: MqKafkaBridge;
  kafka: Kafka;
  mq: Mq;
  state: StateTable;
  outputs: Outputs;
  desk: ReplayDesk;
  flow: FlowMetrics;
  health: Health;
  activity: Activity;
  signal: AbortSignal;
}
