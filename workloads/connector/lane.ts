import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { Mq } from '../../lib/mq/port.ts';
import type { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import type { Activity, Health } from '../../lib/service/health.ts';
import type { Log } from '../../lib/service/log.ts';
import type { ReplayDesk } from '../dead-letters/replay-desk.ts';
import type { Outputs } from '../state/outputs.ts';
import type { StateTable } from '../state/state-table.ts';
import type { OldestWaiting } from './oldest-waiting.ts';
import type { Receipts } from './receipts.ts';

/** What a connector works with, in either direction. */
export interface Parts {
  bridge: MqKafkaBridge;
  kafka: Kafka;
  mq: Mq;
  state: StateTable;
  outputs: Outputs;
  desk: ReplayDesk;
  flow: FlowMetrics;
  health: Health;
  log: Log;
}

/** What the lanes of one connector share. */
export interface Draining extends Parts {
  oldest: OldestWaiting;
  receipts?: Receipts;
}

/** One consumer of the queue with its own transactional id and checkpoint, and all that it works with. */
export interface Lane extends Draining {
  number: number;
  activity: Activity;
  signal: AbortSignal;
}

/** One direction of a bridge. */
export interface Direction {
  /** Forwards until the signal aborts. It may be called again. */
  work(signal: AbortSignal): Promise<unknown>;
  /** What cannot wait for the first active window. */
  prepare?(): Promise<void>;
  lag?(): Promise<number | undefined>;
  /** The last use of the broker before the process ends. */
  finish?(): Promise<void>;
}
