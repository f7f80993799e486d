import type { Semaphore } from '../../lib/semaphore.ts';
import type { PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import type { CheckpointedPartition, PolledBatch, Progress } from '../runtime/checkpointed-partition.ts';
import type { AssignedPartition } from '../runtime/consumer-group.ts';
import type { ReplayRound } from '../runtime/dead-letters/replayer.ts';
import { settleLetters } from '../runtime/dead-letters/settle-letters.ts';
import type { Task, TaskContext, TaskReplayOptions } from '../runtime/task.ts';
import { replayDeadLetter, routeBatch, withoutLetters } from './routing.ts';
import type { PipelineBatch, RoutedInputs, Routing } from './routing.ts';
import { RouteCounts } from './route-counts.ts';
import type { TableLoader } from './table-loader.ts';

/**
 * Only this many partitions with a backlog fetch large batches at once: one can be routed while another fetches and a
 * third commits. If all did, each batch would have to be so small that most of the time went on transactions.
 */
export const catchUpPermitCount = 3;
const catchUpBytes = 1 << 20;
/** After this many commits a task releases its permit, and looks for replay requests. */
const commitsPerPermit = 8;
/** A task then goes on with small batches, so that partitions whose leader is down cannot block the others. */
const permitTimeoutMs = 5_000;

/** What the stream tasks of one processor share. */
export interface ProcessorContext extends TaskContext {
  routing: Routing;
  tables: readonly TableLoader[];
  catchUpPermits: Semaphore;
}

/** Input that has been routed, and not yet committed. */
interface RoutedBatch {
  batch: RoutedInputs;
  inputs: number;
  /** The input records, if the task has read them before. */
  reread: PolledBatch['records'];
  after: Progress;
  /** The timestamp of the first input record. */
  enteredAt: number | undefined;
}

/** Routes one input partition. A batch's outputs, dead letters, offset and counts share one transaction. */
export class StreamTask implements Task {
  readonly #context: ProcessorContext;
  readonly #input: CheckpointedPartition;
  readonly #assigned: AssignedPartition;

  static async start(
    context: ProcessorContext,
    input: CheckpointedPartition,
    assigned: AssignedPartition,
  ): Promise<StreamTask> {
    await Promise.all([...context.tables.map((table) => table.catchUp(assigned.signal)), context.outputs.loadLimits()]);
    return new StreamTask(context, input, assigned);
  }

  private constructor(context: ProcessorContext, input: CheckpointedPartition, assigned: AssignedPartition) {
    this.#context = context;
    this.#input = input;
    this.#assigned = assigned;
  }

  async poll(waitMs: number): Promise<void> {
    const { catchUpPermits } = this.#context;
    if (this.#input.behind && (await catchUpPermits.acquire(permitTimeoutMs, this.#assigned.signal))) {
      return this.#catchUp().finally(() => catchUpPermits.release());
    }
    const routed = await this.#read(waitMs, this.#assigned.fetchBytes(), this.#input.checkpoint);
    if (routed) await this.#commitBatch(routed);
  }

  async replayOptions(): Promise<TaskReplayOptions> {
    const { tables, routing } = this.#context;
    await Promise.all(tables.map((table) => table.catchUp(this.#assigned.signal)));
    return { replay: (deadLetter) => replayDeadLetter(deadLetter, routing) };
  }

  commitReplay({ records, sent, counts }: ReplayRound): Promise<void> {
    const routed = new RouteCounts();
    for (const one of sent) routed.addSent(one);
    return this.#commit({ records, routed, dead: [] }, counts);
  }

  /** Reads and routes the next batch while the last one commits, unless another task is waiting for the permit. */
  async #catchUp(): Promise<void> {
    let routed = await this.#read(0, catchUpBytes, this.#input.checkpoint);
    for (let left = commitsPerPermit - 1; routed && !this.#assigned.signal.aborted; left--) {
      const readAhead = left > 0 && this.#input.behind && !this.#context.catchUpPermits.hasWaiters;
      const next = readAhead ? this.#read(0, catchUpBytes, routed.after) : undefined;
      // If the commit fails, nothing awaits this read, and closing the partition rejects it.
      next?.catch(() => undefined);
      await this.#commitBatch(routed);
      this.#assigned.activity.progressed();
      routed = await next;
    }
  }

  async #read(waitMs: number, maxBytes: number, from: Progress): Promise<RoutedBatch | undefined> {
    const polled = await this.#input.poll(waitMs, maxBytes, from);
    if (!polled) return undefined;
    const { records, after } = polled;
    await this.#fetchSchemas(records);
    const batch = await this.#route(records);
    const reread = this.#input.rereading?.covers(records) ? records : [];
    return { batch, inputs: records.length, reread, after, enteredAt: records[0]?.timestamp };
  }

  async #fetchSchemas(records: PolledBatch['records']): Promise<void> {
    const { prepare } = this.#context.routing.plan;
    if (!prepare) return;
    for (const record of records) {
      const value = record.value();
      const fetching = value && prepare(value);
      if (fetching) await fetching;
    }
  }

  /** A table whose topic was recreated is empty until it has been read again, and must not be used meanwhile. */
  async #route(records: PolledBatch['records'], mayReload = true): Promise<RoutedInputs> {
    const { tables, routing } = this.#context;
    while (!tables.every(({ loaded }) => loaded)) {
      await Promise.all(tables.map((table) => table.catchUp(this.#assigned.signal)));
    }
    const batch = routeBatch(records, this.#input.checkpoint, routing);
    return mayReload && (await this.#reloadFor(batch)) ? this.#route(records, false) : batch;
  }

  /**
   * Before dead-lettering a record, reload the lookup table or the topic's size limit, because it may have changed
   * since we read it. Returns whether to route the batch again.
   */
  async #reloadFor({ dead }: PipelineBatch): Promise<boolean> {
    const { tables, outputs } = this.#context;
    const missed = tables.filter(({ table }) => dead.includes(table.missReason));
    const reloads = missed.map((table) => table.catchUp(this.#assigned.signal));
    if (dead.includes('TooLarge')) reloads.push(outputs.loadLimits().then(() => true));
    return (await Promise.all(reloads)).includes(true);
  }

  async #commitBatch({ batch, inputs, reread, after, enteredAt }: RoutedBatch): Promise<void> {
    const { outputs, routing } = this.#context;
    const { repeated, outcomes, counts } = await settleLetters(outputs, this.#input, reread, batch.deadOffsets);
    const kept = withoutLetters(batch, repeated, routing);
    const records = outcomes.length > 0 ? [...kept.records, ...outcomes] : kept.records;
    const processed = this.#input.checkpoint.processed + inputs;
    await this.#commit({ ...kept, records }, { ...after, ...counts, processed });
    this.#context.flow.committed(enteredAt);
  }

  async #commit({ records, routed, dead }: PipelineBatch, changes: Partial<PipelineCheckpoint>): Promise<void> {
    const { flow } = this.#context;
    await this.#input.commit(records, { ...changes, ...routed.addedTo(this.#input.checkpoint) });
    for (const { name, count } of routed.routes) flow.delivered(count, name);
    flow.deadLettered(dead);
  }
}
