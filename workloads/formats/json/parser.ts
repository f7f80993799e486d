// Parses JSON text into values. `JSON.parse` cannot serve: it rounds numbers, reorders keys and hides a repeated key.
import type { Reason } from '../../../lib/state/dead-letters.ts';
import { Decimal, numberProblem } from '../../../lib/values/decimal.ts';
import type { Value } from '../../../lib/values/value.ts';

const code = (character: string): number => character.charCodeAt(0);
const [quote, backslash, comma, colon, space] = [code('"'), code('\\'), code(','), code(':'), code(' ')];
const [openBrace, closeBrace, openBracket, closeBracket] = [code('{'), code('}'), code('['), code(']')];
const [minus, plus, point, zero, nine] = [code('-'), code('+'), code('.'), code('0'), code('9')];
const [lowerE, upperE] = [code('e'), code('E')];

const escape = /\\(?:["\\/bfnrt]|u[\dA-Fa-f]{4})/y;
const loneSurrogate = /\p{Cs}/u;

const isDigit = (character: number): boolean => character >= zero && character <= nine;

/** What is wrong with a text, and at which index. The message never quotes the text. */
export class JsonError extends Error {
  readonly reason: Reason;
  readonly index: number;

  constructor(reason: Reason, message: string, index: number) {
    super(message);
    this.reason = reason;
    this.index = index;
  }
}

/** Throws `JsonError`. */
export function parseValue(text: string, maxNesting: number): Value {
  return new Parser(text, maxNesting).document();
}

class Parser {
  readonly #text: string;
  readonly #maxNesting: number;
  #at = 0;

  constructor(text: string, maxNesting: number) {
    this.#text = text;
    this.#maxNesting = maxNesting;
  }

  document(): Value {
    const value = this.#value(0);
    const next = this.#peek();
    if (this.#at === this.#text.length) return value;
    const another = typeof value === 'object' && (next === openBrace || next === openBracket);
    throw this.#malformed(
      another ? 'a second document starts, but a record holds only one' : 'text follows the document',
    );
  }

  /** Skips white space, and returns the character after it. At the end of the text that is -1. */
  #peek(): number {
    const text = this.#text;
    for (let at = this.#at; at < text.length; at++) {
      const character = text.charCodeAt(at);
      if (character > space || (character !== space && character !== 10 && character !== 13 && character !== 9)) {
        this.#at = at;
        return character;
      }
    }
    this.#at = text.length;
    return -1;
  }

  #value(depth: number): Value {
    const first = this.#peek();
    if (first === quote) return this.#string();
    if (first === minus || isDigit(first)) return this.#number();
    if (first === openBrace || first === openBracket) {
      if (depth === this.#maxNesting) {
        throw new JsonError('InvalidEvent', `nests more than ${depth} levels deep`, this.#at);
      }
      this.#at++;
      return first === openBrace ? this.#object(depth + 1) : this.#list(depth + 1);
    }
    if (this.#word('null')) return null;
    if (this.#word('true')) return true;
    if (this.#word('false')) return false;
    throw this.#expected('a value');
  }

  #word(word: string): boolean {
    const found = this.#text.startsWith(word, this.#at);
    if (found) this.#at += word.length;
    return found;
  }

  #take(character: number): boolean {
    const found = this.#peek() === character;
    if (found) this.#at++;
    return found;
  }

  #object(depth: number): Value {
    const fields = new Map<string, Value>();
    if (this.#take(closeBrace)) return fields;
    do {
      if (this.#peek() !== quote) throw this.#expected('a key in double quotes');
      const start = this.#at;
      const name = this.#string();
      if (!this.#take(colon)) throw this.#expected('a colon');
      const { size } = fields;
      if (fields.set(name, this.#value(depth)).size === size) {
        throw new JsonError('InvalidEvent', 'repeats a key in one object', start);
      }
    } while (this.#take(comma));
    if (!this.#take(closeBrace)) throw this.#expected('a comma or }');
    return fields;
  }

  #list(depth: number): Value {
    const items: Value[] = [];
    if (this.#take(closeBracket)) return items;
    do items.push(this.#value(depth));
    while (this.#take(comma));
    if (!this.#take(closeBracket)) throw this.#expected('a comma or ]');
    return items;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#at;
    let escaped = false;
    let at = start + 1;
    for (let character = text.charCodeAt(at); character !== quote; character = text.charCodeAt(++at)) {
      if (character === backslash) {
        escape.lastIndex = at;
        if (!escape.test(text)) throw this.#malformed('a backslash starts no valid escape', at);
        escaped = true;
        at++;
      } else if (!(character >= space)) {
        throw at < text.length
          ? this.#malformed('a string holds a line break or control character that is not escaped', at)
          : this.#malformed('a string is never closed', start);
      }
    }
    this.#at = at + 1;
    if (!escaped) return text.slice(start + 1, at);
    const value = JSON.parse(text.slice(start, at + 1)) as string;
    // Half of a surrogate pair is valid JSON, but would become a replacement character in a key or in Avro.
    if (!loneSurrogate.test(value)) return value;
    throw new JsonError('UnreadableBody', 'is not valid text: a string escapes half of a surrogate pair', start);
  }

  #number(): Decimal {
    const text = this.#text;
    const start = this.#at;
    const whole = text.charCodeAt(start) === minus ? start + 1 : start;
    let at = this.#digits(whole);
    if (at > whole + 1 && text.charCodeAt(whole) === zero) throw this.#malformed('a number has a leading zero');
    if (text.charCodeAt(at) === point) at = this.#digits(at + 1);
    const next = text.charCodeAt(at);
    if (next === lowerE || next === upperE) {
      const sign = text.charCodeAt(at + 1);
      at = this.#digits(sign === plus || sign === minus ? at + 2 : at + 1);
    }
    const spelling = text.slice(start, at);
    const problem = numberProblem(spelling);
    if (problem) throw new JsonError('InvalidEvent', `has a number past the limits: ${problem}`, start);
    this.#at = at;
    return new Decimal(spelling);
  }

  /** Returns the index after a run of one or more digits. */
  #digits(start: number): number {
    let at = start;
    while (isDigit(this.#text.charCodeAt(at))) at++;
    if (at === start) throw this.#malformed('a digit is expected', at);
    return at;
  }

  #expected(what: string): JsonError {
    return this.#malformed(this.#at < this.#text.length ? `${what} is expected` : 'it ends before the document does');
  }

  #malformed(why: string, index = this.#at): JsonError {
    return new JsonError('MalformedJson', `is not JSON: ${why}`, index);
  }
}
