// `format`, from CEL's strings extension: "%s owes %.2f".format([name, amount]).
import { Decimal, maxDigits } from '../../values/decimal.ts';
import { asKey, order } from '../runtime/comparison.ts';
import { spend, spendOnText } from '../runtime/cost.ts';
import { asDecimal, isEntries, isItems, kindName, Optional, Problem } from '../runtime/datum.ts';
import type { Datum, Items } from '../runtime/datum.ts';
import { fromUtf8, utf8 } from './conversions.ts';
import { list, method, parsed, type Overload } from './overload.ts';

/** Returns undefined for a kind of value that the clause does not take. */
type Writer = (datum: Datum, places: number) => string | Problem | undefined;

interface Clause {
  verb: string;
  places: number;
  write: Writer;
}

function joined(parts: Iterable<string | Problem>, separator: string): string | Problem {
  const texts: string[] = [];
  for (const part of parts) {
    if (part instanceof Problem) return part;
    spendOnText(8 + part.length);
    texts.push(part);
  }
  return texts.join(separator);
}

function asText(datum: Datum): string | Problem {
  spend(8);
  if (datum instanceof Optional) return new Problem('format() cannot write an optional; use orValue()');
  if (datum instanceof Uint8Array) {
    spendOnText(datum.length);
    return fromUtf8(datum);
  }
  if (isItems(datum)) return joined(['[', joined(datum.map(asText), ', '), ']'], '');
  if (!isEntries(datum)) return String(datum);
  const sorted = [...datum].sort(([a], [b]) => order(String(a), String(b)) ?? 0);
  const entries = sorted.map(([key, value]) => joined([String(key), asText(value)], ': '));
  return joined(['{', joined(entries, ', '), '}'], '');
}

function inBase(datum: Datum, base: number): string | undefined {
  const value = asKey(datum);
  return typeof value === 'bigint' ? value.toString(base) : undefined;
}

function inHex(datum: Datum): string | Problem | undefined {
  const value = typeof datum === 'string' ? utf8(datum) : datum;
  if (value instanceof Problem) return value;
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : inBase(value, 16);
}

function scientific(value: Decimal, places: number): string {
  const exponentOf = ({ unscaled, scale, isZero }: Decimal): number =>
    isZero ? 0 : unscaled.toString().replace('-', '').length - 1 - scale;
  // Rounding may carry, as from 9.99 to 10.0, so the exponent is taken afterwards.
  const mantissa = (exponent: number): Decimal =>
    Decimal.fromUnscaled(value.unscaled, value.scale + exponent).round(places, 'HalfEven');
  const exponent = exponentOf(value) + exponentOf(mantissa(exponentOf(value)));
  return `${mantissa(exponent).toString()}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

const ofNumber =
  (write: (value: Decimal, places: number) => string, cost: number): Writer =>
  (datum, places) => {
    const value = asDecimal(datum);
    if (value) spend(cost * (20 + value.width + places));
    return value && write(value, places);
  };

const writers: Record<string, Writer> = {
  s: asText,
  d: (datum) => inBase(datum, 10),
  b: (datum) => (typeof datum === 'boolean' ? String(Number(datum)) : inBase(datum, 2)),
  o: (datum) => inBase(datum, 8),
  x: inHex,
  X(datum) {
    const hex = inHex(datum);
    return typeof hex === 'string' ? hex.toUpperCase() : hex;
  },
  f: ofNumber((value, places) => value.round(places, 'HalfEven').toString(), 1),
  e: ofNumber(scientific, 10),
};

function parseTemplate(template: string): (string | Clause)[] | Problem {
  spend(2 * template.length);
  const parts: (string | Clause)[] = [];
  for (const [whole, places = '6', verb] of template.matchAll(/[^%]+|%(?:\.(\d+))?(.?)/gs)) {
    const write = verb && writers[verb];
    if (write && Number(places) <= maxDigits) parts.push({ verb, places: Number(places), write });
    else if (verb === undefined || whole === '%%') parts.push(verb ?? whole);
    else return new Problem('a clause of format() must be %s, %d, %f, %e, %x, %X, %o, %b or %%, or such as %.2f');
  }
  return parts;
}

function* written(template: readonly (string | Clause)[], values: Items): Iterable<string | Problem> {
  let next = 0;
  for (const part of template) {
    if (typeof part === 'string') {
      yield part;
      continue;
    }
    const value = values[next++];
    if (value === undefined) yield new Problem('format() has more clauses than values');
    else yield part.write(value, part.places) ?? new Problem(`%${part.verb} cannot write this ${kindName(value)}`);
  }
}

export const formatFunctions: Overload[] = [
  method('format', [parsed(parseTemplate), list], 'string', (template, values) =>
    joined(written(template, values), ''),
  ),
];
