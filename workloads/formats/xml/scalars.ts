// Reads numbers and booleans as XML Schema spells them.
import { Decimal, numberProblem } from '../../../lib/values/decimal.ts';

const number = /^[ \t\r\n]*(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?[ \t\r\n]*$/;
const boolean = /^[ \t\r\n]*(?:(true|1)|false|0)[ \t\r\n]*$/;

/**
 * Returns the number, or else why the text is none. It changes only what JSON cannot spell, and keeps the value and the
 * scale: `+007.50` is `7.50`, `.5` is `0.5`, and `5.` is `5`.
 */
export function readNumber(text: string): Decimal | string {
  const parts = number.exec(text);
  if (!parts) return 'is not a number';
  const [, sign = '', whole = '', fraction = '', exponent = ''] = parts;
  const spelling = `${sign}${whole.replace(/^0+/, '') || '0'}${fraction && '.'}${fraction}${exponent}`;
  const problem = numberProblem(spelling);
  return problem ? `is past the limits: ${problem}` : new Decimal(spelling);
}

export function readBoolean(text: string): boolean | undefined {
  const parts = boolean.exec(text);
  return parts ? parts[1] !== undefined : undefined;
}

/** xs:decimal has no exponent. */
export function writeNumber(value: Decimal): string {
  const spelling = value.toString();
  return /e/i.test(spelling) ? value.round(Math.max(value.scale, 0), 'Down').toString() : spelling;
}
