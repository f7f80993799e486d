import type { OutgoingRecord } from '../../../lib/kafka/port.ts';
import type { BridgeCheckpoint } from '../../../lib/state/checkpoints.ts';
import type { StateTable } from '../../../lib/state/state-table.ts';
import { Deduplicator, type InDoubt } from './deduplicator.ts';
import { append, inDoubtOf, inDoubtPage, logCapacity, logPage, parsePage, toPage } from './log-pages.ts';
import type { Page, Pages } from './log-pages.ts';

type LogFields = Pick<BridgeCheckpoint, 'remembered' | 'inDoubtFrom' | 'repeatsDropped' | 'inDoubtForgotten'>;

interface LogUpdate {
  records: OutgoingRecord[];
  fields: LogFields & Pick<BridgeCheckpoint, 'forgottenAt' | 'changedAt'>;
  /** Call this once Kafka has committed the records, with a checkpoint that has the fields. */
  committed(): void;
}

/** Tracks which messages are in doubt during one connection to the queue, and what Kafka has yet to be told of that. */
export class DeduplicationLog {
  readonly deduplicator: Deduplicator;
  readonly #state: StateTable;
  readonly #atStart: BridgeCheckpoint;
  /** Holds at least the page that the next entry goes in. */
  #pages: Pages;
  #storedInDoubt: readonly InDoubt[] | undefined;
  #storedCounts = { forgotten: 0, changed: 0 };
  #remembered: number;
  #inDoubtFrom: number;

  constructor(state: StateTable, checkpoint: BridgeCheckpoint) {
    this.#state = state;
    this.#atStart = checkpoint;
    this.#pages = state.all(logPage);
    this.#inDoubtFrom = this.#remembered = checkpoint.remembered;
    const page = state.get(inDoubtPage, inDoubtPage.key);
    const carried = page ? parsePage(page) : [];
    const recent = inDoubtOf(this.#pages, checkpoint);
    // If an older release has run since the page was written, it may have acknowledged those messages.
    const current = checkpoint.inDoubtFrom !== undefined;
    this.deduplicator = new Deduplicator(current ? carried.concat(recent) : recent);
    if (recent.length === 0 && (current || carried.length === 0)) this.#storedInDoubt = this.deduplicator.entries;
  }

  /** Whether this connection has forwarded or dropped messages whose acknowledgements may not be durable. */
  get unconfirmed(): boolean {
    return this.#inDoubtFrom < this.#remembered || this.deduplicator.returned.length > 0;
  }

  /** Call this once everything received has been acknowledged, and call its result once that is durable. */
  acknowledged(): () => void {
    const remembered = this.#remembered;
    const returned = this.deduplicator.returned;
    return () => {
      this.#inDoubtFrom = Math.max(this.#inDoubtFrom, remembered);
      this.deduplicator.confirm(returned);
    };
  }

  isStoredIn({ inDoubtFrom = 0, repeatsDropped = 0 }: BridgeCheckpoint): boolean {
    const fields = this.#fields(this.#remembered);
    const sameFields = inDoubtFrom === fields.inDoubtFrom && repeatsDropped === fields.repeatsDropped;
    return sameFields && this.#storedInDoubt === this.deduplicator.entries;
  }

  update(added: Required<Page> = { entries: [], checksums: [] }): LogUpdate {
    const { entries, forgotten, changed } = this.deduplicator;
    const pages = append(this.#pages, this.#remembered, added);
    const records = [...pages].map(([key, page]) => this.#state.record(logPage, key, page));
    if (entries !== this.#storedInDoubt)
      records.push(this.#state.record(inDoubtPage, inDoubtPage.key, toPage(entries)));
    const fields = {
      ...this.#fields(this.#remembered + added.entries.length),
      ...(forgotten > this.#storedCounts.forgotten && { forgottenAt: Date.now() }),
      ...(changed > this.#storedCounts.changed && { changedAt: Date.now() }),
    };
    const committed = (): void => {
      if (pages.size > 0) this.#pages = pages;
      this.#storedInDoubt = entries;
      this.#storedCounts = { forgotten, changed };
      this.#remembered = fields.remembered;
    };
    return { records, fields, committed };
  }

  #fields(remembered: number): Required<LogFields> {
    return {
      remembered,
      // Only a broker that confirms nothing gets this far ahead. It has at least received those acknowledgements.
      inDoubtFrom: Math.max(this.#inDoubtFrom, remembered - logCapacity),
      repeatsDropped: (this.#atStart.repeatsDropped ?? 0) + this.deduplicator.dropped,
      inDoubtForgotten: (this.#atStart.inDoubtForgotten ?? 0) + this.deduplicator.forgotten,
    };
  }
}
