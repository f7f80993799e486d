// Parses a copybook's sentences into data description entries.
import { maxEntries, maxNameLength, maxOccurs } from '../limits.ts';
import { takeLiteral, takeRanges, type Literal, type Range } from './literals.ts';
import { Mistake, shown } from './mistake.ts';
import { readPicture, type Picture } from './picture.ts';
import type { Sentence } from './tokens.ts';

export type Usage =
  'DISPLAY' | 'COMP' | 'COMP-1' | 'COMP-2' | 'COMP-3' | 'COMP-5' | 'NATIONAL' | 'DISPLAY-1' | 'INDEX' | 'POINTER';

export interface Sign {
  leading: boolean;
  separate: boolean;
}

/** A name, after the names of the groups that qualify it. */
export interface Reference {
  at: number;
  names: readonly string[];
}

export interface Entry {
  at: number;
  level: number;
  /** In upper case, with `_` for `-`. */
  name: string;
  picture?: Picture;
  usage?: Usage;
  sign?: Sign;
  occurs?: { min: number; max: number };
  dependingOn?: Reference;
  redefines?: Reference;
  value?: Literal;
  sync?: boolean;
  justified?: boolean;
  blankWhenZero?: boolean;
  /** Its level 88 entries. */
  conditions: { name: string; ranges: readonly Range[] }[];
}

export const filler = 'FILLER';

export const fieldName = (word: string): string => word.toUpperCase().replaceAll('-', '_');

const usages = new Map<string, Usage>([
  ...(
    ['DISPLAY', 'COMP', 'COMP-1', 'COMP-2', 'COMP-3', 'COMP-5', 'NATIONAL', 'DISPLAY-1', 'INDEX', 'POINTER'] as const
  ).map((usage) => [usage, usage] as const),
  ['BINARY', 'COMP'],
  ['COMP-0', 'COMP'],
  ['COMP-4', 'COMP'],
  ['PACKED-DECIMAL', 'COMP-3'],
  ['FUNCTION-POINTER', 'POINTER'],
]);

const usageOf = (word: string): Usage | undefined => usages.get(word.replace('COMPUTATIONAL', 'COMP'));

/** The usages of other compilers. Taking one for a name would give its field the wrong size. */
const otherUsage =
  /^(?:COMP(?:UTATIONAL)?-[6-9XN]|(?:BINARY|FLOAT)-(?:CHAR|SHORT|LONG|DOUBLE)|PROCEDURE-POINTER|UTF-8)$/;

