// Parses a copybook as it was saved, and works out whether it has margins.
import type { CopybookSettings } from '../../../../crds/copybook.ts';
import { entriesOf, type Entry } from './entries.ts';
import { Mistake } from './mistake.ts';
import { replaced, type Replacements } from './replacing.ts';
import { codeOf, indicatorIndex, linesOf, overlongLines, rightMargin, type Line, type Margins } from './source.ts';
import { sentencesOf } from './tokens.ts';

/** An entry that starts in the left margin. A sequence number there would have a comment or a whole entry after it. */
function startsInMargin({ text }: Line): boolean {
  if (!/^ *\d\d? +[^\s*/]/.test(text.slice(0, indicatorIndex + 1))) return false;
  const rest = text.slice(indicatorIndex);
  return rest.trim() === '' ? text.trimEnd().endsWith('.') : !/^(?:[*/-]|D?\s*\d\d?\s)/.test(rest);
}

/**
 * The readings to try, in order. `Free` cuts nothing, so it comes first, and it fails on whatever margins hold. An
 * asterisk in the left margin is the exception: `Free` would take its line for a comment.
 */
function readingsOf(lines: readonly Line[]): Margins[] {
  if (lines.some(startsInMargin)) return ['Free'];
  const fixed: Margins[] = overlongLines(lines).size > 0 ? ['Wide', 'Fixed'] : ['Fixed'];
  return lines.some(({ text }) => /^ {0,5}\*(?!>)/.test(text)) ? [...fixed, 'Free'] : ['Free', ...fixed];
}

/** A line that was cut short shows as a mistake on it, or on the next line of code. */
function blamingMargin(mistake: Mistake, lines: readonly Line[]): Mistake {
  const cut = [...overlongLines(lines)].findLast(({ at }) => at <= mistake.at);
  const between =
    cut && lines.filter(({ at, text }) => at > cut.at && at <= mistake.at && /^.{6}[^*/]\s*\S/.test(text));
  if (!cut || !between || between.length > 1) return mistake;
  const fix = 'break the line, or set sourceFormat to Auto or Free';
  return new Mistake(cut.at + rightMargin, `the code runs past the margin at column ${rightMargin}; ${fix}`);
}

/** Throws `Mistake`. If no reading works, it is the one of the reading that got furthest. */
export function parseCopybook(
  source: string,
  format: CopybookSettings['sourceFormat'] = 'Auto',
  replacements: Replacements = [],
): Entry[] {
  const lines = linesOf(source);
  const mistakes: Mistake[] = [];
  for (const margins of format === 'Auto' ? readingsOf(lines) : [format]) {
    try {
      return entriesOf(sentencesOf(replaced(codeOf(lines, margins), replacements)));
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      mistakes.push(margins === 'Fixed' ? blamingMargin(error, lines) : error);
    }
  }
  throw mistakes.reduce((furthest, mistake) => (mistake.at > furthest.at ? mistake : furthest));
}
