import { Counter, type Registry } from 'prom-client';
import { reasons, type Reason } from '../../crds/dead-letters.ts';

/** What this process has committed since it started. Lifetime totals are in the state topic. */
export class FlowMetrics {
  readonly #delivered: Counter<'route'>;
  readonly #deadLetters: Counter<'reason'>;

  constructor(registry: Registry) {
    this.#delivered = new Counter({
      name: 'lifeline_delivered_total',
      help: 'Messages that the destination has committed.',
      labelNames: ['route'],
      registers: [registry],
    });
    this.#deadLetters = new Counter({
      name: 'lifeline_dead_letters_total',
      help: 'Dead letters written.',
      labelNames: ['reason'],
      registers: [registry],
    });
    // A series must exist before its first increase for that increase to be seen.
    for (const reason of reasons) this.#deadLetters.inc({ reason }, 0);
  }

  delivered(count: number, route?: string): void {
    this.#delivered.inc(route === undefined ? {} : { route }, count);
  }

  died(dead: readonly Reason[]): void {
    for (const reason of dead) this.#deadLetters.inc({ reason });
  }
}
