// CEL's functions for lists and maps, and its lists extension.
import { equalPart, order } from '../runtime/comparison.ts';
import { spend, spendOnText } from '../runtime/cost.ts';
import { asDecimal, isItems, kindName, Problem, type Datum, type Items } from '../runtime/datum.ts';
import { anyType, commonType, listOf, type Type } from '../runtime/types.ts';
import { func, list, map, method, whole, type Overload } from './overload.ts';

/** The sort is stable. */
export function sortedBy(keyed: { key: Datum; item: Datum }[]): Items | Problem {
  const first = keyed[0]?.key ?? null;
  spend(keyed.length * Math.log2(keyed.length + 2));
  const stranger = keyed.find(({ key }) => order(key, first) === undefined);
  if (stranger) return new Problem(`${kindName(stranger.key)} cannot be sorted with ${kindName(first)}`);
  return keyed.sort((a, b) => order(a.key, b.key) ?? 0).map(({ item }) => item);
}

function distinct(items: Items): Items {
  spend(4 * items.length);
  // Equal items share a bucket, so strings and numbers need almost no search.
  const buckets = new Map<unknown, Datum[]>();
  return items.filter((item) => {
    if (typeof item === 'string') spendOnText(item.length);
    const name = typeof item === 'string' ? item : asDecimal(item)?.toNumber();
    const bucket = buckets.get(name);
    if (bucket?.some((other) => equalPart(item, other))) return false;
    if (bucket) bucket.push(item);
    else buckets.set(name, [item]);
    return true;
  });
}

function flatten(items: Items, depth = 1, into: Datum[] = []): Items | Problem {
  if (depth < 0) return new Problem('the depth must not be negative');
  spend(items.length);
  for (const item of items) {
    if (depth > 0 && isItems(item)) flatten(item, depth - 1, into);
    else into.push(item);
  }
  return into;
}

function slice(items: Items, start: number, end: number): Items | Problem {
  if (start < 0 || start > end || end > items.length) return new Problem('the range is not within the list');
  spend(end - start);
  return items.slice(start, end);
}

function range(count: number): Items | Problem {
  if (count < 0) return new Problem('the count must not be negative');
  spend(2 * count);
  return Array.from({ length: count }, (_, i) => BigInt(i));
}

function paidFor(items: Items): Items {
  spend(items.length);
  return items;
}

const sameList = (type: Type): Type => (type.type === 'list' ? type : listOf(anyType));

export const listFunctions: Overload[] = [
  ...[func, method].flatMap((declare) => [
    declare('size', [list], 'int', (items) => BigInt(items.length)),
    declare('size', [map], 'int', (entries) => BigInt(entries.size)),
  ]),
  func(
    '+',
    [list, list],
    (...types) => commonType(types.map(sameList)),
    (a, b) => paidFor(a).concat(paidFor(b)),
  ),
  method('distinct', [list], sameList, distinct),
  method('flatten', [list], () => listOf(anyType), flatten),
  method('flatten', [list, whole], () => listOf(anyType), flatten),
  method('reverse', [list], sameList, (items) => paidFor(items).toReversed()),
  method('slice', [list, whole, whole], sameList, slice),
  method('sort', [list], sameList, (items) => sortedBy(paidFor(items).map((item) => ({ key: item, item })))),
  func('lists.range', [whole], () => listOf({ type: 'int' }), range),
];
