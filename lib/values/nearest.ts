import { closest, distance } from 'fastest-levenshtein';

/** Whether one name is within two edits of the other. */
export const isMisspelling = (name: string, other: string): boolean =>
  distance(name.toLowerCase(), other.toLowerCase()) <= 2;

/** Ends a message about a misspelt name with the nearest right one. It is empty if there are no names. */
export function suggestion(misspelt: string, names: Iterable<string>): string {
  const all = [...names];
  const lower = all.map((name) => name.toLowerCase());
  return all.length === 0 ? '' : `; did you mean ${all[lower.indexOf(closest(misspelt.toLowerCase(), lower))] ?? ''}?`;
}
