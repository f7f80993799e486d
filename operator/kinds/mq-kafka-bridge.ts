import { bridgeCheckpoint } from '../../crds/checkpoints.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { MqConnection } from '../../crds/mq.ts';
import { canonicalAddress } from './address.ts';
import { deadLetterCounts, type DeadLetterCounts } from './dead-letter-counts.ts';
import { total, type Kind } from './kind.ts';

interface BridgeCounts extends DeadLetterCounts {
  forwarded: number;
  withoutId: number;
}

function brokerOf(mq: MqConnection, namespace: string): string {
  const address = mq.amqp.url.replace(/^amqps?:\/\/|\/$/g, '');
  return canonicalAddress(/:\d+$/.test(address) ? address : `${address}:5672`, namespace);
}

export const mqKafkaBridge: Kind<MqKafkaBridge, BridgeCounts> = {
  workload: 'connector',
  podsMayOverlap: false,
  replicas: () => 1,
  claims: ({ metadata, spec }) => [
    { key: `queue ${spec.queue} on ${brokerOf(spec.mq, metadata.namespace)}`, what: `the queue ${spec.queue}` },
  ],
  checkpointPrefix: () => bridgeCheckpoint.prefix,

  measure(_bridge, checkpoints) {
    const lanes = [...checkpoints.values()].map((bytes) => bridgeCheckpoint.decode(bytes));
    return {
      forwarded: total(lanes, ({ forwarded }) => forwarded),
      withoutId: total(lanes, ({ withoutId }) => withoutId),
      ...deadLetterCounts(lanes),
    };
  },

  figures(_bridge, { measured, reports }) {
    const lag = reports.find((report) => report.lag !== undefined)?.lag;
    return { ...measured, ...(lag !== undefined && { lag }), delivery: 'ExactlyOnce' };
  },
};
