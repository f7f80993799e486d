import { applicationId } from '../../crds/identity.ts';
import { SenderPool } from '../../lib/mq/sender-pool.ts';
import { topicNeeds } from '../domain/topic-needs.ts';
import { sharePartitions } from '../group/share-partitions.ts';
import type { Direction, Parts } from './lane.ts';
import { sendPartition, type Sending } from './send-partition.ts';

export function kafkaToMq(parts: Parts): Direction {
  const { bridge, mq } = parts;
  const sending: Sending = { ...parts, senders: new SenderPool(mq), uncommitted: new Map() };
  const sharing = { ...parts, group: applicationId(bridge), topic: bridge.spec.topic, needs: topicNeeds(bridge) };
  return {
    work: (signal) => sharePartitions({ ...sharing, signal }, (tenure) => sendPartition(sending, tenure)),
  };
}
