// A schema's patterns are written for JavaScript, and are matched by RE2, whose time is linear in the text's length.
import { RE2JS, RE2JSException } from 're2js';
import type { Path } from '../path.ts';
import { SchemaError } from '../schema-error.ts';

/** A surrogate pair, a Unicode property, any other escape, a bracket, or a dot. */
const token = /\\u[Dd][89ABab][\dA-Fa-f]{2}\\u[Dd][C-Fc-f][\dA-Fa-f]{2}|\\[Pp]\{[^}]*\}|\\[^]|[[\].]/g;
const lookaround = /\(\?<?[=!]/;

// JavaScript's \s and dot know more white space and line ends than RE2's.
const spaces = String.raw`\s\xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff\v\u2000-\u200a`;
const nonSpaces = String.raw`\w\x00-\x08\x0e-\x1f!-\x9f\xa1-\u167f\u1681-\u1fff\u200b-\u2027\u202a-\u202e\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\u{10ffff}`;
const inClass = new Map([
  ['\\s', spaces],
  ['\\S', nonSpaces],
  ['\\b', '\\x08'],
]);
const outsideClass = new Map([
  ['\\s', `[${spaces}]`],
  ['\\S', `[^${spaces}]`],
  ['.', String.raw`[^\n\r\u2028\u2029]`],
]);

const categories = new Map(
  Object.entries({
    Letter: 'L',
    Lowercase_Letter: 'Ll',
    Uppercase_Letter: 'Lu',
    Mark: 'M',
    Number: 'N',
    Decimal_Number: 'Nd',
    digit: 'Nd',
    Punctuation: 'P',
    Symbol: 'S',
    Currency_Symbol: 'Sc',
    Separator: 'Z',
  }),
);

export function compilePattern(pattern: string, path: Path): RE2JS {
  const refused = (why: string): SchemaError => new SchemaError(path, `the pattern is not valid in RE2: ${why}`);
  try {
    return RE2JS.compile(RE2JS.translateRegExp(translated(pattern, refused)));
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    if (lookaround.test(pattern))
      throw refused('it has no lookahead or lookbehind; combine patterns with allOf and not');
    const why = error.message.replace('error parsing regexp: ', '');
    throw refused(why.includes('repeat count') ? `${why}; a count is at most 1000, so use maxLength instead` : why);
  }
}

/** Covers what `RE2JS.translateRegExp` leaves alone, or would take for a plain letter. */
function translated(pattern: string, refused: (why: string) => Error): string {
  let isInClass = false;
  return pattern.replace(token, (found) => {
    if (found === '[' || found === ']') isInClass = found === '[';
    if (/^\\[1-9k]/.test(found)) throw refused('it has no backreferences');
    if (/^\\[eghijlmoqyCF-ORT-VX-Z]/.test(found)) throw refused(`it has no escape ${found}`);
    if (/^\\u./.test(found)) return JSON.parse(`"${found}"`) as string;
    if (/^\\[Pp]\{/.test(found)) {
      const name = found.slice(3, -1).replace(/^(Script|sc|General_Category|gc)=/, '');
      return `${found.slice(0, 3)}${categories.get(name) ?? name}}`;
    }
    return (isInClass ? inClass : outsideClass).get(found) ?? found;
  });
}