const isName = (word: string): boolean => /^[\p{L}\d_#@$][\p{L}\d_#@$-]*$/u.test(word) && /\p{L}/u.test(word);

function takeName(sentence: Sentence): string {
  const { word, at } = sentence;
  if (!isName(word)) throw sentence.unexpected('a name');
  if (word.length > maxNameLength) throw new Mistake(at, `a name may have at most ${maxNameLength} characters`);
  sentence.position++;
  return fieldName(word);
}

function takeReference(sentence: Sentence): Reference {
  const { at } = sentence;
  const names = [takeName(sentence)];
  while (sentence.accept('OF', 'IN')) names.push(takeName(sentence));
  return { at, names: names.reverse() };
}

/** Reads the rest of a clause, after its first word. `point` is the decimal point. */
type Clause = (sentence: Sentence, point: string, word: string) => Partial<Entry>;

const picture: Clause = (sentence, point) => {
  sentence.accept('IS');
  const { at } = sentence;
  let text = sentence.expect(/^[^:]+$/, 'a picture');
  while (sentence.word.startsWith('(')) text += sentence.expect(/^[^:]+$/, 'a count');
  return { picture: readPicture(text, at, point === ',') };
};

const usage: Clause = (sentence, _, first) => {
  if (first === 'USAGE') sentence.accept('IS');
  else sentence.position--;
  const { word, at } = sentence;
  if (otherUsage.test(word)) throw new Mistake(at, `the usage ${word} is not supported`);
  if (!usageOf(word)) throw sentence.unexpected('a usage, such as COMP-3');
  sentence.position++;
  return { usage: usageOf(word) };
};

const sign: Clause = (sentence, _, first) => {
  if (first === 'SIGN') sentence.accept('IS');
  const side = first === 'SIGN' ? sentence.expect(/^(LEADING|TRAILING)$/, 'LEADING or TRAILING') : first;
  const separate = sentence.accept('SEPARATE');
  if (separate) sentence.accept('CHARACTER');
  return { sign: { leading: side === 'LEADING', separate } };
};

const occurs: Clause = (sentence) => {
  const { at } = sentence;
  const first = Number(sentence.expect(/^\d+$/, 'the number of elements'));
  const isRange = sentence.accept('TO');
  const max = isRange ? Number(sentence.expect(/^\d+$/, 'the largest number of elements')) : first;
  if (max < 1 || max > maxOccurs) throw new Mistake(at, `OCCURS needs a maximum from 1 to ${maxOccurs}`);
  if (first > max) throw new Mistake(at, 'the minimum of OCCURS is above its maximum');
  sentence.accept('TIMES');
  return { occurs: { min: isRange ? first : 0, max } };
};

const dependingOn: Clause = (sentence) => {
  sentence.accept('ON');
  return { dependingOn: takeReference(sentence) };
};

const value: Clause = (sentence, point) => {
  sentence.accept('IS', 'ARE');
  return { value: takeLiteral(sentence, point) };
};

/** `KEY` and `INDEXED BY`, which move nothing. */
const names: Clause = (sentence) => {
  for (const word of ['KEY', 'IS', 'BY']) sentence.accept(word);
  do takeReference(sentence);
  while (isName(sentence.word) && !clauseOf(sentence.word));
  return {};
};

const blankWhenZero: Clause = (sentence) => {
  sentence.accept('WHEN');
  sentence.expect(/^ZERO(E?S)?$/, 'ZERO');
  return { blankWhenZero: true };
};

const groupUsage: Clause = (sentence) => {
  sentence.accept('IS');
  sentence.expect(/^NATIONAL$/, 'NATIONAL');
  return { usage: 'NATIONAL' };
};

const flag =
  (set: Partial<Entry>, ...optional: string[]): Clause =>
  (sentence) => {
    sentence.accept(...optional);
    return set;
  };

const clauses: [firstWord: RegExp, Clause][] = [
  [/^PIC(TURE)?$/, picture],
  [/^USAGE$/, usage],
  [/^(SIGN|LEADING|TRAILING)$/, sign],
  [/^OCCURS$/, occurs],
  [/^DEPENDING$/, dependingOn],
  [/^REDEFINES$/, (sentence) => ({ redefines: takeReference(sentence) })],
  [/^VALUES?$/, value],
  [/^(ASCENDING|DESCENDING|INDEXED)$/, names],
  [/^BLANK$/, blankWhenZero],
  [/^GROUP-USAGE$/, groupUsage],
  [/^SYNC(HRONI[SZ]ED)?$/, flag({ sync: true }, 'LEFT', 'RIGHT')],
  [/^JUST(IFIED)?$/, flag({ justified: true }, 'RIGHT')],
  [/^(IS|EXTERNAL|GLOBAL|VOLATILE)$/, flag({})],
];

function clauseOf(word: string): Clause | undefined {
  return usageOf(word) || otherUsage.test(word) ? usage : clauses.find(([first]) => first.test(word))?.[1];
}

function takeClauses(sentence: Sentence, point: string): Partial<Entry> {
  const all: Partial<Entry> = {};
  while (sentence.next) {
    const { word, at } = sentence;
    const clause = clauseOf(word);
    if (!clause)
      throw sentence.unexpected(/^\d\d?$/.test(word) ? 'a period before the next entry' : 'a clause or a period');
    sentence.position++;
    const set = clause(sentence, point, word);
    if (Object.keys(set).some((key) => key in all)) throw new Mistake(at, `${word} repeats a clause of its entry`);
    Object.assign(all, set);
  }
  return all;
}

/** A name may be left out, and may be a reserved word, so `05 SIGN PIC X` has one and `05 COMP PIC 9` has none. */
function takeNameAndClauses(sentence: Sentence, point: string): Partial<Entry> & { name: string } {
  const { word, position } = sentence;
  const named = (): Partial<Entry> & { name: string } => ({
    name: takeName(sentence),
    ...takeClauses(sentence, point),
  });
  if (!sentence.next) return { name: filler };
  if (!clauseOf(word) || /^(DISPLAY|EXTERNAL|GLOBAL)$/.test(word)) return named();
  try {
    const unnamed = takeClauses(sentence, point);
    const takesPicture = usageOf(word) === 'COMP' ? 'number' : /^(INDEX|POINTER)$/.test(word) ? 'none' : undefined;
    if (!takesPicture || !unnamed.picture || unnamed.picture.category === takesPicture)
      return { name: filler, ...unnamed };
  } catch (error) {
    if (!(error instanceof Mistake) || otherUsage.test(word)) throw error;
    sentence.position = position + 1;
    if (sentence.word && !clauseOf(sentence.word)) throw error;
  }
  sentence.position = position;
  return named();
}

function refuseCopy(sentence: Sentence): void {
  const { at } = sentence;
  if (!sentence.accept('COPY')) return;
  const member = shown(sentence.next?.quoted ?? sentence.word);
  throw new Mistake(at, `the copybook ${member} is missing; put its text in place of the COPY statement`);
}

/** Leaves out levels 66, 77 and 78, which are no part of a record. */
export function entriesOf(sentences: Iterable<Sentence>): Entry[] {
  const entries: Entry[] = [];
  let point = '.';
  let count = 0;
  let subject: Pick<Entry, 'conditions'> | undefined;
  for (const sentence of sentences) {
    const { at } = sentence;
    if (++count > maxEntries) throw new Mistake(at, `the copybook has more than ${maxEntries} entries`);
    refuseCopy(sentence);
    if (sentence.accept('DECIMAL-POINT')) {
      sentence.accept('IS');
      sentence.expect(/^COMMA$/, 'COMMA');
      point = ',';
    } else {
      const level = Number(sentence.expect(/^(0?[1-9]|[1-4]\d|66|77|78|88)$/, 'a level number'));
      if (level === 88) {
        if (!subject) throw new Mistake(at, 'a level 88 must follow the field whose values it names');
        const name = takeName(sentence);
        sentence.expect(/^VALUES?$/, 'VALUE');
        sentence.accept('IS', 'ARE');
        subject.conditions.push({ name, ranges: takeRanges(sentence, point) });
      } else if (level === 66) {
        takeName(sentence);
        sentence.expect(/^RENAMES$/, 'RENAMES');
        do takeReference(sentence);
        while (sentence.accept('THRU', 'THROUGH'));
        subject = { conditions: [] };
      } else {
        const entry: Entry = { at, level, conditions: [], ...takeNameAndClauses(sentence, point) };
        if (level < 50) entries.push(entry);
        if (level !== 78) subject = entry;
      }
    }
    if (sentence.next) throw sentence.unexpected('a period');
  }
  if (entries.length === 0) throw new Mistake(0, 'the copybook describes no record');
  return entries;
}
