import type { StandIns } from './stand-ins.ts';

/** A step is about the work of applying one small subschema. Counting steps, not time, gives a retry the same result. */
export const maxSteps = 5_000_000;

/** ajv keeps an error for each alternative that fails, until one succeeds. */
const maxPendingErrors = 50_000;

export class TooManySteps extends Error {}

/** The state of the validation that is under way, which the keywords of one compiled schema share. */
export class Validation {
  numbers: StandIns;
  #stepsLeft = maxSteps;

  constructor(numbers: StandIns) {
    this.numbers = numbers;
  }

  begin(numbers: StandIns): void {
    this.numbers = numbers;
    this.#stepsLeft = maxSteps;
  }

  spend(steps: number): void {
    if ((this.#stepsLeft -= steps) < 0) throw new TooManySteps();
  }

  /** Pays for one subschema. ajv copies the pending errors after each reference that fails, so they cost steps too. */
  enter(steps: number, pendingErrors: number): void {
    this.spend(pendingErrors > maxPendingErrors ? Infinity : steps + (pendingErrors >> 8));
  }

  /** Pays for a pass over all the characters, items or keys of a value. */
  scan(data: unknown): void {
    if (typeof data === 'string') this.spend(data.length >> 4);
    else if (Array.isArray(data)) this.spend(data.length);
    else if (typeof data === 'object' && data !== null) this.spend(Object.keys(data).length);
  }
}
