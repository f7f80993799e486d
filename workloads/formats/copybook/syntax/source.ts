// Takes the code out of a copybook's lines: without margins and comments, and with continued lines joined.
import { maxSourceLength } from '../limits.ts';
import { Mistake } from './mistake.ts';

/** `Wide` is `Fixed`, except that it keeps code that has been pushed past the right margin. */
export type Margins = 'Fixed' | 'Wide' | 'Free';

export const indicatorIndex = 6;
export const rightMargin = 72;

export interface Line {
  /** The index of its first character in the copybook. */
  at: number;
  text: string;
}

export function linesOf(source: string): Line[] {
  return [...source.matchAll(/[^\r\n\u0085]+/g)].map(({ index, 0: text }) => ({ at: index, text }));
}

/** Text that knows where in the copybook each of its characters came from. */
export class Code {
  readonly origins: number[] = [];
  readonly #parts: string[] = [];

  get text(): string {
    return this.#parts.join('');
  }

  append(text: string, originOf: (index: number) => number): void {
    this.#parts.push(text);
    for (let index = 0; index < text.length; index++) this.origins.push(originOf(index));
    if (this.origins.length > maxSourceLength) {
      throw new Mistake(originOf(0), `the code has more than ${maxSourceLength} characters`);
    }
  }
}

const listingDirective = /^\s*(?:(?:EJECT|SKIP[123]|TITLE\s+(?:'[^']*'|"[^"]*"))\.?\s*$|>>\s*SOURCE\b)/i;
const clauseWord =
  /(?:^|\s)(?:PIC|PICTURE|OCCURS|REDEFINES|DEPENDING|SEPARATE|LEADING|BINARY|NATIONAL|DISPLAY-1|(?:COMP|PACKED|SYNC)\S*)(?:[\s.]|$)/i;
const restOfPicture = /^(?:[9Z+-]|\(\d+\)|CR|DB)+\.$/i;

/** A tab's width is unknown, so a line that is indented with one has no columns. */
const hasColumns = (text: string): boolean => !/^ {0,6}\t/.test(text);

const tailOf = (text: string): string => text.slice(rightMargin).trim();
const endsEntry = (text: string): boolean => text.slice(0, rightMargin).trimEnd().endsWith('.');

/** The lines on which what follows column 72 reads as code, and not as a sequence number or a member's name. */
export function overlongLines(lines: readonly Line[]): Set<Line> {
  const long = lines.filter(({ text }) => tailOf(text) && hasColumns(text) && !/^.{6}[*/Dd]/.test(text));
  const labels = new Set(long.filter(({ text }) => endsEntry(text)).map(({ text }) => tailOf(text)));
  const labelLengths = new Set([...labels].map(({ length }) => length));
  const isCode = ({ text }: Line): boolean => {
    const tail = tailOf(text);
    if (endsEntry(text)) {
      const splitsPicture = text[rightMargin - 1] === '.' && restOfPicture.test(text.slice(rightMargin).trimEnd());
      return splitsPicture || (/^\d\d?\s/.test(tail) && clauseWord.test(tail));
    }
    const inLiteral = scan(text.slice(indicatorIndex + 1, rightMargin), '').quote !== '';
    const splitsWord = !inLiteral && /^\S\S/.test(text.slice(rightMargin - 1));
    if (splitsWord && !labelLengths.has(tail.length)) return true;
    const fromLastWord = text.slice(text.lastIndexOf(' ', rightMargin) + 1);
    return !labels.has(tail) && (/\.(?:\s|$)/.test(tail) || clauseWord.test(fromLastWord));
  };
  return new Set(long.filter(isCode));
}

/** Where a line's code is. A comment has none. */
function areaOf(
  line: Line,
  margins: Margins,
  whole: boolean,
): { from: number; to: number; continues: boolean } | undefined {
  const { text } = line;
  if (margins === 'Free' || !hasColumns(text)) return { from: 0, to: text.length, continues: false };
  const indicator = text.charAt(indicatorIndex);
  if (/^[*/Dd]?$/.test(indicator) || /^\s*\*>/.test(text)) return undefined;
  if (!/[\s\d-]/.test(indicator)) {
    const problem = 'column 7 must be blank, or hold *, /, D or -';
    throw new Mistake(line.at + indicatorIndex, `${problem}; if the copybook has no margins, set sourceFormat to Free`);
  }
  const continues = indicator === '-';
  return { from: indicatorIndex + Number(continues), to: whole ? text.length : rightMargin, continues };
}

/** Finds where a comment starts, and the quote of a literal that is still open there. */
function scan(text: string, opened: string): { end: number; quote: string } {
  let quote = opened;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (quote) quote = character === quote ? '' : quote;
    else if (character === "'" || character === '"') quote = character;
    else if (character === '*' && text[index + 1] === '>') return { end: index, quote };
  }
  return { end: text.length, quote };
}

export function codeOf(lines: readonly Line[], margins: Margins): Code {
  const overlong = margins === 'Wide' ? overlongLines(lines) : undefined;
  const code = new Code();
  let [previous, quote] = ['', ''];
  for (const line of lines) {
    const area = areaOf(line, margins, overlong?.has(line) ?? false);
    const written = area ? line.text.slice(area.from, area.to) : '';
    const indent = written.search(/\S/);
    if (!area || indent < 0 || listingDirective.test(written)) continue;
    // Comments are often a column or two off. Only a picture can start with an asterisk too.
    if (written[indent] === '*' && !area.continues && !/\bPIC(?:TURE)?(?:\s+IS)?$/i.test(previous.slice(-20))) continue;

    let from = area.from + indent;
    if (!area.continues) {
      code.append('\n', () => line.at);
      quote = '';
    } else if (quote && written[indent] !== quote) {
      throw new Mistake(line.at + from, `a continued literal must resume after a ${quote}`);
    } else if (quote || (/['"]$/.test(previous) && written[indent] === previous.at(-1))) from++;

    const rest = line.text.slice(from, area.to);
    const scanned = scan(rest, quote);
    quote = scanned.quote;
    previous = quote ? rest.padEnd(rightMargin - from) : rest.slice(0, scanned.end).trimEnd();
    code.append(previous, (index) => line.at + Math.min(from + index, line.text.length));
  }
  return code;
}
