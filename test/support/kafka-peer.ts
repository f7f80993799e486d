// Apache Kafka's Java clients, which write and read independently of ours. Start one for a whole test file.
import { randomUUID } from 'node:crypto';
import { startJavaPeer } from './java-peer.ts';
import { sharedKafka } from './servers.ts';

type Data = string | Buffer | null;
/** Properties of the Java client, such as `compression.type` (gzip, snappy, lz4, zstd) or `isolation.level`. */
type Config = Record<string, string | number | boolean>;
type Position = { partition: number; offset: number };
type Call = Awaited<ReturnType<typeof startJavaPeer>>['call'];

export interface NewRecord {
  key?: Data;
  value?: Data;
  headers?: Record<string, Data>;
  partition?: number;
  timestamp?: number;
}

/** In Strimzi's spelling, such as `transactionalId`, `prefix` and `DescribeConfigs`. */
export interface Acl {
  type: string;
  name: string;
  patternType: string;
  operation: string;
}

interface RawRecord extends Position {
  topic: string;
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
  headers: [string, Buffer | null][];
}

const text = (bytes: Buffer | null) => bytes?.toString() ?? null;

const readable = ({ key, value, headers, ...rest }: RawRecord) => ({
  ...rest,
  key: text(key),
  value: text(value),
  headers: Object.fromEntries(headers.map(([name, bytes]) => [name, text(bytes)])),
  raw: { key, value, headers },
});

export type SeenRecord = ReturnType<typeof readable>;
export type KafkaPeer = Awaited<ReturnType<typeof startKafkaPeer>>;

export async function startKafkaPeer(bootstrapServers = sharedKafka().bootstrapServers) {
  const { call, stop } = await startJavaPeer('KafkaPeer');
  /** The same JVM, talking to another Kafka. */
  const at = (servers: string[]) => clients((method, params) => call(method, { servers: servers.join(), ...params }));
  return { ...at(bootstrapServers), at, stop };
}

function clients(call: Call) {
  return {
    /** Every committed record, up to the first open transaction. A topic that does not exist has none. */
    consume: async (topics: string | string[], config?: Config) =>
      (await call<RawRecord[]>('consume', { topics: [topics].flat(), config })).map(readable),

    /** The committed records at offsets from `from` and below `to`. It waits for any transaction that is open there. */
    consumeRange: async (topic: string, partition: number, from: number, to: number) =>
      (await call<RawRecord[]>('consumeRange', { topic, partition, from, to })).map(readable),

    /** The records of one call share a batch, as far as they fit. */
    produce: (topic: string, records: NewRecord[], config?: Config) =>
      call<Position[]>('produce', { topic, records, config }),

    /** Opens a transaction. A `transactional.id` in the config fences that id's last producer. */
    async begin(config?: Config) {
      const handle = randomUUID();
      await call('begin', {
        handle,
        config: { 'transactional.id': handle, 'transaction.timeout.ms': 600_000, ...config },
      });
      return {
        send: (topic: string, records: NewRecord[]) => call<Position[]>('send', { handle, topic, records }),
        commit: () => call('end', { handle, commit: true }),
        abort: () => call('end', { handle, commit: false }),
      };
    },

    createTopic: (topic: string, { partitions, config }: { partitions?: number; config?: Config } = {}) =>
      call('createTopic', { topic, partitions, topicConfig: config }),
    deleteTopic: (topic: string) => call('deleteTopic', { topic }),
    addPartitions: (topic: string, total: number) => call('addPartitions', { topic, total }),
    topicConfig: (topic: string) => call<Record<string, string>>('topicConfig', { topic }),
    /** By partition. */
    endOffsets: (topic: string) => call<number[]>('endOffsets', { topic }),
    /** Broker ids by partition, and -1 for none. */
    leaders: (topic: string) => call<number[]>('leaders', { topic }),
    /** On `__consumer_offsets` or `__transaction_state` this moves a coordinator. */
    moveLeader: (topic: string, partition: number, broker: number) => call('moveLeader', { topic, partition, broker }),
    /** As retention would. */
    deleteRecords: (topic: string, partition: number, before: number) =>
      call('deleteRecords', { topic, partition, before }),

    /** For both kinds of SCRAM. */
    addUser: (user: string, password: string) => call('addUser', { user, password }),
    /** Replaces all that the user is allowed. */
    setAcls: (user: string, acls: Acl[]) => call('setAcls', { user, acls }),

    /** Limits one client id, for example by `producer_byte_rate`. */
    setQuota: (clientId: string, quota: string, limit: number) => call('setQuota', { clientId, quota, limit }),

    topics: () => call<string[]>('topics', {}),
    groups: () => call<string[]>('groups', {}),
    /** By transactional id, for the ids that contain `part`. An epoch rises when a new producer fences the last one. */
    producerEpochs: (part: string) => call<Record<string, number>>('producerEpochs', { part }),

    groupOffsets: (group: string) => call<(Position & { topic: string })[]>('groupOffsets', { group }),
    setGroupOffset: (group: string, topic: string, partition: number, offset: number) =>
      call('setGroupOffset', { group, topic, partition, offset }),
    deleteGroup: (group: string) => call('deleteGroup', { group }),
    /** Spares a test the wait for the sessions of killed members to time out. */
    evictMembers: (group: string) => call('evictMembers', { group }),
    groupCoordinator: (group: string) => call<number>('groupCoordinator', { group }),
    transactionCoordinator: (transactionalId: string) => call<number>('transactionCoordinator', { transactionalId }),
  };
}
