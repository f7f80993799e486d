// Reads a PICTURE string.
import { maxDigits, maxLayoutBytes, maxPictureLength } from '../limits.ts';
import { Mistake, shown } from './mistake.ts';

/** The stored digits, as a whole number, times 10^-`scale`. A `P` makes the scale negative, or more than `digits`. */
export interface Precision {
  digits: number;
  scale: number;
  signed: boolean;
}

export type Picture = { text: string } & (
  | { category: 'text' | 'national' | 'dbcs'; length: number }
  /** `point` is set if a decimal point is stored among the digits, which IBM does not allow beside an `S`. */
  | ({ category: 'number'; point: boolean } & Precision)
  | ({ category: 'edited' } & Editing & Precision)
);

export interface Editing {
  /** One for each printed character, and `V` where the point is not printed. `CR` and `DB` are `C`, `R`, `D` and `b`. */
  symbols: string;
  /** The `$`, `+` or `-` that moves up to the first digit. Its first place holds no digit. */
  floating: string | undefined;
  /** Whether the point is printed as a comma, and the comma as a point. */
  decimalComma: boolean;
}

type Wrong = (why: string) => Mistake;

const countOf = (symbols: string, wanted: string): number =>
  symbols.split('').filter((symbol) => wanted.includes(symbol)).length;

function runsOf(text: string, wrong: Wrong): [symbol: string, count: number][] {
  const runs: [string, number][] = [];
  const run = /(CR|DB|[AXNG9SVPZB0/,.+*$-])(?:\((\d+)\))?/y;
  while (run.lastIndex < text.length) {
    const rest = text.slice(run.lastIndex);
    const [, symbol, count = '1'] = run.exec(text) ?? [];
    if (!symbol && /^[()]/.test(rest)) throw wrong('needs a whole number between ( and ), after a symbol');
    if (!symbol) throw wrong(`has the symbol ${shown(rest.charAt(0))}, which is not supported`);
    if (Number(count) < 1 || Number(count) > maxLayoutBytes) throw wrong(`needs counts from 1 to ${maxLayoutBytes}`);
    runs.push([symbol === 'DB' ? 'Db' : symbol, Number(count)]);
  }
  return runs;
}

/** `places` has a `9` for each digit, and the picture's `P` and `V`. */
function precisionOf(places: string, signed: boolean, wrong: Wrong): Precision {
  const [digits, zeros] = [countOf(places, '9'), countOf(places, 'P')];
  if (digits === 0) throw wrong('has no digit');
  if (digits + zeros > maxDigits) throw wrong(`has more than ${maxDigits} digits`);
  if (/^V?P+9+$/.test(places)) return { digits, scale: zeros + digits, signed };
  if (/^9+P+V?$/.test(places)) return { digits, scale: -zeros, signed };
  if (!/^9*V?9*$/.test(places)) throw wrong('may have one decimal point, and P only at one end of its digits');
  return { digits, scale: places.split('V')[1]?.length ?? 0, signed };
}

function editedOf(symbols: string, decimalComma: boolean, wrong: Wrong): Editing & Precision {
  // Read the other way, 9.999,99 or 999,99 would give a number that is wrong by a power of ten.
  const misplacedComma =
    /\..*[.,]/.test(symbols) || (!/[.V]/.test(symbols) && /,[9Z*$+-]{0,1}[9Z](?:[+-]|CR|Db)?$/.test(symbols));
  if (misplacedComma && !decimalComma) {
    throw wrong('seems to have a decimal comma; if so, start the copybook with the line DECIMAL-POINT IS COMMA.');
  }
  const floating = ['$', '+', '-'].find((symbol) => countOf(symbols, symbol) > 1);
  const signs = ['+', '-', 'C', 'D'].map((sign) => (sign === floating ? 1 : countOf(symbols, sign)));
  const signCount = signs.reduce((sum, count) => sum + count);
  if (signCount > 1 || symbols.includes('S')) throw wrong('may have only one of S, +, -, CR and DB');
  const places = (floating ? symbols.replace(floating, '').replaceAll(floating, 'Z') : symbols).replaceAll('.', 'V');
  if (/9.*[Z*]|Z.*\*|\*.*Z/.test(places) || (floating && /[Z*]/.test(symbols))) {
    throw wrong('may suppress zeros in only one way, and only before its first 9');
  }
  if (/[9Z*][^9Z*]*[$+CD-].*[9Z*]/.test(places)) throw wrong('has a sign or a currency symbol among its digits');
  if (floating && /[9.V]/.test(symbols.slice(0, symbols.indexOf(floating)))) {
    throw wrong(`must have its first ${floating} before its digits and its point`);
  }
  const precision = precisionOf(places.replace(/[Z*]/g, '9').replace(/[^9PV]/g, ''), signCount > 0, wrong);
  return { ...precision, symbols: symbols.replaceAll('P', ''), floating, decimalComma };
}

export function readPicture(text: string, at: number, decimalComma: boolean): Picture {
  const wrong: Wrong = (why) => new Mistake(at, `the picture ${shown(text)} ${why}`);
  if (text.length > maxPictureLength) throw wrong(`is longer than ${maxPictureLength} characters`);
  const runs = runsOf(decimalComma ? text.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : '.')) : text, wrong);
  const used = runs.map(([symbol]) => symbol).join('');
  const length = runs.reduce((sum, [symbol, count]) => sum + symbol.length * count, 0);
  if (/[AXNG]/.test(used)) {
    if (/^[AX9B0/]+$/.test(used)) return { text, category: 'text', length };
    if (/^[NB0/]+$/.test(used)) return { text, category: 'national', length };
    if (/^[GB]+$/.test(used)) return { text, category: 'dbcs', length };
    throw wrong('mixes symbols that do not go together');
  }
  if (length > maxPictureLength) throw wrong(`has more than ${maxDigits} digits`);
  const symbols = runs.map(([symbol, count]) => symbol.repeat(count)).join('');
  if (!/^(?:S?[9PV]*|S9*\.9+)$/.test(symbols))
    return { text, category: 'edited', ...editedOf(symbols, decimalComma, wrong) };
  const precision = precisionOf(symbols.replace('S', '').replace('.', 'V'), symbols.startsWith('S'), wrong);
  return { text, category: 'number', point: symbols.includes('.'), ...precision };
}
