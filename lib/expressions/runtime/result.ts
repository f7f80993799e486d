// Turns what an expression computed into a `Value`.
import { Decimal } from '../../values/decimal.ts';
import type { Value } from '../../values/value.ts';
import { mapCost, spend, spendOnText } from './cost.ts';
import { isEntries, isItems, Optional, Problem, type Datum, type Entries } from './datum.ts';

/**
 * An empty optional gives undefined, and is left out of a list or map. Each part is paid for as often as it appears,
 * because a result can hold one large value many times, and an output would write them all.
 */
export function toValue(datum: Datum): Value | undefined | Problem {
  if (datum === null || typeof datum === 'boolean') return datum;
  if (typeof datum === 'string' || datum instanceof Decimal) {
    spendOnText(datum.toString().length);
    return datum;
  }
  if (typeof datum === 'bigint') return new Decimal(datum.toString());
  if (datum instanceof Optional) return datum.value === undefined ? undefined : toValue(datum.value);
  if (isEntries(datum)) return toFields(datum);
  if (isItems(datum)) {
    spend(datum.length);
    const list: Value[] = [];
    for (const item of datum) {
      const value = toValue(item);
      if (value instanceof Problem) return value;
      if (value !== undefined) list.push(value);
    }
    return list;
  }
  if (datum instanceof Uint8Array) return toValue(Buffer.from(datum).toString('base64'));
  spend(20);
  return datum.toString();
}

function toFields(entries: Entries): Value | Problem {
  spend(mapCost + 2 * entries.size);
  const fields = new Map<string, Value>();
  for (const [key, entry] of entries) {
    const name = key.toString();
    spendOnText(name.length);
    const value = toValue(entry);
    if (value instanceof Problem) return value;
    if (fields.has(name)) return new Problem('two keys of a map are the same when written as text');
    if (value !== undefined) fields.set(name, value);
  }
  return fields;
}
