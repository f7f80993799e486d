// What a record or a group holds, as the event shows it.
import type { Shape } from '../../../lib/values/shape.ts';
import type { Condition, Item } from './layout.ts';

export interface Member {
  key: string;
  item: Item;
  /** Set if the member is a level 88 of the item, and not the item itself. */
  condition?: Condition;
  /** The tables that make it a list: FILLER tables around it, and last the item itself. */
  tables: readonly Item[];
  /** Whether it is present only in one view of an area. */
  optional: boolean;
}

/** What an item adds to the object that it is in. */
export function membersFrom(item: Item, outer: readonly Item[] = [], optional = false): Member[] {
  const { key, conditions, table } = item;
  const tables = table ? [...outer, item] : outer;
  return [
    ...(key === undefined ? membersOf(item, tables, optional) : [{ key, item, tables, optional }]),
    ...conditions.map((condition) => ({ key: condition.key, item, condition, tables, optional })),
  ];
}

/** What is in a group's own object. */
export function membersOf({ areas }: Item, tables: readonly Item[] = [], optional = false): Member[] {
  return areas.flatMap(({ views }) => views.flatMap((view) => membersFrom(view, tables, optional || views.length > 1)));
}

export interface Shaping {
  asText: ReadonlySet<Item>;
  /** Tables that stand for their current element. */
  current?: ReadonlySet<Item>;
}

export function shapeOf(members: readonly Member[], shaping: Shaping): Shape {
  const shapes = members.map(({ key, item, condition, tables }): [string, Shape] => {
    const lists = tables.filter((table) => !shaping.current?.has(table));
    const element: Shape = condition ? { type: 'bool' } : elementShape(item, shaping);
    return [key, lists.reduce<Shape>((items) => ({ type: 'list', items }), element)];
  });
  return { type: 'object', fields: new Map(shapes) };
}

function elementShape(item: Item, shaping: Shaping): Shape {
  if (!item.storage) return shapeOf(membersOf(item), shaping);
  const { kind } = item.storage;
  return { type: kind === 'text' || kind === 'opaque' || shaping.asText.has(item) ? 'string' : 'number' };
}

/** The shape of a value that has one of these. */
export function eitherShape(shapes: readonly Shape[]): Shape {
  const [first] = shapes;
  if (!first || shapes.some(({ type }) => type !== first.type)) return { type: 'any' };
  if (shapes.length === 1) return first;
  if (first.type === 'list') {
    return { type: 'list', items: eitherShape(shapes.flatMap((shape) => (shape.type === 'list' ? shape.items : []))) };
  }
  if (first.type !== 'object') return first;
  const byName = new Map<string, Shape[]>();
  for (const [name, field] of shapes.flatMap((shape) => (shape.type === 'object' ? [...shape.fields] : []))) {
    if (!byName.get(name)?.push(field)) byName.set(name, [field]);
  }
  return { type: 'object', fields: new Map([...byName].map(([name, fields]) => [name, eitherShape(fields)])) };
}

/** The member that a path of the event leads to, after those on the way. It is shorter if a name is unknown. */
export function membersAlong(record: Item, path: readonly string[]): Member[] {
  const found: Member[] = [];
  let members = membersFrom(record);
  for (const name of path) {
    const member = members.find(({ key }) => key === name);
    if (!member) break;
    found.push(member);
    members = member.condition ? [] : membersOf(member.item);
  }
  return found;
}
