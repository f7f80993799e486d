// Every function that an expression can call. Overloads are tried in the order in which they are listed.
import { conversions } from './conversions.ts';
import { dateFunctions } from './date-patterns.ts';
import { formatFunctions } from './format.ts';
import { listFunctions } from './lists.ts';
import { numberFunctions } from './numbers.ts';
import { optionalFunctions } from './optionals.ts';
import type { Overload } from './overload.ts';
import { maskFunctions, pseudonymFunctions } from './privacy.ts';
import { stringFunctions } from './strings.ts';
import { timestampFunctions } from './timestamps.ts';

const common = [
  ...numberFunctions,
  ...conversions,
  ...stringFunctions,
  ...formatFunctions,
  ...listFunctions,
  ...optionalFunctions,
  ...timestampFunctions,
  ...dateFunctions,
  ...maskFunctions,
];

export function functionTable(pseudonymKey: Uint8Array | undefined): ReadonlyMap<string, readonly Overload[]> {
  const table = new Map<string, Overload[]>();
  for (const overload of [...common, ...(pseudonymKey ? pseudonymFunctions(pseudonymKey) : [])]) {
    table.set(overload.name, [...(table.get(overload.name) ?? []), overload]);
  }
  return table;
}
