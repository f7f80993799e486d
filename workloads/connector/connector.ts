import { setTimeout } from 'node:timers/promises';
import { applicationId } from '../../crds/identity.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import { persist } from '../../lib/service/retry.ts';
import type { Surroundings, Workload } from '../../lib/service/workload.ts';
import { ReplayDesk } from '../dead-letters/replay-desk.ts';
import { Outputs } from '../state/outputs.ts';
import { StateTable } from '../state/state-table.ts';
import { drain } from './drain.ts';

/** A report without a lag is better than none. */
const depthDeadlineMs = 1_500;

export function createConnector(surroundings: Surroundings<MqKafkaBridge>): Workload {
  const { resource: bridge, secrets, log, health, metrics, signal } = surroundings;
  const options = { clientId: applicationId(bridge), secrets, log };
  const kafka = connectKafka(bridge.spec.kafka, options);
  const mq = connectMq(bridge.spec.mq, options);
  const parts = { kafka, health, state: new StateTable(kafka, bridge), outputs: new Outputs(kafka, bridge) };
  const desk = new ReplayDesk(bridge, parts);
  const activity = health.activity('forwarding');
  const lane = { ...parts, number: 0, bridge, mq, desk, flow: new FlowMetrics(metrics), activity, signal };
  return {
    run: () => persist(activity, signal, () => drain(lane)),
    lag: () =>
      Promise.race([mq.depth(bridge.spec.queue).catch(() => undefined), setTimeout(depthDeadlineMs, undefined)]),
    close: () => Promise.all([kafka.close(), mq.close()]),
  };
}
