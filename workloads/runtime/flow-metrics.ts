import { Counter, Histogram, type Registry } from 'prom-client';
import { reasons } from '../../crds/dead-letter-reasons.ts';
import type { Reason } from '../../lib/state/dead-letters.ts';

/** What this process has committed since it started. Lifetime totals are in the state topic. */
export class FlowMetrics {
  readonly #delivered: Counter<'route'>;
  readonly #deadLetters: Counter<'reason'>;
  readonly #latency: Histogram;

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
    this.#latency = new Histogram({
      name: 'lifeline_latency_seconds',
      help: "How long before its commit each batch's first message entered the flow.",
      buckets: [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 300, 3600],
      registers: [registry],
    });
    this.declareReasons(reasons);
  }

  /** Prometheus misses the first increase of a series that did not exist before it. */
  declareReasons(all: readonly Reason[]): void {
    for (const reason of all) this.#deadLetters.inc({ reason }, 0);
  }

  delivered(count: number, route?: string): void {
    this.#delivered.inc(route === undefined ? {} : { route }, count);
  }

  /** Latency is observed once per batch, to keep it cheap. `enteredAt` comes from the sender's clock. */
  committed(enteredAt: number | undefined): void {
    if (enteredAt !== undefined) this.#latency.observe(Math.max(0, Date.now() - enteredAt) / 1000);
  }

  deadLettered(dead: readonly Reason[]): void {
    for (const reason of dead) this.#deadLetters.inc({ reason });
  }
}
