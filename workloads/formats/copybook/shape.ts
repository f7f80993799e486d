// What is known of an event from its copybook.
import { anyShape, type Shape, type StoredNumber } from '../../../lib/values/shape.ts';
import { capacityOf } from './fields/binary.ts';
import type { Item } from './layout.ts';
import { membersFrom, membersOf, type Member } from './members.ts';
import { isNumber, type NumberStorage } from './storage.ts';

interface Shaping {
  asText: ReadonlySet<Item>;
  /** Tables that stand for their current element. */
  current?: ReadonlySet<Item>;
}

/** The shape of an event that may be any of these records. */
export const eventShape = (records: readonly Item[], shaping: Shaping): Shape =>
  either(records.map((record) => objectShape(membersFrom(record), shaping)));

function objectShape(members: readonly Member[], shaping: Shaping): Shape {
  const shapes = members.map(({ key, item, condition, tables }): [string, Shape] => {
    const lists = tables.filter((table) => !shaping.current?.has(table));
    const element: Shape = condition ? { type: 'bool' } : elementShape(item, shaping);
    return [key, lists.reduce<Shape>((items) => ({ type: 'list', items }), element)];
  });
  const hidden = new Set(members.flatMap(({ key, condition }) => (condition ? key : [])));
  return { type: 'object', fields: new Map(shapes), hidden };
}

function elementShape(item: Item, shaping: Shaping): Shape {
  const { storage } = item;
  if (!storage) return objectShape(membersOf(item), shaping);
  return isNumber(storage) && !shaping.asText.has(item)
    ? { type: 'number', stored: storedAs(storage) }
    : { type: 'string' };
}

const intDigits = { int32: 9, int64: 18 };

function storedAs(storage: NumberStorage): StoredNumber {
  if (storage.kind === 'float') return 'double';
  const { scale, signed, size, usage } = storage;
  // A binary field can hold more than its picture says. Only an unsigned one of 8 bytes can outgrow 64 bits.
  if (storage.kind === 'binary' && scale === 0 && size <= 8 && (size < 8 || signed || usage === 'COMP')) {
    return size + Number(!signed) <= 4 ? 'int32' : 'int64';
  }
  const digits = usage === 'COMP-5' ? capacityOf(size, signed) : storage.digits;
  const precision = Math.max(digits, digits - scale, scale);
  if (scale > 0 || precision > intDigits.int64) return { precision, scale: Math.max(scale, 0) };
  return precision > intDigits.int32 ? 'int64' : 'int32';
}

/** A type that holds the numbers of both, if there is one. */
function wider(a: StoredNumber | undefined, b: StoredNumber | undefined): StoredNumber | undefined {
  if (a === b) return a;
  if (!a || !b || a === 'double' || b === 'double') return undefined;
  if (typeof a === 'string' && typeof b === 'string') return 'int64';
  const both = [a, b].map((one) => (typeof one === 'string' ? { precision: intDigits[one] + 1, scale: 0 } : one));
  const scale = Math.max(...both.map((one) => one.scale));
  return { precision: scale + Math.max(...both.map((one) => one.precision - one.scale)), scale };
}

function either(shapes: readonly Shape[]): Shape {
  const [first] = shapes;
  if (!first || shapes.some(({ type }) => type !== first.type)) return anyShape;
  if (shapes.length === 1) return first;
  const all = <S extends Shape>(_like: S): readonly S[] => shapes as readonly S[];
  if (first.type === 'number')
    return {
      type: 'number',
      stored: all(first)
        .map(({ stored }) => stored)
        .reduce(wider),
    };
  if (first.type === 'list') return { type: 'list', items: either(all(first).map(({ items }) => items)) };
  if (first.type !== 'object') return first;
  const byName = new Map<string, Shape[]>();
  const [hidden, shown] = [new Set<string>(), new Set<string>()];
  for (const object of all(first)) {
    for (const [name, field] of object.fields) {
      if (!byName.get(name)?.push(field)) byName.set(name, [field]);
      (object.hidden?.has(name) ? hidden : shown).add(name);
    }
  }
  for (const name of shown) hidden.delete(name);
  return { type: 'object', fields: new Map([...byName].map(([name, fields]) => [name, either(fields)])), hidden };
}
