import { randomUUID } from 'node:crypto';
import { isExclusive } from '../../../crds/bridge-traits.ts';
import { hasReason, Unavailable, type Fault } from '../../../lib/faults.ts';
import type { Position, Transaction, TransactionalProducer } from '../../../lib/kafka/port.ts';
import { backOffAfter, retryForever } from '../../../lib/service/retry.ts';
import { bridgeCheckpoint, type BridgeCheckpoint } from '../../../lib/state/checkpoints.ts';
import { applicationId } from '../../../lib/state/identity.ts';
import { topicNeeds } from '../../../lib/state/topic-needs.ts';
import type { SourceTask } from './context.ts';
import { DeduplicationLog } from './deduplication-log.ts';
import type { Page } from './log-pages.ts';

const initial: BridgeCheckpoint = {
  transaction: '',
  remembered: 0,
  forwarded: 0,
  withoutId: 0,
  deadLetters: 0,
  deadLettersClosed: 0,
  nextRequest: 0,
};

interface Commit {
  records: Transaction['records'];
  logEntries?: Required<Page>;
  /** The new values of the counts that change. */
  counts: Partial<BridgeCheckpoint>;
}

type CommitResult =
  /** There are no positions if Kafka's response was lost. */
  | { outcome: 'committed'; positions: readonly Position[] }
  /** Nothing was written, and the caller may try again. */
  | { outcome: 'aborted' }
  /** Nothing was written, because Kafka refuses one of the records. */
  | { outcome: 'refused'; fault: Fault };

interface Fenced {
  producer: TransactionalProducer;
  checkpoint: BridgeCheckpoint;
}

/** Commits a source task's records, its deduplication log and its checkpoint in one Kafka transaction. */
export class CheckpointWriter {
  /** Only an exactly-once bridge has one. */
  readonly log: DeduplicationLog | undefined;
  readonly #task: SourceTask;
  readonly #onlyTask: boolean;
  #producer: TransactionalProducer;
  #checkpoint: BridgeCheckpoint;

  static async open(task: SourceTask): Promise<CheckpointWriter> {
    const fenced = await fence(task);
    try {
      return new CheckpointWriter(task, fenced);
    } catch (error) {
      fenced.producer.close();
      throw error;
    }
  }

  private constructor(task: SourceTask, { producer, checkpoint }: Fenced) {
    this.#task = task;
    this.#producer = producer;
    this.#checkpoint = checkpoint;
    this.log = isExclusive(task.bridge.spec) ? new DeduplicationLog(task.state, checkpoint) : undefined;
    const keys = [bridgeCheckpoint.key(task.number), ...task.state.all(bridgeCheckpoint).keys()];
    this.#onlyTask = keys.every((key) => key === bridgeCheckpoint.key(0));
  }

  get checkpoint(): Readonly<BridgeCheckpoint> {
    return this.#checkpoint;
  }

  /** Source tasks cannot share a counter, so a bridge that has ever had several numbers its messages by the clock. */
  get nextSequence(): number {
    return this.#onlyTask ? this.#checkpoint.forwarded + this.#checkpoint.deadLetters : Date.now() * 1000;
  }

  /**
   * Always learns whether the transaction committed, even if it has to wait for the end of an outage.
   * It throws if another connector has committed under this transactional id in the meantime.
   */
  async commit({ records, logEntries, counts }: Commit): Promise<CommitResult> {
    const { state, number, outputs } = this.#task;
    const before = this.#checkpoint;
    const update = this.log?.update(logEntries);
    const after = { ...before, ...counts, ...update?.fields, transaction: randomUUID() };
    let positions: Position[] = [];
    try {
      if (after.deadLetters > before.deadLetters) Object.assign(after, await outputs.letterTally(before));
      const stateRecords = [
        ...(update?.records ?? []),
        state.record(bridgeCheckpoint, bridgeCheckpoint.key(number), after),
      ];
      positions = await this.#producer.commit({ records: records.concat(stateRecords) });
    } catch (error) {
      const last = await this.#lastCommittedAfter(error);
      if (last === before.transaction) {
        return hasReason(error, 'RecordRefused') ? { outcome: 'refused', fault: error } : { outcome: 'aborted' };
      }
      if (last !== after.transaction) throw new Unavailable('Fenced', 'another connector has taken the bridge over');
    }
    this.#checkpoint = after;
    update?.committed();
    return { outcome: 'committed', positions };
  }

  /** Changes fields that need no commit of their own. The next commit stores them. */
  amend(fields: Pick<BridgeCheckpoint, 'inDoubtAt'>): void {
    this.#checkpoint = { ...this.#checkpoint, ...fields };
  }

  /** Commits what has changed in the deduplication log since the last commit, if anything has. */
  async flush(): Promise<void> {
    while (this.log && !this.log.isStoredIn(this.#checkpoint)) {
      const result = await this.commit({ records: [], counts: {} });
      if (result.outcome === 'refused') throw result.fault;
    }
  }

  close(): void {
    this.#producer.close();
  }

  /** Starting a new producer makes Kafka complete or abort the failed transaction. The checkpoint then shows which. */
  async #lastCommittedAfter(error: unknown): Promise<string> {
    const { activity, signal } = this.#task;
    this.#producer.close();
    if (!hasReason(error, 'RecordRefused')) await backOffAfter(activity, error, signal);
    const { producer, checkpoint } = await retryForever(activity, signal, () => fence(this.#task));
    this.#producer = producer;
    return checkpoint.transaction;
  }
}

/** Fences any earlier producer first, so that the state cannot change after it has been read. */
async function fence({ bridge, kafka, state, outputs, number, signal }: SourceTask): Promise<Fenced> {
  await kafka.ensureTopics(topicNeeds(bridge));
  const producer = await kafka.producer(`${applicationId(bridge)}.lane.${number}`);
  try {
    await Promise.all([state.catchUp(signal), outputs.loadLimits()]);
    return { producer, checkpoint: state.get(bridgeCheckpoint, bridgeCheckpoint.key(number)) ?? initial };
  } catch (error) {
    producer.close();
    throw error;
  }
}
