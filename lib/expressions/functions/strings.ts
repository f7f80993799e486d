// CEL's functions for strings and bytes, and its strings extension. Sizes and positions count code points.
import { RE2JS } from 're2js';
import { spend, spendOnText } from '../runtime/cost.ts';
import { kindName, Problem, type Items } from '../runtime/datum.ts';
import { listOf, type Type } from '../runtime/types.ts';
import { bytes, func, list, method, parsed, string, whole, type Overload } from './overload.ts';

const outside = new Problem('the position is not within the string');

const surrogate = /[\ud800-\udfff]/;

export function codePoints(text: string): string[] {
  spend(text.length);
  return Array.from(text);
}

/** Indexing this counts code points. Most strings have one UTF-16 unit for each, and serve as they are. */
const indexable = (text: string): string | string[] => (surrogate.test(text) ? codePoints(text) : text);

function substring(text: string, start: number, end?: number): string | Problem {
  const characters = indexable(text);
  const stop = end ?? characters.length;
  if (start < 0 || start > stop || stop > characters.length) return outside;
  const part = characters.slice(start, stop);
  return typeof part === 'string' ? part : part.join('');
}

function charAt(text: string, index: number): string | Problem {
  const characters = indexable(text);
  return index < 0 || index > characters.length ? outside : (characters[index] ?? '');
}

/** At worst, a search compares the whole of what it looks for at each position. */
function spendOnSearch(text: string, wanted: string): void {
  spend((Math.max(text.length - wanted.length, 0) * wanted.length) / 64);
}

function contains(text: string, wanted: string): boolean {
  spendOnSearch(text, wanted);
  return text.includes(wanted);
}

function searches(name: 'indexOf' | 'lastIndexOf'): Overload[] {
  const search = (text: string, wanted: string, from?: number): bigint | Problem => {
    spendOnSearch(text, wanted);
    const before = from === undefined ? undefined : substring(text, 0, from);
    if (before instanceof Problem) return before;
    const found = text[name](wanted, before?.length);
    return BigInt(found < 0 ? found : indexable(text.slice(0, found)).length);
  };
  return [method(name, [string, string], 'int', search), method(name, [string, string, whole], 'int', search)];
}

/** Gives at most `limit` parts, the last of which is the rest. A negative limit is none. */
function split(text: string, separator: string, limit = -1): string[] {
  if (limit === 0) return [];
  spendOnSearch(text, separator);
  const parts = separator === '' ? codePoints(text) : text.split(separator);
  spend(parts.length);
  if (limit < 0 || parts.length <= limit) return parts;
  return [...parts.slice(0, limit - 1), parts.slice(limit - 1).join(separator)];
}

function join(items: Items, separator = ''): string | Problem {
  spend(items.length);
  let length = 0;
  for (const item of items) {
    if (typeof item !== 'string') return new Problem(`join() needs strings, and was given ${kindName(item)}`);
    length += item.length + separator.length;
  }
  spendOnText(length);
  return (items as string[]).join(separator);
}

function replace(text: string, old: string, replacement: string, limit = -1): string | Problem {
  if (old !== '') return join(split(text, old, limit < 0 ? limit : limit + 1), replacement);
  // The empty string is found before each character, and at the end.
  const parts = ['', ...codePoints(text), ''];
  const count = limit < 0 ? parts.length : limit;
  const rest = count < parts.length ? [parts.slice(count).join('')] : [];
  return join(parts.slice(0, count).concat(rest), replacement);
}

const space = /\p{White_Space}/u;

/** JavaScript's own `trim` has another idea of white space than Unicode has. */
function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && space.test(text.charAt(start))) start++;
  while (start < end && space.test(text.charAt(end - 1))) end--;
  spend(text.length - (end - start));
  return text.slice(start, end);
}

/** Replaces each match of the pattern, and pays for it. */
const rewrite = (text: string, pattern: RegExp, change: (found: string) => string): string =>
  text.replace(pattern, (found) => {
    spend(3);
    return change(found);
  });

const escapes: Record<string, string> = {
  '\x07': 'a',
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\v': 'v',
};

const quote = (text: string): string =>
  `"${rewrite(text, /["\\\p{Control}]/gu, (found) => {
    const escape = found === '"' || found === '\\' ? found : escapes[found];
    return escape ? `\\${escape}` : found;
  })}"`;

function compilePattern(pattern: string): RE2JS | Problem {
  spend(20 * pattern.length);
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(pattern);
  } catch (error) {
    // The message quotes the pattern, which is part of the spec.
    return new Problem((error as Error).message);
  }
  spend(20 * compiled.programSize());
  return compiled;
}

function matches(text: string, pattern: RE2JS): boolean {
  spend(10 + (text.length * pattern.programSize()) / 8);
  return pattern.test(text);
}

const pattern = { ...parsed(compilePattern), mustBeConstant: true };
const strings = (): Type => listOf({ type: 'string' });

export const stringFunctions: Overload[] = [
  func('+', [string, string], 'string', (a, b) => a + b),
  func('+', [bytes, bytes], 'bytes', (a, b) => Buffer.concat([a, b])),
  ...[func, method].flatMap((declare) => [
    declare('size', [string], 'int', (text) => BigInt(indexable(text).length)),
    declare('size', [bytes], 'int', (value) => BigInt(value.length)),
    declare('matches', [string, pattern], 'bool', matches),
  ]),
  method('contains', [string, string], 'bool', contains),
  method('startsWith', [string, string], 'bool', (text, start) => text.startsWith(start)),
  method('endsWith', [string, string], 'bool', (text, end) => text.endsWith(end)),
  ...searches('indexOf'),
  ...searches('lastIndexOf'),
  method('charAt', [string, whole], 'string', charAt),
  method('substring', [string, whole], 'string', substring),
  method('substring', [string, whole, whole], 'string', substring),
  method('split', [string, string], strings, split),
  method('split', [string, string, whole], strings, split),
  method('join', [list], 'string', join),
  method('join', [list, string], 'string', join),
  method('replace', [string, string, string], 'string', replace),
  method('replace', [string, string, string, whole], 'string', replace),
  method('trim', [string], 'string', trim),
  method('reverse', [string], 'string', (text) => codePoints(text).reverse().join('')),
  method('lowerAscii', [string], 'string', (text) => rewrite(text, /[A-Z]+/g, (found) => found.toLowerCase())),
  method('upperAscii', [string], 'string', (text) => rewrite(text, /[a-z]+/g, (found) => found.toUpperCase())),
  func('strings.quote', [string], 'string', quote),
];
