// Splits code into sentences, each of which ends at a period, and those into words and literals.
import { Mistake, shown } from './mistake.ts';
import type { Code } from './source.ts';

export interface Token {
  at: number;
  /** In upper case. For a literal it is the letters before the quote, such as `X`. */
  word: string;
  /** The characters between a literal's quotes. */
  quoted?: string;
}

/** The tokens of one sentence, read from left to right. */
export class Sentence {
  readonly #tokens: readonly Token[];
  /** Where its period is. */
  readonly #end: number;
  position = 0;

  constructor(tokens: readonly Token[], end: number) {
    this.#tokens = tokens;
    this.#end = end;
  }

  get next(): Token | undefined {
    return this.#tokens[this.position];
  }

  /** The next token if it is a word, or else an empty text. */
  get word(): string {
    return this.next && this.next.quoted === undefined ? this.next.word : '';
  }

  get at(): number {
    return this.next?.at ?? this.#end;
  }

  /** Takes the next word if it is one of these. */
  accept(...words: string[]): boolean {
    const found = words.includes(this.word);
    if (found) this.position++;
    return found;
  }

  /** Takes the next word, which must match. `what` describes it for a message. */
  expect(pattern: RegExp, what: string): string {
    const { word } = this;
    if (!word || !pattern.test(word)) throw this.unexpected(what);
    this.position++;
    return word;
  }

  unexpected(what: string): Mistake {
    const { word, next } = this;
    const tag = /:[\w-]+:|^\([\w-]+\)(?=-)/.exec(word.slice(0, 200))?.[0];
    if (tag) return new Mistake(this.at, `${shown(tag)} is a tag for COPY REPLACING; give its text in replacing`);
    return new Mistake(this.at, `expected ${what}, and found ${next ? shown(word) || 'a literal' : 'the period'}`);
  }
}

/** Returns the index of the closing quote. A doubled quote stands for one. */
function closingQuote(text: string, opening: number): number | undefined {
  for (let index = opening + 1; index < text.length && text[index] !== '\n'; index++) {
    if (text[index] === text[opening] && text[++index] !== text[opening]) return index - 1;
  }
  return undefined;
}

export function* sentencesOf({ text, origins }: Code): Generator<Sentence> {
  const part = /(N?X|[NGZ])?(['"])|[^\s'"]+/gi;
  let tokens: Token[] = [];
  for (let match = part.exec(text); match; match = part.exec(text)) {
    const [written, prefix = '', quote] = match;
    const at = origins[match.index] ?? 0;
    if (quote) {
      const end = closingQuote(text, part.lastIndex - 1);
      if (end === undefined) throw new Mistake(at, 'the literal has no closing quote');
      const quoted = text.slice(part.lastIndex, end).replaceAll(quote + quote, quote);
      tokens.push({ at, word: prefix.toUpperCase(), quoted });
      part.lastIndex = end + 1;
      // Lists of literals are often written without a space after the comma.
      if (text[part.lastIndex] === ',') part.lastIndex++;
      continue;
    }
    const word = /[.,;]$/.test(written) ? written.slice(0, -1) : written;
    if (word) tokens.push({ at, word: word.toUpperCase() });
    if (!written.endsWith('.') || tokens.length === 0) continue;
    yield new Sentence(tokens, origins[part.lastIndex - 1] ?? 0);
    tokens = [];
  }
  const last = tokens.at(-1);
  if (!last) return;
  // A mistake within the sentence says more than the missing period does.
  yield new Sentence(tokens, last.at);
  throw new Mistake(last.at, 'the last entry does not end with a period');
}
