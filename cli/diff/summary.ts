import type { Change, Difference } from './changes.ts';

const examplesKept = 3;
/** Events whose field names are data, such as ids, could otherwise give a row each. */
const changesKept = 500;

export interface Example extends Pick<Difference, 'before' | 'after'> {
  partition: number;
  offset: number;
}

export type CountedChange = Change & { events: number; examples: Example[] };

/** Counts the events that each change affects. It keeps none of their values, unless it is asked to. */
export class Summary {
  compared = 0;
  changed = 0;
  /** Whether there were more changes than it keeps. */
  truncated = false;
  readonly #withValues: boolean;
  readonly #changes = new Map<string, CountedChange>();

  constructor(withValues: boolean) {
    this.#withValues = withValues;
  }

  /** Changes to where events go come first, and within each group the commonest. */
  get changes(): CountedChange[] {
    const group = (change: Change): number => ('part' in change ? 1 : 0);
    return [...this.#changes.values()].sort((a, b) => group(a) - group(b) || b.events - a.events);
  }

  add(position: Pick<Example, 'partition' | 'offset'>, differences: readonly Difference[]): void {
    this.compared++;
    if (differences.length > 0) this.changed++;
    const seen = new Set<string>();
    for (const { change, ...values } of differences) {
      const id = JSON.stringify(change);
      if (seen.has(id)) continue;
      seen.add(id);
      if (!this.#changes.has(id) && 'part' in change && this.#changes.size >= changesKept) {
        this.truncated = true;
        continue;
      }
      const counted = this.#changes.get(id) ?? { ...change, events: 0, examples: [] };
      this.#changes.set(id, counted);
      if (counted.events++ < examplesKept) counted.examples.push({ ...position, ...(this.#withValues && values) });
    }
  }
}
