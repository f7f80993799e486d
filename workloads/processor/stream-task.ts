import { setImmediate } from 'node:timers/promises';
import type { Fault } from '../../lib/faults.ts';
import { pause } from '../../lib/service/retry.ts';
import type { PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { afterInputs, recentInputCount } from '../../lib/state/recent-inputs.ts';
import type { CheckpointedPartition, PolledBatch, Progress } from '../runtime/checkpointed-partition.ts';
import type { AssignedPartition } from '../runtime/consumer-group.ts';
import type { ReplayRound } from '../runtime/dead-letters/replayer.ts';
import { settleLetters } from '../runtime/dead-letters/settle-letters.ts';
import type { Task, TaskContext, TaskReplayOptions } from '../runtime/task.ts';
import { limitsFor, type BatchMemory } from './batch-limits.ts';
import { haltFault } from './halt.ts';
import { replayDeadLetter, routeBatch, withoutLetters } from './routing.ts';
import type { BatchOptions, PipelineBatch, RoutedInputs, Routing } from './routing.ts';
import { RouteCounts } from './route-counts.ts';
import type { TableLoader } from './table-loader.ts';

const catchUpBytes = 1 << 20;
const retryBytes = 16 << 10;
/** After this many commits a task releases its permit, and looks for replay requests. */
const commitsPerPermit = 8;
/** A task then goes on with small batches, so that partitions whose leader is down cannot block the others. */
const permitTimeoutMs = 5_000;

/** What the stream tasks of one processor share. */
export interface ProcessorContext extends TaskContext {
  routing: Routing;
  tables: readonly TableLoader[];
  memory: BatchMemory;
  haltAfterDeadLetters: number | undefined;
}

/** Where a batch starts or ends. */
type Place = Progress & Pick<PipelineCheckpoint, 'deadLettersInARow'>;

/** What a batch's outcome depends on, and a task knows only as of its last reading. */
type Reloadable = TableLoader | 'limits';

/** Input that has been routed, and not yet committed. */
interface RoutedBatch {
  batch: RoutedInputs;
  inputs: PolledBatch['records'];
  after: Place;
  /** What was fetched with it, and is still to be routed. Whatever is dropped here is fetched again. */
  rest: PolledBatch | undefined;
}

/** Routes one input partition. A batch's outputs, dead letters, offset and counts share one transaction. */
export class StreamTask implements Task {
  readonly #context: ProcessorContext;
  readonly #input: CheckpointedPartition;
  readonly #assigned: AssignedPartition;
  /** Whether the last batch stopped at a limit, before the end of what had been fetched. */
  #cutShort = false;
  #fault: Fault | undefined;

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

  get fault(): Fault | undefined {
    return this.#fault;
  }

  async poll(waitMs: number): Promise<void> {
    const { signal, fetchBytes } = this.#assigned;
    const { catchUpPermits } = this.#context.memory;
    // A halted task fetches its event again for each attempt, and so notices if retention or a new leader removes it.
    if (this.#fault) await pause(waitMs, signal);
    else if ((this.#input.behind || this.#cutShort) && (await catchUpPermits.acquire(permitTimeoutMs, signal))) {
      return this.#catchUp().finally(() => catchUpPermits.release());
    }
    const routed = await this.#read(waitMs, this.#fault ? retryBytes : fetchBytes(), this.#input.checkpoint);
    if (routed) return this.#commitBatch(routed);
    this.#fault = undefined;
    this.#cutShort = false;
  }

  async replayOptions(): Promise<TaskReplayOptions> {
    const { tables, routing } = this.#context;
    await Promise.all(tables.map((table) => table.catchUp(this.#assigned.signal)));
    return {
      replay(deadLetter) {
        for (const table of tables) table.throwUnlessLoaded();
        return replayDeadLetter(deadLetter, routing);
      },
    };
  }

  commitReplay({ records, sent, counts }: ReplayRound): Promise<void> {
    const routed = new RouteCounts();
    for (const one of sent) routed.addSent(one);
    return this.#commit({ records, routed, dead: [] }, counts);
  }

  /** Routes the next batch while the last one commits. It fetches no more while another task waits for the permit. */
  async #catchUp(): Promise<void> {
    this.#cutShort = false;
    let routed = await this.#read(0, catchUpBytes, this.#input.checkpoint);
    for (let left = commitsPerPermit - 1; routed && !this.#assigned.signal.aborted; left--) {
      const next = left > 0 ? this.#readAhead(routed) : undefined;
      // If the commit fails, nothing awaits this read, and closing the partition rejects it.
      next?.catch(() => undefined);
      await this.#commitBatch(routed);
      if (!this.#fault) this.#assigned.activity.progressed();
      routed = await next;
    }
  }

  async #readAhead({ batch, rest, after }: RoutedBatch): Promise<RoutedBatch | undefined> {
    if (batch.halt) return undefined;
    if (rest) {
      // Without a fetch in between, nothing else would let heartbeats and probes through.
      await setImmediate();
      return this.#routeStart(rest, catchUpBytes, after);
    }
    const mayFetch = this.#input.behind && !this.#context.memory.catchUpPermits.hasWaiters;
    return mayFetch ? this.#read(0, catchUpBytes, after) : undefined;
  }

  async #read(waitMs: number, maxBytes: number, from: Place): Promise<RoutedBatch | undefined> {
    const polled = await this.#input.poll(waitMs, maxBytes, from);
    return polled && this.#routeStart(polled, maxBytes, from);
  }

  /** Routes as many of the records as one transaction may hold. */
  async #routeStart({ records, after }: PolledBatch, maxBytes: number, from: Place): Promise<RoutedBatch> {
    await this.#fetchSchemas(records);
    const batch = await this.#route(records, {
      limits: limitsFor(maxBytes),
      deadLettersInARow: from.deadLettersInARow,
      haltAfterDeadLetters: this.#context.haltAfterDeadLetters,
    });
    const next = records[batch.handled];
    // `lastBatch` stays that of the whole fetch. The check for a truncated log looks no further than the position.
    const position = next?.offset ?? after.position;
    return {
      batch,
      inputs: next ? records.slice(0, batch.handled) : records,
      after: { ...after, position, deadLettersInARow: batch.deadLettersInARow || undefined },
      rest: next && { records: records.slice(batch.handled), after },
    };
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
  async #route(
    records: PolledBatch['records'],
    options: BatchOptions,
    reloaded: Reloadable[] = [],
  ): Promise<RoutedInputs> {
    const { tables, routing, memory } = this.#context;
    while (memory.full || !tables.every(({ loaded }) => loaded)) {
      if (memory.full) await memory.wait(this.#assigned);
      else await Promise.all(tables.map((table) => table.catchUp(this.#assigned.signal)));
    }
    const misses = tables.map(({ table }) => table.misses);
    const batch = routeBatch(records, this.#input.checkpoint, routing, options);
    const stale: Reloadable[] = tables.filter(({ table }, index) => table.misses !== misses[index]);
    if (batch.dead.includes('TooLarge') || batch.halt?.reason === 'TooLarge') stale.push('limits');
    const due = stale.filter((one) => !reloaded.includes(one));
    if (due.length === 0 || !(await memory.holding(batch.bytes, () => this.#reload(due)))) return batch;
    // The reload has covered only the records that were tried, so the next attempt goes no further.
    return this.#route(records.slice(0, batch.handled + (batch.halt ? 1 : 0)), options, [...reloaded, ...due]);
  }

  /**
   * Before a miss or a record's size counts, the table or the topics' size limits are read again, because they may have
   * changed. Each is read once for a batch, but a row that turns up may lead to a first miss in another table. Returns
   * whether to route the batch again.
   */
  async #reload(due: readonly Reloadable[]): Promise<boolean> {
    const reloads = due.map((one) =>
      one === 'limits' ? this.#context.outputs.loadLimits().then(() => true) : one.catchUp(this.#assigned.signal),
    );
    return (await Promise.all(reloads)).includes(true);
  }

  async #commitBatch(routed: RoutedBatch): Promise<void> {
    const { batch, after, rest } = routed;
    const { checkpoint } = this.#input;
    if (after.position !== checkpoint.position) {
      await this.#context.memory.holding(batch.bytes, () => this.#commitInputs(routed));
    }
    this.#cutShort = rest !== undefined;
    this.#fault = batch.halt && haltFault(checkpoint, batch.halt, batch.deadLettersInARow);
  }

  async #commitInputs({ batch, inputs, after }: RoutedBatch): Promise<void> {
    const { outputs, routing, flow } = this.#context;
    const { repeated, outcomes, counts } = await settleLetters(outputs, this.#input, inputs, batch.deadOffsets);
    const kept = withoutLetters(batch, repeated, routing);
    const records = outcomes.length > 0 ? [...kept.records, ...outcomes] : kept.records;
    const processed = this.#input.checkpoint.processed + inputs.length;
    const reasons = lastReasons(batch);
    const recent = afterInputs(this.#input.checkpoint.recent, inputs, ({ offset }) => reasons.get(offset));
    await this.#commit({ ...kept, records }, { ...after, ...counts, processed, recent });
    flow.committed(inputs[0]?.timestamp);
  }

  async #commit({ records, routed, dead }: PipelineBatch, changes: Partial<PipelineCheckpoint>): Promise<void> {
    const { flow } = this.#context;
    await this.#input.commit(records, { ...changes, ...routed.addedTo(this.#input.checkpoint) });
    for (const { name, count } of routed.routes) flow.delivered(count, name);
    flow.deadLettered(dead);
  }
}

/** By input offset, the reasons of as many of the batch's last dead letters as a checkpoint remembers. */
function lastReasons({ dead, deadOffsets }: RoutedInputs): Map<number, string | undefined> {
  const reasons = dead.slice(-recentInputCount);
  return new Map(deadOffsets.slice(-recentInputCount).map((offset, index) => [offset, reasons[index]]));
}
