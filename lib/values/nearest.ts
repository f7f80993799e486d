import { closest } from 'fastest-levenshtein';

/** Ends a message about a misspelt name with the nearest right one. It is empty if there are no names. */
export function suggestion(misspelt: string, names: Iterable<string>): string {
  const all = [...names];
  const lower = all.map((name) => name.toLowerCase());
  return all.length === 0 ? '' : `; did you mean ${all[lower.indexOf(closest(misspelt.toLowerCase(), lower))] ?? ''}?`;
}
