// The literals of a VALUE clause.
import { Decimal } from '../../../../lib/values/decimal.ts';
import { Mistake } from './mistake.ts';
import type { Sentence, Token } from './tokens.ts';

export interface Literal {
  /** For `bytes`, each character is one byte. */
  text: string;
  type: 'text' | 'bytes';
  /** Whether it repeats to fill its field, as SPACES does. */
  all?: boolean;
  /** Set if it is a number, or ZERO. */
  number?: Decimal;
}

export type Range = readonly [from: Literal, to: Literal];

const figurative: [RegExp, Literal][] = [
  [/^ZERO(E?S)?$/, { type: 'text', text: '0', all: true, number: new Decimal('0') }],
  [/^SPACES?$/, { type: 'text', text: ' ', all: true }],
  [/^QUOTES?$/, { type: 'text', text: '"', all: true }],
  [/^(LOW-VALUE|NULL)S?$/, { type: 'bytes', text: '\0', all: true }],
  [/^HIGH-VALUES?$/, { type: 'bytes', text: '\xff', all: true }],
];

function numberOf(word: string, point: string): Literal | undefined {
  const parts = /^([+-]?)(\d{0,40})(?:([.,])(\d{1,40}))?(E[+-]?\d\d?)?$/.exec(word);
  const [, sign, whole = '', mark = point, fraction = '', exponent = ''] = parts ?? [];
  if (!(whole + fraction) || mark !== point) return undefined;
  const text = `${sign === '-' ? '-' : ''}${BigInt(whole)}${fraction && `.${fraction}`}${exponent}`;
  return { type: 'text', text: whole + fraction, number: new Decimal(text) };
}

function quotedOf({ at, word: prefix }: Token, text: string): Literal {
  if (!prefix.endsWith('X')) return { type: 'text', text: prefix === 'Z' ? `${text}\0` : text };
  if (/[^\da-f]/i.test(text) || text.length % (2 * prefix.length) !== 0) {
    throw new Mistake(at, `a hexadecimal literal needs ${2 * prefix.length} of 0-9 and A-F for each character`);
  }
  const bytes = Buffer.from(text, 'hex');
  if (prefix === 'NX') return { type: 'text', text: bytes.swap16().toString('utf16le') };
  return { type: 'bytes', text: bytes.toString('latin1') };
}

/** `point` is the decimal point, which may be a comma. */
export function takeLiteral(sentence: Sentence, point: string): Literal {
  const all = sentence.accept('ALL');
  const { next, word } = sentence;
  const literal =
    next?.quoted === undefined
      ? (figurative.find(([name]) => name.test(word))?.[1] ?? numberOf(word, point))
      : quotedOf(next, next.quoted);
  if (!literal) throw sentence.unexpected('a literal');
  sentence.position++;
  return all && literal.text ? { ...literal, all } : literal;
}

/** The values of a level 88, up to the end of its sentence. */
export function takeRanges(sentence: Sentence, point: string): Range[] {
  const ranges: Range[] = [];
  do {
    const from = takeLiteral(sentence, point);
    ranges.push([from, sentence.accept('THRU', 'THROUGH') ? takeLiteral(sentence, point) : from]);
  } while (sentence.next && !['WHEN', 'FALSE'].includes(sentence.word));
  if (sentence.next) {
    for (const word of ['WHEN', 'SET', 'TO', 'FALSE', 'IS']) sentence.accept(word);
    takeLiteral(sentence, point);
  }
  if (sentence.next) throw sentence.unexpected('a period');
  return ranges;
}
