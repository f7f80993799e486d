// What a record or a group holds, as the event shows it.
import type { Condition, Item } from './layout.ts';

export interface Member {
  key: string;
  item: Item;
  /** Set if the member is a level 88 of the item, and not the item itself. */
  condition?: Condition;
  /** The tables that make it a list: FILLER tables around it, and last the item itself. */
  tables: readonly Item[];
}

/** What an item adds to the object that it is in. */
export function membersFrom(item: Item, outer: readonly Item[] = []): Member[] {
  const { key, conditions, table } = item;
  const tables = table ? [...outer, item] : outer;
  return [
    ...(key === undefined ? membersOf(item, tables) : [{ key, item, tables }]),
    ...conditions.map((condition) => ({ key: condition.key, item, condition, tables })),
  ];
}

/** What is in a group's own object. */
export function membersOf({ areas }: Item, tables: readonly Item[] = []): Member[] {
  return areas.flatMap(({ views }) => views.flatMap((view) => membersFrom(view, tables)));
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
