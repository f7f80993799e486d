import { base, Faker } from '@faker-js/faker';
import { faults, type FaultKind } from './faults.ts';

export interface Planned {
  kind: FaultKind;
  /** After its round begins. */
  delayMs: number;
  long: boolean;
  /** For the fault's own choices, so that they do not depend on how overlapping faults interleave. */
  seed: number;
}

export const seeded = (seed: number) => new Faker({ locale: [base], seed });

const needsOf = ({ kind }: Planned): string[] => faults[kind].needs;
const clash = (one: Planned, other: Planned) => needsOf(one).some((need) => needsOf(other).includes(need));

/**
 * Rounds of up to three faults that overlap. Kinds are dealt like cards, so that all come equally often, and each is
 * long in the second deal and every fifth after it.
 */
export function planRounds(seed: number, count: number, kinds: readonly FaultKind[]): Planned[][] {
  const random = seeded(seed);
  const deals = Array.from({ length: Math.ceil(count / kinds.length) }, (_, deal) =>
    random.helpers.shuffle(kinds).map((kind) => ({ kind, long: deal % 5 === 1, seed: random.number.int(2 ** 31) })),
  );
  const rounds: Planned[][] = [];
  for (const dealt of deals.flat().slice(0, count)) {
    const fault = { ...dealt, delayMs: random.number.int(1_000) };
    const round = rounds.at(-1);
    const fits = round && round.length < 3 && !round.some((other) => clash(other, fault));
    if (fits && random.datatype.boolean(0.7)) round.push(fault);
    else rounds.push([{ ...fault, delayMs: 0 }]);
  }
  return rounds;
}
