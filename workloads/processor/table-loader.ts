import { hasReason } from '../../lib/faults.ts';
import type { Kafka, KafkaRecord, TopicReader } from '../../lib/kafka/port.ts';
import type { Health } from '../../lib/service/health.ts';
import { retryForever } from '../../lib/service/retry.ts';
import type { InfoCondition } from '../../lib/service/workload-contract.ts';
import { recreatedConditionMs } from '../../lib/state/resume.ts';
import { truncatedConditionMs } from '../../lib/state/truncation.ts';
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

/** Keeps one of the plan's tables up to date with its topic. */
export class TableLoader {
  readonly table: Table;
  readonly #kafka: Kafka;
  readonly #health: Health;
  #reader: TopicReader;
  #conditions: InfoCondition[] = [];
  #changes = 0;
  #loaded = false;

  constructor(kafka: Kafka, table: Table, health: Health) {
    this.table = table;
    this.#kafka = kafka;
    this.#health = health;
    this.#reader = this.#openReader();
  }

  /** False while the table holds only a part of its topic, as it does at first and after the topic lost rows. */
  get loaded(): boolean {
    return this.#loaded;
  }

  /** Reads to the end of the topic, and returns whether that changed the table. Throws the table's fault, if any. */
  async catchUp(signal: AbortSignal): Promise<boolean> {
    const before = this.#changes;
    for (let reader; reader !== this.#reader;) {
      reader = this.#reader;
      await this.#untilLost(reader, reader.catchUp('end', signal));
    }
    const { fault } = this.table.health();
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

  #openReader(): TopicReader {
    const receive = (record: KafkaRecord, partition: number): void => {
      if (reader !== this.#reader) return;
      this.table.apply(record, partition);
      this.#changed();
    };
    const reader = this.#kafka.topicReader(this.table.topic, receive, { failIfLost: true });
    return reader;
  }

  /** Several calls may be reading when the topic loses rows. The first to find out starts over, which ends the rest. */
  async #untilLost(reader: TopicReader, reading: Promise<void>): Promise<void> {
    try {
      await reading;
    } catch (error) {
      if (reader !== this.#reader) return;
      if (!hasReason(error, 'TopicRecreated', 'LogTruncated')) throw error;
      this.#startOver(error.reason as Loss);
    }
  }

  #startOver(loss: Loss): void {
    this.#reader.close();
    this.#reader = this.#openReader();
    this.#loaded = false;
    this.table.clear();
    this.#changed();
    const { reason, what, shownMs } = losses[loss];
    this.#health.setCondition(loss, { reason, message: `${this.table.topic} ${what}` }, shownMs);
  }

  #changed(): void {
    this.#changes++;
    for (const { type } of this.#conditions) this.#health.setCondition(type, undefined);
    this.#conditions = this.table.health().conditions;
    for (const condition of this.#conditions) this.#health.setCondition(condition.type, condition);
  }
}
