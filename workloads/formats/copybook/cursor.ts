// The state of reading one record, and the reading of one field in it.
import type { Reason } from '../../../lib/state/dead-letters.ts';
import type { Value } from '../../../lib/values/value.ts';
import type { Refusal } from '../refusal.ts';
import type { Source } from './coding.ts';
import type { Copybook } from './copybook.ts';
import { Misfit } from './fields/codec.ts';
import { codecOf } from './fields/codecs.ts';
import { nationalSpace } from './fields/text.ts';
import { lineOf, type Item } from './layout.ts';
import { isCharacters, type Storage } from './storage.ts';
import { filler } from './syntax/entries.ts';

export interface Cursor extends Source {
  /** The shift of each anchor. */
  shifts: Int32Array;
  /** The index of the current element of each table, by the index of its anchor. */
  indexes: Int32Array;
  /** How many more values the record's tables may hold. */
  allowance: number;
}

export const offsetOf = ({ offset, anchor }: Item, { shifts }: Cursor): number =>
  offset + (shifts[anchor.index] as number);

/** An item's path in the event, such as `LINES[2].CODE`. `index` gives what stands after a table. */
export function pathOf(item: Item, index: (table: Item) => string = () => ''): string {
  let [path, pending] = ['', ''];
  for (const one of lineOf(item)) {
    // The index of a FILLER table goes to the name within it.
    if (one.table) pending += index(one);
    if (one.key === undefined && one !== item) continue;
    path += `${path && '.'}${one.key ?? (one.parent ? filler : one.entry.name)}${pending}`;
    pending = '';
  }
  return path;
}

/** Why a record cannot be read or written. */
export class Fault {
  readonly refusal: Refusal;
  /** Whether the record as a whole is at fault, whichever views it has. */
  readonly general: boolean;

  constructor(refusal: Refusal, general = false) {
    this.refusal = refusal;
    this.general = general;
  }

  /** `why` follows the item's name and offset in a sentence. A table that has not been entered is named without an index. */
  static at(item: Item, cursor: Cursor, why: string, options: FaultOptions = {}): Fault {
    const { reason = 'InvalidEvent', general, whole } = options;
    const name = pathOf(item, (table) =>
      whole && table === item ? '' : `[${cursor.indexes[table.anchor.index] ?? 0}]`,
    );
    const offset = offsetOf(whole && item.table ? { ...item, anchor: item.table.start } : item, cursor);
    const field = { name, offset, length: item.size };
    return new Fault({ outcome: 'dead', reason, message: `${name}, at offset ${offset}, ${why}`, field }, general);
  }
}

interface FaultOptions {
  reason?: Reason;
  general?: boolean;
  /** For a table, whether the fault is its own and not its current element's. */
  whole?: boolean;
}

export type Read = (cursor: Cursor) => Value | Fault;

/** The item's bytes alone, with the spaces that its sender has trimmed. */
export function untrimmed({ bytes, text, coding }: Source, at: number, { size, storage }: Item): Source {
  const own = Buffer.alloc(size, storage?.usage === 'NATIONAL' ? nationalSpace : coding.charset.space);
  if (at < bytes.length) bytes.copy(own, 0, at);
  return { bytes: own, coding, text: text?.slice(at, at + size).padEnd(size) };
}

export interface FieldOptions {
  /** If it is false, the field is only checked, and the result is null or a fault. */
  wanted: boolean;
  /** Overrides the setting. */
  asText?: boolean;
}

/** A FILLER only has to be there, unless it is wanted. */
export function fieldReader(
  item: Item,
  copybook: Copybook,
  { wanted, asText = copybook.asText.has(item) }: FieldOptions,
): Read {
  const { offset, size, anchor } = item;
  const storage = item.storage as Storage;
  const codec = codecOf(storage, asText);
  const ignored = !wanted && item.key === undefined;
  const take = ignored ? () => null : wanted ? codec.read : codec.check;
  const survivesConversion = ignored || isCharacters(storage);
  // Spaces are a number in binary, so a cut there could not be told from a trimmed record.
  const trimmable = ignored || (storage.kind !== 'binary' && storage.kind !== 'float');
  const { allowTrimmed = false } = copybook.settings;
  const hint =
    trimmable && isCharacters(storage) ? `; if senders trim trailing spaces, set ${copybook.field}.allowTrimmed` : '';

  return (cursor) => {
    const at = offset + (cursor.shifts[anchor.index] as number);
    const { bytes, coding } = cursor;
    if (coding.conversion && !survivesConversion) return Fault.at(item, cursor, coding.conversion, { general: true });
    let result: unknown;
    if (at + size <= bytes.length) result = take(cursor, at);
    else if (allowTrimmed && trimmable) result = ignored ? null : take(untrimmed(cursor, at, item), 0);
    else return Fault.at(item, cursor, `needs ${at + size} bytes, and the record has ${bytes.length}${hint}`);
    if (result instanceof Misfit) return Fault.at(item, cursor, result.why);
    return wanted ? (result as Value) : null;
  };
}
