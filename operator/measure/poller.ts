import { isDeepStrictEqual } from 'node:util';

/** Keeps the latest answer to a slow question, so that whoever needs it never waits. `ask` must not reject. */
export class Poller<T> {
  latest: T | undefined;
  readonly #intervalMs: number;
  readonly #changed: () => void;
  #timer: NodeJS.Timeout | undefined;
  #asking: AbortController | undefined;

  constructor(intervalMs: number, changed: () => void) {
    this.#intervalMs = intervalMs;
    this.#changed = changed;
  }

  /** Asks at once, and from then on. An answer to the previous question that is still to come is dropped. */
  start(ask: (signal: AbortSignal) => Promise<T>): void {
    this.stop();
    const asking = (this.#asking = new AbortController());
    const poll = async (): Promise<void> => {
      const answer = await ask(asking.signal);
      if (asking.signal.aborted) return;
      this.#timer = setTimeout(() => void poll(), this.#intervalMs * (0.9 + Math.random() * 0.2));
      if (isDeepStrictEqual(answer, this.latest)) return;
      this.latest = answer;
      this.#changed();
    };
    void poll();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#asking?.abort();
  }
}
