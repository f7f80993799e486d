import type { KafkaConnection } from '../../crds/kafka.ts';
import type { Secrets } from '../../crds/secret.ts';
import { CALL_MS, type Call } from './call.ts';
import { Cluster, type Log } from './cluster.ts';
import { TopicFollower } from './follower.ts';
import { GroupMembership } from './membership.ts';
import { bounds, committed, resumeAt } from './offsets.ts';
import type { Kafka } from './port.ts';
import { PartitionReader } from './reader.ts';
import { Topics } from './topics.ts';
import { takeTransactor } from './transactor.ts';

export interface KafkaOptions {
  clientId: string;
  /** Resolves the connection's Secret references. A plain-text connection has none. */
  secrets: Secrets;
  log: Log;
}

/** Connects to nothing until a call needs it. */
export function connectKafka(connection: KafkaConnection, { clientId, log }: KafkaOptions): Kafka {
  const cluster = new Cluster(connection.bootstrapServers, clientId, log);
  const topics = new Topics(cluster);
  const newCall = (): Call => cluster.call(CALL_MS);

  return {
    ensureTopics: (needs) => topics.ensure(needs, connection.createTopics, newCall()),
    async bounds(topic) {
      const call = newCall();
      return bounds(cluster, { topic, partitions: await topics.partitions(topic, call) }, call);
    },
    async committed(group, topic) {
      const call = newCall();
      const partitions = await topics.partitions(topic, call);
      return partitions.length === 0 ? new Map() : committed(cluster, group, { topic, partitions }, call);
    },
    resumeAt: (group, source) => resumeAt(cluster, group, source, newCall()),
    maxRecordBytes: (topic) => topics.limit(topic, newCall()),
    reader: (source) => new PartitionReader(cluster, source),
    follower: (topic, receive) => new TopicFollower(cluster, topics, topic, receive),
    transactor: (transactionalId) => takeTransactor(cluster, topics, transactionalId),
    membership: (group, topic) => new GroupMembership(cluster, topics, group, topic),
    close() {
      cluster.close();
      return Promise.resolve();
    },
  };
}
