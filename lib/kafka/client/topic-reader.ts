import { hasReason, Unavailable } from '../../faults.ts';
import { CALL_MS } from '../network/call.ts';
import type { Cluster } from '../network/cluster.ts';
import { listBound } from './offsets.ts';
import type { Fetched, KafkaRecord, LastBatch, TopicIdentity, TopicReader, TopicReaderOptions } from '../port.ts';
import { PartitionReader } from './partition-reader.ts';
import { TaskGroup } from './task-group.ts';
import { throwIfReplaced, topicIdentity, topicRecreated } from './topic-identity.ts';
import type { Topics } from './topics.ts';
import { TRANSACTION_MS } from './producer.ts';

/** The partitions are read concurrently, so they divide this between them. */
const READ_BYTES = 1024 * 1024;
const FOLLOW_WAIT_MS = 5000;
const CATCH_UP_WAIT_MS = 1000;
const PARTITION_CHECK_MS = 10_000;
const MISSING_CHECK_MS = 1000;
/** This is long enough for an abandoned transaction of ours to time out. The coordinator checks every ten seconds. */
const OPEN_TRANSACTION_MS = TRANSACTION_MS + 15_000;

interface PartitionState {
  partition: number;
  reader: PartitionReader;
  next: number;
  lastBatch?: LastBatch;
  /** How often the partition has been started again. A poll from before then is void. */
  restarts: number;
}

function restart(state: PartitionState): void {
  Object.assign(state, { next: 0, lastBatch: undefined, restarts: state.restarts + 1 });
}

type RecordHandler = (record: KafkaRecord, partition: number) => void;

export class KafkaTopicReader implements TopicReader {
  readonly #cluster: Cluster;
  readonly #topics: Topics;
  readonly #topic: string;
  readonly #receive: RecordHandler;
  readonly #closing = new AbortController();
  readonly #partitions: PartitionState[] = [];
  readonly #failIfLost: boolean;
  readonly #onRestart: TopicReaderOptions['onRestart'];
  readonly #prepare: TopicReaderOptions['prepare'];
  #identity: TopicIdentity | undefined;

  constructor(cluster: Cluster, topics: Topics, topic: string, receive: RecordHandler, options?: TopicReaderOptions) {
    this.#cluster = cluster;
    this.#topics = topics;
    this.#topic = topic;
    this.#receive = receive;
    this.#failIfLost = options?.failIfLost ?? false;
    this.#onRestart = options?.onRestart;
    this.#prepare = options?.prepare;
  }

  async catchUp(upTo: 'end' | 'stable', signal?: AbortSignal): Promise<void> {
    const call = this.#cluster.call(CALL_MS, this.#closing.signal, signal);
    const partitions = await this.#topics.partitions(this.#topic, call);
    const targets = await listBound(this.#cluster, upTo, { topic: this.#topic, partitions }, call);
    // A new topic may be exactly as long as the old one, and then nothing is read.
    if (partitions.length > 0) await this.#checkIdentity(0, signal);
    const tasks = new TaskGroup(this.#closing.signal, signal);
    targets.forEach((target, partition) =>
      tasks.start((stop) => this.#readUpTo(this.#stateOf(partition), target, stop)),
    );
    await tasks.join();
  }

  async follow(signal: AbortSignal): Promise<void> {
    const tasks = new TaskGroup(this.#closing.signal, signal);
    tasks.start(async (stop) => {
      for (let followed = 0; ;) {
        const { length } = await this.#topics.partitions(this.#topic, this.#cluster.call(CALL_MS, stop));
        for (; followed < length; followed++) {
          const state = this.#stateOf(followed);
          tasks.start(async () => {
            while (true) await this.#poll(state, FOLLOW_WAIT_MS, stop);
          });
        }
        await this.#cluster.call(Infinity, stop).sleep(length > 0 ? PARTITION_CHECK_MS : MISSING_CHECK_MS);
      }
    });
    try {
      await tasks.join();
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  rewind(): void {
    this.#partitions.forEach(restart);
  }

  close(): void {
    this.#closing.abort();
  }

  #stateOf(partition: number): PartitionState {
    const source = { topic: this.#topic, partition };
    return (this.#partitions[partition] ??= {
      partition,
      reader: new PartitionReader(this.#cluster, source),
      next: 0,
      restarts: 0,
    });
  }

  async #readUpTo(state: PartitionState, target: number, signal: AbortSignal): Promise<void> {
    // The log may have lost records if it ends before the position, or has a new leader. A read finds out.
    const leaderEpoch = this.#cluster.leaderEpoch({ topic: this.#topic, partition: state.partition });
    if (state.next > target || (state.lastBatch && state.lastBatch.leaderEpoch < leaderEpoch))
      await this.#poll(state, 0, signal);
    let stuckSince: number | undefined;
    while (state.next < target) {
      const from = state.next;
      await this.#poll(state, stuckSince === undefined ? 0 : CATCH_UP_WAIT_MS, signal);
      stuckSince = state.next === from ? (stuckSince ?? performance.now()) : undefined;
      if (stuckSince !== undefined && performance.now() - stuckSince > OPEN_TRANSACTION_MS) {
        const where = `offset ${from} in partition ${state.partition} of topic ${this.#topic}`;
        throw new Unavailable('OpenTransaction', `an open transaction blocks reading at ${where}`);
      }
    }
  }

  /** Polls may overlap. The first to return delivers its records, and the others skip those records. */
  async #poll(state: PartitionState, waitMs: number, signal: AbortSignal): Promise<void> {
    const { restarts } = state;
    const fetched = await this.#read(state, waitMs, signal);
    if (this.#prepare && fetched !== 'lost') {
      for (const record of fetched.records) {
        const preparing = this.#prepare(record);
        if (preparing) await preparing;
      }
    }
    if (state.restarts !== restarts) return;
    if (fetched === 'lost') {
      restart(state);
      this.#onRestart?.(state.partition);
      return;
    }
    const { records, next, start, lastBatch } = fetched;
    if (next > state.next) state.lastBatch = lastBatch;
    for (const record of records) {
      if (record.offset < state.next) continue;
      this.#receive(record, state.partition);
      state.next = record.offset + 1;
    }
    state.next = Math.max(state.next, next, start);
  }

  async #read(state: PartitionState, waitMs: number, signal: AbortSignal): Promise<Fetched | 'lost'> {
    const { next: from, lastBatch } = state;
    const maxBytes = Math.ceil(READ_BYTES / this.#partitions.length);
    if (!this.#identity) await this.#checkIdentity(state.partition, signal);
    try {
      const fetched = await state.reader.read({ from, waitMs, maxBytes, identity: this.#identity, lastBatch, signal });
      // Without topic ids, this is the only sign of a new topic.
      if (from > fetched.end) throw topicRecreated(this.#topic);
      return fetched;
    } catch (error) {
      if (this.#failIfLost || !hasReason(error, 'TopicRecreated', 'LogTruncated')) throw error;
      return 'lost';
    }
  }

  async #checkIdentity(partition: number, signal: AbortSignal | undefined): Promise<void> {
    if (!this.#failIfLost) return;
    const call = this.#cluster.call(CALL_MS, this.#closing.signal, signal);
    const current = await topicIdentity(this.#cluster, { topic: this.#topic, partition }, call);
    throwIfReplaced(this.#topic, this.#identity, current);
    this.#identity ??= current;
  }
}
