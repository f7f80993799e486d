// Conversions between types. None of them rounds a number or replaces a character.
import { isUtf8 } from 'node:buffer';
import { Decimal, numberProblem } from '../../values/decimal.ts';
import { asKey } from '../runtime/comparison.ts';
import { spend } from '../runtime/cost.ts';
import { kindOf, Problem, TypeName } from '../runtime/datum.ts';
import { checkedInt } from './numbers.ts';
import { bool, bytes, decimal, duration, dyn, func, parsed, string, timestamp, type Overload } from './overload.ts';

/** Allows a plus sign, leading zeros and a bare point, which numbers in text often have and JSON's cannot. */
function readDecimal(text: string): Decimal | Problem {
  spend(4);
  const [, sign, whole = '', fraction = '', exponent = ''] =
    /^([+-]?)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/.exec(text) ?? [];
  if (whole + fraction === '') return new Problem('the string is not a number, such as -12.50');
  const json = `${sign === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}${fraction && '.'}${fraction}${exponent}`;
  const problem = numberProblem(json);
  return problem ? new Problem(problem) : new Decimal(json);
}

function toInt(value: Decimal): bigint | Problem {
  const int = asKey(value);
  return typeof int === 'bigint' ? checkedInt(int) : new Problem('int() would lose a fraction; use round() first');
}

function readBool(text: string): boolean | Problem {
  if (['true', 'True', 'TRUE', 't', 'T', '1'].includes(text)) return true;
  if (['false', 'False', 'FALSE', 'f', 'F', '0'].includes(text)) return false;
  return new Problem('the string is neither true nor false');
}

/** Node.js would write U+FFFD for half of a surrogate pair, so two different strings would have the same bytes. */
export const utf8 = (text: string): Uint8Array | Problem =>
  /\p{Surrogate}/u.test(text) ? new Problem('the string has half of a surrogate pair') : Buffer.from(text);

export const fromUtf8 = (value: Uint8Array): string | Problem =>
  isUtf8(value) ? Buffer.from(value).toString() : new Problem('the bytes are not UTF-8');

function readBase64(text: string): Uint8Array | Problem {
  const decoded = Buffer.from(text, 'base64');
  const padded = text.padEnd(Math.ceil(text.length / 4) * 4, '=');
  return decoded.toString('base64') === padded ? decoded : new Problem('the string is not base64');
}

function toText(value: { toString(): string }, cost = 0): string {
  const text = value.toString();
  spend(cost + text.length / 8);
  return text;
}

const numberText = parsed(readDecimal);

export const conversions: Overload[] = [
  ...['decimal', 'double'].flatMap((name) => [
    func(name, [decimal], 'number', (value) => value),
    func(name, [numberText], 'number', (value) => value),
  ]),
  func('int', [decimal], 'int', toInt),
  func('int', [numberText], 'int', toInt),
  func('int', [timestamp], 'int', ({ seconds }) => BigInt(seconds)),
  func('string', [string], 'string', (text) => text),
  func('string', [decimal], 'string', toText),
  func('string', [bool], 'string', toText),
  func('string', [timestamp], 'string', (value) => toText(value, 20)),
  func('string', [duration], 'string', (value) => toText(value, 10)),
  func('string', [bytes], 'string', fromUtf8),
  func('bool', [bool], 'bool', (value) => value),
  func('bool', [parsed(readBool)], 'bool', (value) => value),
  func('bytes', [bytes], 'bytes', (value) => value),
  func('bytes', [string], 'bytes', utf8),
  func('base64.encode', [bytes], 'string', (value) => Buffer.from(value).toString('base64')),
  func('base64.decode', [string], 'bytes', readBase64),
  func('dyn', [dyn], 'any', (value) => value),
  func('type', [dyn], 'type', (value) => new TypeName(kindOf(value))),
];
