import { once } from 'node:events';
import { hasReason, Unavailable, type Fault } from '../../lib/faults.ts';
import type { Kafka, KafkaRecord, TopicReader } from '../../lib/kafka/port.ts';
import { memoryLimit } from '../../lib/mq/memory.ts';
import type { Health } from '../../lib/service/health.ts';
import { retryForever } from '../../lib/service/retry.ts';
import { recreatedConditionMs } from '../../lib/state/resume.ts';
import { truncatedConditionMs } from '../../lib/state/truncation.ts';
import { tableBudget, tableTooLarge, totalBytes, type TableSize } from '../plan/tables/budget.ts';
import { LoadPass, passesAfterDeletes } from '../plan/tables/load-pass.ts';
import { SizeEstimate } from '../plan/tables/size-estimate.ts';
import type { Table } from '../plan/tables/table.ts';

/** The ways in which a topic loses rows that the table holds, by the type of the condition that says so. */
const losses = {
  TopicRecreated: {
    reason: 'TableRecreated',
    what: 'was deleted and created again; only the rows of the new topic apply',
    shownMs: recreatedConditionMs,
  },
  LogTruncated: {
    reason: 'TableTruncated',
    what: 'lost its latest rows when a leader changed; only the rows that it still has apply, so write the lost ones again',
    shownMs: truncatedConditionMs,
  },
};
type Loss = keyof typeof losses;

/** Each time that a table overflows, its estimate is multiplied by this, so one that nearly fits is not loaded for ever. */
const estimateMargin = 1.1;

/** The tables that share a process's memory. */
interface TableGroup {
  /** The memory limit, in bytes. */
  limit: number;
  all: TableLoader[];
}

/**
 * Keeps one of the plan's tables up to date with its topic. If the tables outgrow the memory that they share, the one
 * that was growing is emptied, and its topic is only measured until it fits again.
 */
export class TableLoader {
  readonly table: Table;
  readonly #kafka: Kafka;
  readonly #health: Health;
  readonly #group: TableGroup;
  readonly #events = new EventTarget();
  #reader: TopicReader;
  /** What becomes of the reader's records. It is replaced whenever the topic is read again from its start. */
  #reading: LoadPass | SizeEstimate = new LoadPass();
  #margin = 1;
  /** The sum of the topic's start offsets when the estimate began. */
  #measuredFrom: number | undefined;
  /** Whether the table holds its whole topic, which may have no rows. */
  #whole = false;
  #loaded = false;
  #changes = 0;
  /** The table's health after that many changes. */
  #checked: ReturnType<Table['health']> & { changes: number } = { conditions: [], changes: -1 };
  #checkQueued = false;

  static forTables(tables: readonly Table[], kafka: Kafka, health: Health, limit = memoryLimit()): TableLoader[] {
    const group: TableGroup = { limit, all: [] };
    group.all = tables.map((table) => new TableLoader(kafka, table, health, group));
    return group.all;
  }

  private constructor(kafka: Kafka, table: Table, health: Health, group: TableGroup) {
    this.table = table;
    this.#kafka = kafka;
    this.#health = health;
    this.#group = group;
    this.#reader = this.#openReader();
  }

  /** False while the table holds only a part of its topic, as it does at first and after the topic lost rows. */
  get loaded(): boolean {
    return this.#loaded;
  }

