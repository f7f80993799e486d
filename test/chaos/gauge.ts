import { setTimeout as sleep } from 'node:timers/promises';

const pollMs = 250;
/** The stream flows while every stage's count has risen this recently. */
const recentMs = 1_500;
/** Several times the longest timeout of Lifeline or a broker, so that only a hang reaches it. */
const patienceMs = 180_000;

const stages = ['sent', 'forwarded', 'processed'] as const;
type Name = (typeof stages)[number];
type Measure = () => Promise<Partial<Record<Name | 'waitingSince', number>>>;

/** Follows each stage's count as the operator measures it, to tell when events flow. */
export class Gauge {
  readonly counts: Record<Name, number> = { sent: 0, forwarded: 0, processed: 0 };
  /** Each time that a lifetime total fell. */
  readonly setbacks: string[] = [];
  /** Of an event in the pipeline's input. It shows one partition standing still, which the totals would hide. */
  longestWaitMs = 0;
  readonly #roseAt: Record<Name, number> = { sent: -Infinity, forwarded: -Infinity, processed: -Infinity };
  readonly #watching: Promise<void>[];
  #stopped = false;

  constructor(measures: Record<Name, Measure>) {
    this.#watching = stages.map((name) => this.#watch(name, measures[name]));
  }

  get flowing(): boolean {
    return this.#allRoseSince(performance.now() - recentMs);
  }

  /** Resolves once every stage has committed again. */
  async flowsAgain() {
    // The first rise that is seen may be from a commit before now.
    for (let rise = 0; rise < 2; rise++) {
      const since = performance.now();
      await this.until('events flow', () => this.#allRoseSince(since));
    }
  }

  async until(what: string, condition: () => boolean | Promise<boolean>) {
    const deadline = performance.now() + patienceMs;
    while (!(await condition())) {
      if (this.#stopped || performance.now() > deadline) {
        throw new Error(`gave up waiting until ${what}, at ${JSON.stringify(this.counts)}`);
      }
      await sleep(50);
    }
  }

  async stop() {
    this.#stopped = true;
    await Promise.all(this.#watching);
  }

  #allRoseSince(time: number): boolean {
    return stages.every((name) => this.#roseAt[name] > time);
  }

  async #watch(name: Name, measure: Measure) {
    for (; !this.#stopped; await sleep(pollMs)) {
      const before = this.counts[name];
      const askedAt = Date.now();
      const { [name]: count = before, waitingSince = askedAt } = await measure();
      this.longestWaitMs = Math.max(this.longestWaitMs, askedAt - waitingSince);
      if (count < before) this.setbacks.push(`${name} fell from ${before} to ${count}`);
      if (count > before) this.#roseAt[name] = performance.now();
      this.counts[name] = count;
    }
  }
}
