// Describes a layout for people and for the commands.
import type { FormatSettings } from '../format.ts';
import { readCopybook, type Copybook } from './copybook.ts';
import { pathOf } from './cursor.ts';
import { extentOf, lineOf, type Item } from './layout.ts';
import type { Usage } from './syntax/entries.ts';
import { choicesAmong } from './views.ts';

export interface ListedField {
  level: number;
  /** As in the event, or FILLER. */
  name: string;
  /** Its path in the event, such as `LINES[].CODE`. For an 01 level, which is the event, it is the name. */
  path: string;
  /** The number of groups around it, for indenting. */
  depth: number;
  /** From 0. It is that of the first element of any table around it, with each earlier table at its maximum. */
  offset: number;
  /** Whether it moves up when an earlier table has fewer elements than its maximum. */
  slides: boolean;
  /** In bytes. For a table, it is that of one element. */
  length: number;
  type: 'group' | 'text' | 'number';
  /** A group has neither of these, and a float or a pointer has no picture. */
  picture?: string;
  usage?: Usage;
  occurs?: { min: number; max: number; dependingOn?: string };
  redefines?: string;
  /** Its level 88 names. */
  conditions: string[];
}

export interface Listing {
  /** Every record, group and field, in the order of their places. */
  fields: ListedField[];
  /** Set if every record has this length. */
  fixedLength: number | undefined;
  maxLength: number;
}

/** How long a record may be. 01 levels that are tied by REDEFINES share the length of the longest. */
export function reachOf(record: Item, { records }: Copybook): number {
  const index = records.indexOf(record);
  const first = records.findLastIndex(({ entry }, at) => at === 0 || (at <= index && !entry.redefines));
  const next = records.findIndex(({ entry }, at) => at > index && !entry.redefines);
  return records.slice(first, next < 0 ? undefined : next).reduce((longest, { size }) => Math.max(longest, size), 0);
}

/** It considers only the 01 levels that `when` can choose. */
export function fixedLengthOf(copybook: Copybook): number | undefined {
  const choices = choicesAmong(copybook.records, copybook);
  const [length, other] = new Set(choices.map((record) => reachOf(record, copybook)));
  return other === undefined && choices.every(({ anchor, end }) => anchor === end) ? length : undefined;
}

export const maxLengthOf = ({ records }: Copybook): number =>
  records.reduce((longest, record) => Math.max(longest, extentOf(record)), 0);

function listed(item: Item, { asText }: Copybook): ListedField {
  const { entry, key, storage, table, offset, size, conditions } = item;
  const line = lineOf(item);
  const isText = storage?.kind === 'text' || storage?.kind === 'opaque' || asText.has(item);
  return {
    level: entry.level,
    name: key ?? entry.name,
    path: pathOf(item, (one) => (one === item ? '' : '[]')),
    depth: line.filter((one) => one.entry.level > 0).length - 1,
    offset,
    slides: line.some(({ table: own, anchor, parent }) => parent && (own?.start ?? anchor) !== parent.anchor),
    length: size,
    type: storage ? (isText ? 'text' : 'number') : 'group',
    picture: entry.picture?.text,
    usage: storage?.usage,
    occurs: table && { min: table.min, max: table.max, dependingOn: table.counter && pathOf(table.counter) },
    redefines: entry.redefines?.names.at(-1),
    conditions: conditions.map((condition) => condition.key),
  };
}

/** Throws `Misconfigured` for a wrong copybook or setting. */
export function listLayout(settings: FormatSettings): Listing {
  const copybook = readCopybook(settings);
  return {
    // Level 0 is a record that was supplied around the copybook's entries.
    fields: copybook.items.filter(({ entry }) => entry.level > 0).map((item) => listed(item, copybook)),
    fixedLength: fixedLengthOf(copybook),
    maxLength: maxLengthOf(copybook),
  };
}

/** Says which views of a record are never read for want of any `when`, or returns nothing if there are none. */
export function unchosenViews({ items, records, when, field }: Copybook): string | undefined {
  const choices = [records, ...items.flatMap(({ areas }) => areas.map(({ views }) => views))];
  const [views, ...others] = choices.filter((all) => all.length > 1 && !all.some((view) => when.has(view)));
  if (!views) return undefined;
  const [first, ...rest] = views.map(({ key, entry }) => key ?? entry.name);
  const more = others.length > 0 ? `, and likewise in ${others.length} more places` : '';
  return `every record is read as ${first ?? ''} and never as ${rest.join(' or ')}${more}; choose among them with ${field}.when`;
}
