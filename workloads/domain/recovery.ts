import type { QueueMessage } from '../../lib/mq/port.ts';
import { entry, identityOf, ledgerCapacity, type Pages } from './ledger.ts';

export interface Sifted {
  fresh: QueueMessage[];
  /** Counted already, but the parked copy may have been rolled back with the acknowledgement. */
  toParkAgain: QueueMessage[];
}

/**
 * Drops the redeliveries that follow a connection to the queue. It is over once the queue has been empty, or a whole
 * ledger's worth of new messages has passed; from then on nothing is dropped, whatever it looks like.
 */
export class Recovery {
  readonly #entries: Set<string>;
  readonly #spent = new Map<string, number>();
  #fresh = 0;

  constructor(pages: Pages) {
    this.#entries = new Set([...pages.values()].flat());
  }

  get over(): boolean {
    return this.#entries.size === 0;
  }

  end(): void {
    this.#entries.clear();
    this.#spent.clear();
  }

  sift(messages: QueueMessage[]): Sifted {
    if (this.over) return { fresh: messages, toParkAgain: [] };
    const sifted: Sifted = { fresh: [], toParkAgain: [] };
    for (const message of messages) {
      const earlier = this.#spend(identityOf(message));
      if (earlier === undefined) sifted.fresh.push(message);
      else if (earlier === 'parked') sifted.toParkAgain.push(message);
    }
    this.#fresh += sifted.fresh.length;
    if (this.#fresh >= ledgerCapacity) this.end();
    return sifted;
  }

  #spend(identity: string | undefined): 'written' | 'parked' | undefined {
    if (identity === undefined) return undefined;
    const copy = this.#spent.get(identity) ?? 0;
    const parked = this.#entries.has(entry(identity, copy, true));
    if (!parked && !this.#entries.has(entry(identity, copy, false))) return undefined;
    this.#spent.set(identity, copy + 1);
    return parked ? 'parked' : 'written';
  }
}
