// The interface through which the rest of Lifeline uses Kafka. Every call has a deadline and fails only with a `Fault`.
// Unless it says otherwise, a call that its signal or `close` interrupts fails with the reason `Cancelled`.
import type { Fault } from '../faults.ts';

/** A record's headers keep their order, and a name may repeat. */
export type Header = readonly [name: string, value: Buffer | null];

export interface Content {
  key: Buffer | null;
  value: Buffer | null;
  headers: readonly Header[];
}

/** Its buffers are views of the whole fetch response. Copy any buffer that must outlive the batch. */
export interface KafkaRecord extends Content {
  offset: number;
  timestamp: number;
}

/** A record that has not been decoded from its fetch response yet, and so takes little memory. */
export interface PackedRecord extends Pick<KafkaRecord, 'offset' | 'timestamp'> {
  value(): Uint8Array | null;
  /** `wanted` must always return the same result for a given name. */
  headers(wanted: (name: string) => boolean): readonly Header[];
  /** Decodes the record. If `wanted` is given, only the headers that it accepts are included. */
  unpack(wanted?: (name: string) => boolean): KafkaRecord;
}

export interface OutgoingRecord extends Content {
  topic: string;
  /** The default is the Java client's choice for the key. A transaction's keyless records share one partition. */
  partition?: number;
}

/** The result of `encodeRecord`. It points into a buffer that many records share, so it takes little memory. */
export interface EncodedRecord extends Pick<OutgoingRecord, 'topic' | 'partition'> {
  keyHash: number | undefined;
  /** The bytes from `start` to `end` hold the key, the value and the headers in record batch format. */
  slab: ArrayBuffer;
  start: number;
  end: number;
}

export interface TopicPartition {
  topic: string;
  partition: number;
}

export interface Position extends TopicPartition {
  offset: number;
}

/** Tells a topic from an earlier one of the same name. Both ids are spelt as Kafka's own tools print them. */
export interface TopicIdentity {
  clusterId: string;
  topicId: string;
}

/** The last record batch that a reader has passed. A later leader's log must still hold it. */
export interface LastBatch {
  leaderEpoch: number;
  /** The offset after the batch. */
  next: number;
}

export interface ClusterIdentity {
  clusterId: string | undefined;
  /** Each topic's id, or null if the topic does not exist. A topic is left out if the broker does not say. */
  ids: ReadonlyMap<string, string | null>;
}

export interface ClusterView extends ClusterIdentity {
  /** For each topic that has an id, the leader epoch of each partition that has a leader. */
  leaderEpochs: ReadonlyMap<string, ReadonlyMap<number, number>>;
}

export interface Bounds {
  /** The log start offset: the first offset that retention has not deleted. */
  start: number;
  /** The last stable offset: no transaction is open below it. */
  stable: number;
  /** The high watermark. */
  end: number;
}

export interface Fetched<R = KafkaRecord> extends Bounds {
  /** Only committed records are included. */
  records: R[];
  /** Where the next read starts. It is past any markers, aborted records and batches that compaction emptied. */
  next: number;
  /** It is absent if the read passed no batch, or the broker has no leader epochs. */
  lastBatch?: LastBatch;
}

export interface ReadOptions {
  from: number;
  /** How long the broker may wait for records to arrive. */
  waitMs: number;
  /** Limits the result's size after decompression. The first record batch is always returned whole. */
  maxBytes: number;
  /** With this, the read fails with `TopicRecreated` instead of returning anything of another topic of that name. */
  identity?: TopicIdentity;
  /** With this, the read fails with `LogTruncated` if the log has lost records that were read before `from`. */
  lastBatch?: LastBatch;
  signal?: AbortSignal;
}

/** Reads one partition from its current leader, one read at a time. A waiting read does not delay other calls. */
export interface Reader {
  /** If `from` is out of range, there are no records and `next` equals `from`. The bounds show on which side. */
  read(options: ReadOptions): Promise<Fetched>;
  /** Like `read`, but leaves the records undecoded, for a caller that handles very many of them. */
  readPacked(options: ReadOptions): Promise<Fetched<PackedRecord>>;
  close(): void;
}

export interface Transaction {
  /** A caller with very many records should encode each as it makes it, so that it need not keep their parts. */
  records: readonly (OutgoingRecord | EncodedRecord)[];
  /** The consumer offsets to commit. Each is the next offset to read. */
  consumed?: { group: string; positions: readonly Position[] };
}

export interface TransactionalProducer {
  /**
   * Commits the transaction atomically, and returns each record's position. Only one commit may run at a time. After a
   * failure the outcome is unknown and the producer is unusable. Starting a new one resolves the transaction.
   */
  commit(transaction: Transaction): Promise<Position[]>;
  close(): void;
}

export interface TopicNeed {
  name: string;
  /**
   * Chooses the settings of a missing topic. `stream` has the broker's defaults, `kept` never expires, and `table` is
   * compacted. `state` is compacted, with one partition and small segments. `requests` has one partition and no expiry.
   */
  use: 'stream' | 'kept' | 'table' | 'state' | 'requests';
}

export interface TopicReaderOptions {
  /**
   * Fail with `TopicRecreated` or `LogTruncated` if records that were delivered are no longer in the topic. By default a
   * partition that is found to have lost records is delivered again from its start.
   */
  failIfLost?: boolean;
  /** Called before a partition is delivered again for that reason. What it delivered earlier may no longer exist. */
  onRestart?: (partition: number) => void;
  /** Called for each record before it is delivered, perhaps more than once. Delivery waits for what it returns. */
  prepare?: (record: KafkaRecord) => Promise<void> | undefined;
}

