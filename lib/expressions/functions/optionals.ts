// CEL's optionals. Those whose arguments may not run, such as `orValue`, are macros.
import { Decimal } from '../../values/decimal.ts';
import { spend } from '../runtime/cost.ts';
import { isEntries, isItems, kindName, Optional, Problem, type Datum, type Items } from '../runtime/datum.ts';
import { Duration } from '../runtime/time.ts';
import { anyType, contentOf, itemsOf, listOf, optionalOf, type Type } from '../runtime/types.ts';
import { dyn, func, list, method, optional, type Overload } from './overload.ts';

function isZero(datum: Datum): boolean {
  if (datum instanceof Decimal) return datum.isZero;
  if (datum instanceof Duration) return datum.nanos === 0n;
  if (isItems(datum) || datum instanceof Uint8Array) return datum.length === 0;
  return isEntries(datum) ? datum.size === 0 : !datum;
}

function unwrap(items: Items): Items | Problem {
  spend(items.length);
  const values: Datum[] = [];
  for (const item of items) {
    if (!(item instanceof Optional)) return new Problem(`the list must hold optionals, and has ${kindName(item)}`);
    if (item.value !== undefined) values.push(item.value);
  }
  return values;
}

const empty = new Problem('the optional is empty');
const optionalItem = (type: Type): Type => optionalOf(itemsOf(type));
const unwrapped = (type: Type): Type => listOf(contentOf(itemsOf(type)));

export const optionalFunctions: Overload[] = [
  func(
    'optional.none',
    [],
    () => optionalOf(anyType),
    () => Optional.none,
  ),
  func('optional.of', [dyn], optionalOf, (value) => new Optional(value)),
  func('optional.ofNonZeroValue', [dyn], optionalOf, (value) => (isZero(value) ? Optional.none : new Optional(value))),
  func('optional.unwrap', [list], unwrapped, unwrap),
  method('unwrapOpt', [list], unwrapped, unwrap),
  method('hasValue', [optional], 'bool', ({ value }) => value !== undefined),
  method('value', [optional], contentOf, ({ value }) => (value === undefined ? empty : value)),
  method('first', [list], optionalItem, (items) => new Optional(items.at(0))),
  method('last', [list], optionalItem, (items) => new Optional(items.at(-1))),
];
