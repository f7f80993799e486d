// Level 88 names. Expressions can read them, and outputs do not have them.
import { Decimal } from '../../../lib/values/decimal.ts';
import type { Value } from '../../../lib/values/value.ts';
import type { Charset } from './charset.ts';
import { offsetOf, untrimmed, type Cursor } from './cursor.ts';
import { codecOf } from './fields/codecs.ts';
import type { Item } from './layout.ts';
import { isCharacters, isNumber } from './storage.ts';
import type { Literal } from './syntax/literals.ts';

/** Gives the value of a level 88, or undefined if the name is not one of its own. */
export type Conditions = (name: string) => Value | undefined;

/** An object whose conditions are found by name, but are not among its entries. Each is worked out when it is read. */
export class Group extends Map<string, Value> {
  readonly #conditions: Conditions[] = [];

  /** A later one hides an earlier one of the same name. */
  addConditions(conditions: Conditions): void {
    this.#conditions.push(conditions);
  }

  override get(name: string): Value | undefined {
    let value = super.get(name);
    for (let index = this.#conditions.length; value === undefined && index-- > 0;)
      value = this.#conditions[index]?.(name);
    return value;
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}

/** The literal as a record would hold it, with one character for each byte. It is undefined if no record can. */
export function storedLiteral({ type, text }: Literal, charset: Charset, national: boolean): string | undefined {
  const { converted } = charset;
  if (type === 'bytes') return converted ? text.replace(/./gs, (byte) => converted.charAt(byte.charCodeAt(0))) : text;
  if (national) return Buffer.from(text, 'utf16le').swap16().toString('latin1');
  return converted ? text : charset.encode(text)?.toString('latin1');
}

/** Compares as COBOL does: byte by byte in the record's code page, with spaces after the shorter side. */
function compareStored(stored: string, literal: Literal, charset: Charset, national: boolean): number {
  const text = storedLiteral(literal, charset, national);
  if (text === undefined) return NaN;
  const padding = national ? '\0 ' : String.fromCharCode(charset.space);
  const other = text.padEnd(stored.length, literal.all ? text : padding);
  const own = stored.padEnd(other.length, padding);
  return own === other ? 0 : own < other ? -1 : 1;
}

/** Returns a function that keeps what the item's conditions need of the record. Bytes that are no number match none. */
export function conditionReader(item: Item, allowTrimmed: boolean): (cursor: Cursor) => Conditions {
  const { storage, size } = item;
  const byKey = new Map(item.conditions.map(({ key, ranges }) => [key, ranges]));
  const numeric = isNumber(storage) ? codecOf(storage) : undefined;
  const national = storage?.usage === 'NATIONAL';
  const trimmable = allowTrimmed && (!storage || isCharacters(storage) || national);

  function storedAt(cursor: Cursor): string | undefined {
    const at = offsetOf(item, cursor);
    if (at + size <= cursor.bytes.length)
      return cursor.text?.slice(at, at + size) ?? cursor.bytes.toString('latin1', at, at + size);
    const whole = trimmable ? untrimmed(cursor, at, item) : undefined;
    return whole?.text ?? whole?.bytes.toString('latin1');
  }

  return (cursor) => {
    const { coding } = cursor;
    const stored = storedAt(cursor);
    return (name) => {
      const ranges = byKey.get(name);
      if (!ranges || stored === undefined) return ranges && false;
      const number = numeric?.read({ bytes: Buffer.from(stored, 'latin1'), coding, text: undefined }, 0);
      const compare = (literal: Literal): number => {
        if (!numeric || !literal.number) return compareStored(stored, literal, coding.charset, national);
        return number instanceof Decimal ? number.compare(literal.number) : NaN;
      };
      return ranges.some(([from, to]) => (from === to ? compare(from) === 0 : compare(from) >= 0 && compare(to) <= 0));
    };
  };
}
