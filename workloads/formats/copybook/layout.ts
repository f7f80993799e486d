// Arranges a copybook's entries as records, and gives each item its place.
import { maxCountedTables, maxLayoutBytes, maxNesting } from './limits.ts';
import { boundaryOf, storageOf, type Inherited, type Storage } from './storage.ts';
import { filler, type Entry, type Reference } from './syntax/entries.ts';
import type { Range } from './syntax/literals.ts';
import { Mistake } from './syntax/mistake.ts';

/**
 * Offsets are those of the first element of each table, with every table at its maximum. In a record, an item lies at
 * its offset plus the shift of its anchor. There is an anchor at the record's start, at the start of a table's current
 * element, and at the end of each table whose length varies.
 */
export interface Anchor {
  index: number;
  /** The anchor that was in force before. Its shift is known wherever this one's is. */
  previous?: Anchor;
}

export interface Table {
  min: number;
  max: number;
  counter?: Item;
  /** Whether only the counted elements take room. */
  slides: boolean;
  /** In force before the table, and at the end of an element. */
  start: Anchor;
  elementEnd: Anchor;
}

/** An item, followed by those that redefine it. */
export interface Area {
  views: [Item, ...Item[]];
  /** That of its longest view. */
  size: number;
}

export interface Condition {
  key: string;
  ranges: readonly Range[];
}

export interface Item {
  entry: Entry;
  parent: Item | undefined;
  /** Its name in the event. Without one, its fields and conditions belong to the nearest group that has one. */
  key: string | undefined;
  conditions: Condition[];
  /** An item has either this or areas. */
  storage?: Storage;
  areas: Area[];
  table?: Table;
  offset: number;
  /** Of one element, if it is a table. */
  size: number;
  anchor: Anchor;
  /** In force after the item. */
  end: Anchor;
}

export interface Layout {
  /** One for each 01 level. They have no key, and are never tables. */
  records: [Item, ...Item[]];
  anchorCount: number;
}

const recordStart: Anchor = { index: 0 };

export const childrenOf = ({ areas }: Item): Item[] => areas.flatMap(({ views }) => views);
export const itemsIn = (item: Item): Item[] => [item, ...childrenOf(item).flatMap(itemsIn)];
export const extentOf = ({ size, table }: Item): number => size * (table?.max ?? 1);

/** From the record down to the item itself. */
export const lineOf = (item: Item): Item[] => (item.parent ? [...lineOf(item.parent), item] : [item]);

/** Whether the item's place is known when a record has been read as far as this anchor. */
export function isPlacedAt(item: Item, anchor: Anchor | undefined): boolean {
  let known = anchor;
  while (known && known !== item.anchor) known = known.previous;
  return known !== undefined;
}

/** Whether the last name is the item's, and the others are those of groups around it. */
export function answersTo(item: Item, names: readonly string[]): boolean {
  const has = ({ entry, key }: Item, name: string | undefined): boolean =>
    entry.name === name || (!!key && key === name);
  if (!has(item, names.at(-1))) return false;
  let left = names.length - 1;
  for (let group = item.parent; group && left > 0; group = group.parent) if (has(group, names[left - 1])) left--;
  return left === 0;
}

function itemOf(entry: Entry, parent: Item | undefined): Item {
  return {
    entry,
    parent,
    key: undefined,
    conditions: [],
    areas: [],
    offset: 0,
    size: 0,
    anchor: recordStart,
    end: recordStart,
  };
}

function adopt(parent: Item, entry: Entry): Item {
  const item = itemOf(entry, parent);
  const { redefines, name } = entry;
  // The first entry of a copybook may redefine something in the program that copies it.
  if (!redefines || (!parent.parent && parent.areas.length === 0 && parent.entry.at === entry.at)) {
    parent.areas.push({ views: [item], size: 0 });
    return item;
  }
  const target = redefines.names.at(-1);
  const area = parent.areas.findLast(({ views }) => views.some((view) => view.entry.name === target));
  if (!area)
    throw new Mistake(redefines.at, `${name} redefines ${target ?? ''}, which is no earlier item of its group`);
  area.views.push(item);
  return item;
}

function recordsOf(entries: readonly Entry[]): Item[] {
  const records: Item[] = [];
  let open: Item[] = [];
  for (const entry of entries) {
    const { at, level, name, picture, occurs, redefines } = entry;
    if (level === 1 || open.length === 0) {
      // The event is an object, so a record that is one field or one table gets a group around it.
      const isGroup = level === 1 && !picture && !occurs && !/^COMP-[12]$/.test(entry.usage ?? '');
      const root = level === 1 ? { name, redefines } : { name: filler };
      const record = itemOf(isGroup ? entry : { at, level: 0, conditions: [], ...root }, undefined);
      records.push(record);
      open = [record];
      if (isGroup) continue;
    }
    open = open.filter((item) => item.entry.level < level);
    const parent = open.at(-1) as Item;
    if (parent.entry.picture) throw new Mistake(at, `${name} lies within ${parent.entry.name}, which has a picture`);
    if (open.length > maxNesting) throw new Mistake(at, `groups nest more than ${maxNesting} deep`);
    open.push(adopt(parent, entry));
  }
  return records;
}