  /** For a caller that cannot wait. It must not take a part of the table for the whole. */
  throwUnlessLoaded(): void {
    if (!this.#loaded) throw new Unavailable('Starting', `the table ${this.table.topic} is being read again`);
  }

  /** Waits until `run` has fitted the whole topic into the table. */
  async whenWhole(signal: AbortSignal): Promise<void> {
    if (!this.#whole) await once(this.#events, 'whole', { signal }).catch(() => signal.throwIfAborted());
  }

  /** Reads to the end of the topic, and returns whether that changed the table. Throws the table's fault, if any. */
  async catchUp(signal: AbortSignal): Promise<boolean> {
    const before = this.#changes;
    do {
      await this.#readToEnd(signal);
      if (this.#reading instanceof SizeEstimate) await this.#loadIfItFits(this.#reading, signal);
    } while (!this.#whole);
    const { fault } = this.#check();
    if (fault) throw fault;
    this.#loaded = true;
    return this.#changes > before;
  }

  /** Applies new rows as they arrive, until the signal aborts. */
  async run(signal: AbortSignal): Promise<void> {
    const activity = this.#health.activity(`reading the table ${this.table.topic}`);
    await retryForever(activity, signal, async () => {
      while (!signal.aborted) {
        await this.catchUp(signal);
        activity.waiting();
        await this.#untilLost(this.#reader, this.#reader.follow(signal));
      }
    });
  }

  close(): void {
    this.#reader.close();
  }

  async #readToEnd(signal: AbortSignal): Promise<void> {
    for (let reading; reading !== this.#reading;) {
      if (this.#reading instanceof SizeEstimate) await this.#measureAgainIfTrimmed(this.#reading);
      reading = this.#reading;
      await this.#untilLost(this.#reader, this.#reader.catchUp('end', signal));
      if (reading === this.#reading && reading instanceof LoadPass) this.#endPass(reading);
    }
  }

  #endPass(pass: LoadPass): void {
    const next = pass.next();
    if (next) {
      this.#reading = next;
      this.#reader.rewind();
    } else if (!this.#whole) {
      this.#whole = true;
      this.#margin = 1;
      this.#events.dispatchEvent(new Event('whole'));
    }
  }

  #openReader(): TopicReader {
    const receive = (record: KafkaRecord, partition: number): void => {
      if (reader === this.#reader) this.#receive(record, partition);
    };
    const options = { failIfLost: true, prepare: (record: KafkaRecord) => this.table.prepare?.(record) };
    const reader = this.#kafka.topicReader(this.table.topic, receive, options);
    return reader;
  }

  #receive(record: KafkaRecord, partition: number): void {
    this.#changed();
    if (this.#reading instanceof SizeEstimate) this.#reading.apply(record, partition);
    else if (this.#reading.takes(record, partition)) this.#store(record, partition);
  }

  #store(record: KafkaRecord, partition: number): void {
    this.table.apply(record, partition);
    const { all, limit } = this.#group;
    if (totalBytes(all.map(({ table }) => table)) <= tableBudget(limit)) return;
    this.#margin *= estimateMargin;
    this.#startOver(new SizeEstimate(this.table));
  }

  /** Retention removes rows without a record that says so. */
  async #measureAgainIfTrimmed(estimate: SizeEstimate): Promise<void> {
    const bounds = await this.#kafka.bounds(this.table.topic);
    if (estimate !== this.#reading) return;
    const from = bounds.reduce((sum, { start }) => sum + start, 0);
    if (from > (this.#measuredFrom ?? from)) this.#startOver(new SizeEstimate(this.table));
    this.#measuredFrom = from;
  }

  /** Throws `TableTooLarge` if it does not. The size to ask for covers every table, so the others are read first. */
  async #loadIfItFits(estimate: SizeEstimate, signal: AbortSignal): Promise<void> {
    const { all, limit } = this.#group;
    await Promise.all(all.filter((other) => other !== this).map((other) => other.#readToEnd(signal)));
    if (estimate !== this.#reading) return;
    const faultWith = (passes: number): Fault | undefined =>
      tableTooLarge(
        all.map((loader) => loader.#size(passes)),
        limit,
      );
    const fault = faultWith(passesAfterDeletes);
    if (fault) throw fault;
    this.#startOver(new LoadPass(faultWith(1) ? passesAfterDeletes : 1));
  }

  #size(passes: number): TableSize {
    const { topic, bytes } = this.table;
    const reading = this.#reading;
    return { topic, bytes: reading instanceof SizeEstimate ? reading.bytesToLoad(passes) * this.#margin : bytes };
  }

  /** Several calls may be reading when the topic loses rows. The first to find out starts over, which ends the rest. */
  async #untilLost(reader: TopicReader, reading: Promise<void>): Promise<void> {
    try {
      await reading;
    } catch (error) {
      if (reader !== this.#reader) return;
      if (!hasReason(error, 'TopicRecreated', 'LogTruncated')) throw error;
      this.#margin = 1;
      this.#startOver(new LoadPass());
      const { reason, what, shownMs } = losses[error.reason as Loss];
      this.#health.setCondition(error.reason, { reason, message: `${this.table.topic} ${what}` }, shownMs);
    }
  }

  #startOver(reading: LoadPass | SizeEstimate): void {
    this.#reader.close();
    this.#reader = this.#openReader();
    this.#reading = reading;
    this.#measuredFrom = undefined;
    this.#whole = this.#loaded = false;
    this.table.clear();
    this.#changed();
  }

  /** The records of one fetch arrive together, so what is queued here runs once for all of them. */
  #changed(): void {
    this.#changes++;
    if (this.#checkQueued) return;
    this.#checkQueued = true;
    queueMicrotask(() => {
      this.#checkQueued = false;
      // A long load is progress, also for the tasks that wait for it. Otherwise the liveness probe would end it.
      if (!this.#whole) this.#health.excuse(0);
      this.#check();
    });
  }

  /** Tables share a type of condition, so each change writes the messages of all that have it. */
  #check(): ReturnType<Table['health']> {
    const before = this.#checked;
    if (this.#whole && before.changes === this.#changes) return before;
    this.#checked = this.#whole ? { ...this.table.health(), changes: this.#changes } : { conditions: [], changes: -1 };
    const conditions = this.#group.all.flatMap((loader) => loader.#checked.conditions);
    for (const { type } of [...before.conditions, ...this.#checked.conditions]) {
      const ofType = conditions.filter((condition) => condition.type === type);
      const message = ofType.map((condition) => condition.message).join('. ');
      this.#health.setCondition(type, ofType[0] && { reason: ofType[0].reason, message });
    }
    return this.#checked;
  }
}
