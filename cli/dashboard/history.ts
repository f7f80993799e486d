import type { Motion } from './diagnosis.ts';
import type { Series } from './view.ts';

const kept = 120;
const leastPatienceMs = 15_000;

interface Sample {
  at: number;
  total: number | null;
  rate: number | null;
  waiting: number | null;
}

/** The recent past of one node's figures. */
export class History {
  readonly #windowMs: number;
  readonly #samples: Sample[] = [];
  /** When it last took something, or was not known to have anything to take. */
  #movedAt = 0;

  /** A rate is the average over `windowMs`, which must span several changes of the figures. */
  constructor(windowMs: number) {
    this.#windowMs = windowMs;
  }

  add(at: number, total: number | null, waiting: number | null): Motion {
    const last = this.#samples.at(-1);
    if (!waiting || !last?.waiting || total === null || total !== last.total) this.#movedAt = at;
    const rate = this.#rate(at, total);
    if (this.#samples.push({ at, total, rate, waiting }) > kept) this.#samples.shift();
    return { rate, starved: at - this.#movedAt > Math.max(leastPatienceMs, 1.5 * this.#windowMs) };
  }

  series(figure: 'rate' | 'waiting'): Series {
    return this.#samples.map((sample) => sample[figure]);
  }

  #rate(at: number, total: number | null): number | null {
    const known = this.#samples.filter((sample) => sample.total !== null);
    const from = known.findLast((sample) => at - sample.at >= this.#windowMs) ?? known[0];
    // A total falls only when its resource is made anew.
    if (total === null || typeof from?.total !== 'number' || total < from.total) return null;
    const spanMs = at - from.at;
    return spanMs < this.#windowMs / 2 ? null : Math.round(((total - from.total) / spanMs) * 100_000) / 100;
  }
}
