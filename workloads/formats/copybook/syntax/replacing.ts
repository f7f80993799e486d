// Does what COPY REPLACING would.
import { Code } from './source.ts';

export type Replacements = readonly (readonly [from: string, to: string])[];

/** COBOL writes both sides between `==`, which a setting may keep. */
export const withoutDelimiters = (text: string): string =>
  text
    .trim()
    .replace(/^==(.*)==$/s, '$1')
    .trim();

/** A whole word matches only a whole word. So `WS-` matches the start of a name, and `:TAG:` any part of one. */
function patternOf(from: string): string {
  const words = from.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\s+/g, '\\s+');
  return `(${/^\w/.test(from) ? '(?<![\\w-])' : ''}${words}${/\w$/.test(from) ? '(?![\\w-])' : ''})`;
}

/** The longest match wins. Literals are left alone, and what has been put in is not replaced again. */
export function replaced(code: Code, replacements: Replacements): Code {
  if (replacements.length === 0) return code;
  const sorted = replacements.toSorted(([a], [b]) => b.length - a.length);
  const pattern = new RegExp(`${sorted.map(([from]) => patternOf(from)).join('|')}|'[^'\n]*'|"[^"\n]*"`, 'gi');
  const { text, origins } = code;
  const result = new Code();
  let done = 0;
  const keepUpTo = (end: number): void => result.append(text.slice(done, end), (index) => origins[done + index] ?? 0);
  for (const match of text.matchAll(pattern)) {
    const to = sorted.find((_, index) => match[index + 1] !== undefined)?.[1];
    if (to === undefined) continue;
    keepUpTo(match.index);
    result.append(to, () => origins[match.index] ?? 0);
    done = match.index + match[0].length;
  }
  keepUpTo(text.length);
  return result;
}
