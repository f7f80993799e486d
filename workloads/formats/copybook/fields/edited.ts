// Numbers as they are printed, such as Z,ZZ9.99CR.
import type { Decimal } from '../../../../lib/values/decimal.ts';
import type { Edited } from '../storage.ts';
import { isUnset, Misfit, type Codec } from './codec.ts';
import { digitsOf, found, scanning, type Scan } from './digits.ts';

const misprinted = new Misfit('is not a number as its picture prints one');

/** The byte of `$` is another currency's symbol in some code pages. */
const currencies = '$£¥€¤';

interface Place {
  symbol: string;
  holdsDigit: boolean;
  /** Whether it is blanked, or takes the floating symbol, while only zeros have come. */
  suppressed: boolean;
  /** What it prints when it holds no digit and is not blanked. */
  positive: string;
  negative: string;
}

function placesOf({ symbols, floating, decimalComma }: Edited): Place[] {
  const [point, comma] = decimalComma ? [',', '.'] : ['.', ','];
  const prints: Record<string, string | undefined> = {
    ...{ '+': '+-', '-': ' -', C: ' C', R: ' R', D: ' D', b: ' B' },
    ...{ B: '  ', '.': point + point, ',': comma + comma },
  };
  const from = floating ? symbols.indexOf(floating) : symbols.search(/[Z*]/);
  const to = symbols.search(/[9.V]|$/);
  const places = symbols.split('').map((symbol, index) => {
    const [positive = symbol, negative = symbol] = prints[symbol] ?? [];
    const holdsDigit = '9Z*'.includes(symbol) || (symbol === floating && index > from);
    const suppressed =
      from >= 0 && index >= from && index < to && (holdsDigit || symbol === floating || 'B0/,'.includes(symbol));
    return { symbol, holdsDigit, suppressed, positive, negative };
  });
  return places.filter(({ symbol }) => symbol !== 'V');
}

export function editedCodec(field: Edited): Codec<Decimal> {
  const places = placesOf(field);
  const { symbols, floating, blankWhenZero } = field;
  const fill = symbols.includes('*') ? '*' : ' ';
  const hidesZero = !symbols.includes('9');
  const zeroIsBlank = blankWhenZero || (hidesZero && fill === ' ');
  const floater = places.find(({ symbol }) => symbol === floating);
  const floated = floating === '$' ? currencies : floating ? '+-' : '';
  const starredZero = places.map(({ symbol, positive }) => (symbol === '.' ? positive : '*')).join('');

  function print(negative: boolean, digits: string): string {
    if (!/[1-9]/.test(digits) && (zeroIsBlank || hidesZero))
      return zeroIsBlank ? ' '.repeat(places.length) : starredZero;
    let [next, started, lastBlank] = [0, false, -1];
    const printed = places.map((place, index) => {
      const digit = place.holdsDigit ? digits.charAt(next++) : undefined;
      started ||= digit !== undefined && digit !== '0';
      if (started || !place.suppressed) return digit ?? (negative ? place.negative : place.positive);
      lastBlank = index;
      return fill;
    });
    if (floater) printed[lastBlank] = negative ? floater.negative : floater.positive;
    return printed.join('');
  }

  // Senders that are not COBOL programs often keep the leading zeros, so those are allowed too.
  const scan: Scan = (source, at) => {
    const { characters, space } = source.coding.charset;
    const bytes = source.bytes.subarray(at, at + places.length);
    const text = String.fromCharCode(...Array.from(bytes, (byte) => characters[byte] as number));
    found.fill(0);
    if (isUnset(source, at, places.length)) return zeroIsBlank && bytes[0] === space ? false : null;
    if (hidesZero && text === starredZero) return false;
    let [count, started, hasFloated, minus, plus] = [0, false, false, false, false];
    for (const [index, { symbol, holdsDigit, suppressed, positive, negative }] of places.entries()) {
      const character = text.charAt(index);
      if (holdsDigit && character >= '0' && character <= '9') {
        found[count] = Number(character);
        started = true;
      } else if (suppressed && !started && !hasFloated && floated.includes(character)) {
        hasFloated = true;
        minus ||= character === '-';
      } else if (!started && (suppressed ? character === fill : symbol === '9' && character === ' ')) {
        // It stands for a leading zero.
      } else if (holdsDigit || symbol === floating) return misprinted;
      else if (positive !== negative) {
        if (character === negative) minus = true;
        else if (character === positive || (symbol === '-' && character === '+')) plus = true;
        else return misprinted;
      } else if (symbol === '$' ? !currencies.includes(character) : character !== positive) return misprinted;
      else started ||= symbol === '.';
      if (holdsDigit) count++;
    }
    return (minus && plus) || !started ? misprinted : minus;
  };

  return {
    ...scanning(field, scan),
    write(value, bytes, at, { charset }) {
      const number = value && digitsOf(value, field);
      if (number instanceof Misfit) return number;
      // Spaces would read as zero.
      if (!number) bytes.fill(zeroIsBlank ? 0 : charset.space, at, at + places.length);
      else charset.encode(print(number.negative, number.digits))?.copy(bytes, at);
      return undefined;
    },
  };
}