/** Delivers each committed record of a whole topic once, in order within each partition. */
export interface TopicReader {
  /**
   * Resolves once every record written before the call has been delivered, including those in new partitions. `end`
   * waits for transactions that are open now, and `stable` stops before them. A missing topic counts as empty. Calls
   * may overlap with each other and with `follow`. After a failure, the next call continues where it stopped.
   */
  catchUp(upTo: 'end' | 'stable', signal?: AbortSignal): Promise<void>;
  /** Delivers records as they arrive. It resolves when the signal aborts, and rejects on a failure. */
  follow(signal: AbortSignal): Promise<void>;
  /** Delivers the topic again from its start. Unlike a new reader, it still notices if the topic has been recreated. */
  rewind(): void;
  close(): void;
}

/** This process's membership of a consumer group. It sends heartbeats in the background. */
export interface Membership {
  /** The partitions assigned in the current generation. There are none after the group has dropped this member. */
  readonly partitions: readonly number[];
  /** Asks the coordinator whether this member still owns the partition. It is false during a rebalance. */
  owns(partition: number): Promise<boolean>;
  /**
   * Joins the group, and rejoins on a rebalance or when the topic gains partitions. `assigned` gets each assignment.
   * When the signal aborts, it leaves the group and resolves. It rejects on a failure, and may then be run again.
   */
  run(assigned: (partitions: readonly number[]) => void, signal: AbortSignal): Promise<void>;
}

export type TopicOperation = 'Read' | 'Write' | 'DescribeConfigs';

/** One operation on one resource, named as in Kafka's ACLs. */
export type Permission =
  | { resource: 'topic'; name: string; operation: TopicOperation }
  | { resource: 'group'; name: string; operation: 'Read' }
  | { resource: 'transactionalId'; name: string; operation: 'Write' };

export interface Kafka {
  /** Creates the topics that are missing. If `createTopics` is false, it fails with `UnknownTopic` instead. */
  ensureTopics(needs: readonly TopicNeed[]): Promise<void>;
  /** A dry run of `ensureTopics`: it fails in the same way, but creates nothing. Returns its warnings. */
  validateTopics(needs: readonly TopicNeed[]): Promise<string[]>;
  /** Names those of the topics that exist and have only one replica, if the cluster has several brokers. */
  singleReplicaWarning(topics: readonly string[]): Promise<string | undefined>;
  /** Whether retention deletes the topic's records. */
  expires(topic: string): Promise<boolean>;
  /** Whether the ACLs allow the operation, or undefined if the broker does not say. It changes and fences nothing. */
  permits(permission: Permission): Promise<boolean | undefined>;
  /** Connects and logs in to every broker in the cluster, and returns a fault for each one that fails. */
  tryBrokers(): Promise<{ address: string; fault?: Fault }[]>;
  /** Returns the bounds indexed by partition, or an empty list if the topic does not exist. */
  bounds(topic: string): Promise<Bounds[]>;
  /** By partition, the offset of the first record at or after the time, or else the last stable offset. */
  offsetsAt(topic: string, epochMs: number): Promise<number[]>;
  /**
   * Identifies the topic that the partition's leader now serves, or returns nothing if the broker has no topic ids. An
   * id is never reused, so if it is the same before and after a read, the records came from that topic.
   */
  topicIdentity(source: TopicPartition, signal?: AbortSignal): Promise<TopicIdentity | undefined>;
  /** If the log has lost records that were read before `position`, returns the end of the part that survived. */
  truncatedTo(position: Position, lastBatch: LastBatch, signal?: AbortSignal): Promise<LastBatch | undefined>;
  /** Each partition's high watermark, with the epoch of the leader that gave it. `truncatedTo` can check it later. */
  logEnds(topic: string, partitions: readonly number[], signal?: AbortSignal): Promise<Map<number, LastBatch>>;
  /** Identifies the cluster and these topics, as any one broker knows them. */
  identify(topics: readonly string[]): Promise<ClusterView>;
  /** Returns the group's committed offset for each partition that has one. It writes nothing. */
  committed(group: string, topic: string): Promise<Map<number, number>>;
  /** Returns the group's committed offset once no open transaction can change it. Call it after `producer`. */
  resumeAt(group: string, source: TopicPartition): Promise<number | undefined>;
  /** Sets a group's offsets, as Kafka's reset tool does. It fails with `GroupInUse` while the group has members. */
  resetOffsets(group: string, to: readonly Position[]): Promise<void>;
  /** Counts a group's members, or returns undefined if there is no such group. */
  memberCount(group: string): Promise<number | undefined>;
  /** Lists the groups that the ACLs let this client describe. */
  groupNames(): Promise<string[]>;
  /** Lists the topics that the ACLs let this client describe. */
  topicNames(): Promise<string[]>;
  /** Kafka's name for the state of a transactional id, such as `Empty`. It is undefined for an unknown id, and before 3.0. */
  transactionState(transactionalId: string): Promise<string | undefined>;
  /** Returns the largest `recordBytes` that the topic accepts now. The answer never comes from a cache. */
  maxRecordBytes(topic: string): Promise<number>;
  /** Returns the topic's `cleanup.policy`, such as `compact` or `compact,delete`. */
  cleanupPolicy(topic: string): Promise<string>;
  reader(source: TopicPartition): Reader;
  topicReader(
    topic: string,
    receive: (record: KafkaRecord, partition: number) => void,
    options?: TopicReaderOptions,
  ): TopicReader;
  /** Fences the previous producer with this id, and resolves once its last transaction has committed or aborted. */
  producer(transactionalId: string): Promise<TransactionalProducer>;
  membership(group: string, topic: string): Membership;
  /** Closes every connection. Calls in progress fail at once. */
  close(): Promise<void>;
}
