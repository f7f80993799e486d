// Bounds the time and memory of one evaluation. The cost is counted, not timed, so a retry has the same outcome.
// An evaluation is synchronous and never starts another, so one counter serves them all.

export const costLimit = 2_000_000;

/** What it costs to make a map, which takes some 200 bytes even when it is empty. */
export const mapCost = 10;

const charactersPerUnit = 8;

/** This is thrown, where other failures are returned, so that `||` and `exists` cannot absorb it. */
export const overBudget = new Error(`it costs more than the limit of ${costLimit} steps`);

let left = costLimit;
let spentBefore = 0;

/** What all evaluations have cost since `resetTotalCost`. */
export const totalCost = (): number => spentBefore + costLimit - left;

export function resetTotalCost(): void {
  left = costLimit;
  spentBefore = 0;
}

export function resetBudget(): void {
  spentBefore = totalCost();
  left = costLimit;
}

/** Call it before the work that it pays for. A unit is about the work of one operator. */
export function spend(units: number): void {
  left -= Math.floor(units);
  if (left < 0) throw overBudget;
}

/** Pays for reading or building this many characters or bytes. */
export function spendOnText(length: number): void {
  spend(length / charactersPerUnit);
}