/** Names what is in one object of the event. The second of one name becomes NAME_2, or the next that is free. */
function giveKeys(group: Item): void {
  const within = (item: Item): Item[] => [
    item,
    ...(item.entry.name === filler ? childrenOf(item).flatMap(within) : []),
  ];
  const items = childrenOf(group).flatMap(within);
  const fields = items.filter(({ entry }) => entry.name !== filler);
  const subjects = group.parent ? items : [group, ...items];
  const taken = new Set(fields.map(({ entry }) => entry.name));
  for (const { entry } of subjects) for (const { name } of entry.conditions) taken.add(name);
  const counts = new Map<string, number>();
  const keyOf = (name: string): string => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    counts.set(name, count);
    return count > 1 ? `${name}_${count}` : name;
  };
  for (const item of fields) item.key = keyOf(item.entry.name);
  for (const item of subjects)
    item.conditions = item.entry.conditions.map(({ name, ranges }) => ({ key: keyOf(name), ranges }));
  for (const item of fields) giveKeys(item);
}

const roundUp = (offset: number, boundary: number): number => Math.ceil(offset / boundary) * boundary;

class Placement {
  anchorCount = 1;
  readonly #slides: boolean;
  /** The boundaries of the items that are synchronised. */
  readonly #boundaries = new Map<Item, number>();
  /** The elementary items of the current record, so far. */
  #placed: Item[] = [];
  #countedTables = 0;

  constructor(slides: boolean) {
    this.#slides = slides;
  }

  record(record: Item): void {
    this.#placed = [];
    this.#store(record, {});
    this.#place(record, 0, recordStart);
  }

  #store(item: Item, outer: Inherited): void {
    const { usage = outer.usage, sign = outer.sign, sync = outer.sync } = item.entry;
    for (const child of childrenOf(item)) this.#store(child, { usage, sign, sync });
    if (item.areas.length > 0) return;
    item.storage = storageOf(item.entry, outer);
    if (sync) this.#boundaries.set(item, boundaryOf(item.storage));
  }

  /** Slack follows the previous field, so it lies outside a group that starts with a synchronised item. */
  #firstBoundary(item: Item): number {
    const [first] = item.areas;
    return first ? this.#firstBoundary(first.views[0]) : (this.#boundaries.get(item) ?? 1);
  }

  #place(item: Item, offset: number, start: Anchor): void {
    const { occurs, dependingOn, name, at } = item.entry;
    if (dependingOn && !occurs) throw new Mistake(at, `${name} has DEPENDING ON without OCCURS`);
    if (occurs?.min && !dependingOn && occurs.min < occurs.max) throw new Mistake(at, `${name} needs DEPENDING ON`);
    const counter = dependingOn && this.#counter(item, dependingOn, start);
    item.offset = offset;
    item.end = item.anchor = occurs ? this.#anchorAfter(start) : start;
    item.size = item.storage?.size ?? 0;
    if (item.storage) this.#placed.push(item);
    for (const area of item.areas) {
      const from = roundUp(offset + item.size, this.#firstBoundary(area.views[0]));
      for (const view of area.views) {
        this.#place(view, from, item.end);
        area.size = Math.max(area.size, extentOf(view));
      }
      // An area with several views is always as long as the longest can be.
      if (area.views.length === 1) item.end = area.views[0].end;
      item.size = from + area.size - offset;
    }
    if (occurs) {
      const boundary = itemsIn(item).reduce((largest, one) => Math.max(largest, this.#boundaries.get(one) ?? 1), 1);
      item.size = roundUp(item.size, boundary);
      const slides = !!counter && this.#slides;
      item.table = {
        min: counter ? occurs.min : occurs.max,
        max: occurs.max,
        counter,
        slides,
        start,
        elementEnd: item.end,
      };
      item.end = slides || item.end !== item.anchor ? this.#anchorAfter(start) : start;
    }
    if (offset + extentOf(item) > maxLayoutBytes) {
      throw new Mistake(at, `${name} makes the record longer than ${maxLayoutBytes} bytes`);
    }
  }

  #anchorAfter(previous: Anchor): Anchor {
    return { index: this.anchorCount++, previous };
  }

  /** Of several fields with the name, the one in the table's nearest group is meant. */
  #counter(table: Item, { at, names }: Reference, start: Anchor): Item {
    const wrong = (why: string): Mistake =>
      new Mistake(at, `${table.entry.name} depends on ${names.at(-1) ?? ''}, ${why}`);
    if (++this.#countedTables > maxCountedTables)
      throw wrong(`and only ${maxCountedTables} tables may have DEPENDING ON`);
    const named = this.#placed.filter((item) => answersTo(item, names));
    const groups = new Set(lineOf(table));
    const closeness = named.map((item) => lineOf(item).findLastIndex((group) => groups.has(group)));
    const closest = Math.max(...closeness);
    const [counter, other] = named.filter((_, index) => closeness[index] === closest);
    if (!counter?.storage) throw wrong('which is no earlier field of its record');
    if (other) throw wrong('which is the name of several fields; qualify it with OF');
    if (!('scale' in counter.storage) || counter.storage.scale !== 0) throw wrong('which is not a whole number');
    if (!isPlacedAt(counter, start)) throw wrong('which lies in another table, or after one that a REDEFINES hides');
    return counter;
  }
}

/** Throws `Mistake`. `slides` says whether a table with DEPENDING ON takes room only for its counted elements. */
export function layoutOf(entries: readonly Entry[], slides: boolean): Layout {
  const records = recordsOf(entries) as Layout['records'];
  const placement = new Placement(slides);
  for (const record of records) {
    giveKeys(record);
    placement.record(record);
  }
  return { records, anchorCount: placement.anchorCount };
}
