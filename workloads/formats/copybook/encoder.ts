// Compiles a layout into closures that write a record.
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Fields, type Value } from '../../../lib/values/value.ts';
import { suggestion } from '../../../lib/values/nearest.ts';
import type { Encoder } from '../format.ts';
import { refuse } from '../refusal.ts';
import { codingHeaders, outputCoding, type Coding } from './coding.ts';
import { storedLiteral } from './conditions.ts';
import type { Copybook } from './copybook.ts';
import { Fault, offsetOf, pathOf, type Cursor } from './cursor.ts';
import { codecOf } from './fields/codecs.ts';
import { nationalSpace } from './fields/text.ts';
import type { Area, Item, Table } from './layout.ts';
import { maxRecordBytes, maxTableValues } from './limits.ts';
import { reachOf } from './listing.ts';
import { membersFrom, membersOf, type Member } from './members.ts';
import { isCharacters, isNumber, type Storage } from './storage.ts';
import { tableWalk } from './tables.ts';
import { viewTest } from './views.ts';

interface Writing extends Cursor {
  /** The number that has been written to each counter, by its offset. */
  counts: Map<number, number>;
}

/** Writes an item from the object that it is in. */
type Step = (cursor: Writing, from: Fields) => Fault | undefined;

const reason = 'InvalidOutput';
const noFields: Fields = new Map();
const zero = new Decimal('0');

const keysOf = (members: readonly Member[]): string[] =>
  members.flatMap(({ key, condition }) => (condition ? [] : key));

function unknownKey(object: Fields, keys: ReadonlySet<string>): string | undefined {
  for (const key of object.keys()) if (!keys.has(key)) return key;
  return undefined;
}

/** An output can copy an event's keys, which may be personal data. Only what reads as a field's name is shown. */
function notInCopybook(key: string, keys: ReadonlySet<string>): string {
  if (!/^[A-Za-z][\w-]{0,63}$/.test(key) || /\d{4}/.test(key)) return 'has a field that the copybook lacks';
  return `has the field ${key}, which the copybook lacks${suggestion(key, keys)}`;
}

/** Fills an item with a pattern, and puts `start` over its first bytes. */
const filling =
  (item: Item, pattern: number | Buffer, start?: Buffer) =>
  (cursor: Cursor): undefined => {
    const at = offsetOf(item, cursor);
    const bytes = cursor.bytes.subarray(at, at + item.size).fill(pattern);
    start?.copy(bytes);
  };

class Compiler {
  readonly #copybook: Copybook;
  readonly #coding: Coding;

  constructor(copybook: Copybook, coding: Coding) {
    this.#copybook = copybook;
    this.#coding = coding;
  }

  fields({ areas }: Item): Step {
    const steps = areas.map((area) => this.#area(area));
    return (cursor, from) => {
      for (const step of steps) {
        const fault = step(cursor, from);
        if (fault) return fault;
      }
      return undefined;
    };
  }

  /** The names in the value show which view it has. With none of them, it has the first. */
  #area({ views }: Area): Step {
    const choices = views.map((item) => ({
      item,
      keys: keysOf(membersFrom(item)),
      step: item.table ? this.#table(item, item.table) : this.#element(item),
    }));
    const first = choices[0] as (typeof choices)[number];
    if (choices.length === 1) return first.step;
    return (cursor, from) => {
      const given = choices.filter(({ keys }) => keys.some((key) => (from.get(key) ?? null) !== null));
      const [chosen = choices.find(({ keys }) => keys.some((key) => from.has(key))) ?? first, other] = given;
      if (!other) return chosen.step(cursor, from);
      const why = `shares its bytes with ${pathOf(chosen.item)}, so only one of them may have a value`;
      return Fault.at(other.item, cursor, why, { reason, whole: true });
    };
  }

  #element(item: Item): Step {
    const { key, storage } = item;
    if (storage) return this.#field(item, storage);
    const fields = this.fields(item);
    const initial = item.entry.value && this.#initial(item);
    const own = keysOf(membersOf(item));
    const step: Step = (cursor, from) =>
      initial && !own.some((name) => from.has(name))
        ? (fields(cursor, noFields) ?? initial(cursor))
        : fields(cursor, from);
    if (key === undefined) return step;
    const keys = new Set(own);
    return (cursor, from) => {
      const object = from.get(key) ?? noFields;
      if (!isFields(object)) return Fault.at(item, cursor, 'is a group, so it must be an object', { reason });
      const unknown = unknownKey(object, keys);
      return unknown === undefined
        ? step(cursor, object)
        : Fault.at(item, cursor, notInCopybook(unknown, keys), { reason });
    };
  }

  #field(item: Item, storage: Storage): Step {
    const { key } = item;
    const codec = codecOf(storage, this.#copybook.asText.has(item));
    const initial = this.#initial(item);
    return (cursor, from) => {
      const at = offsetOf(item, cursor);
      if (at + item.size > cursor.bytes.length) {
        return Fault.at(item, cursor, `makes the record longer than ${maxRecordBytes} bytes`, { reason: 'TooLarge' });
      }
      const value = key === undefined ? undefined : from.get(key);
      if (value === undefined) return initial(cursor);
      const misfit = codec.write(value, cursor.bytes, at, cursor.coding);
      return misfit && Fault.at(item, cursor, misfit.why, { reason });
    };
  }

  /** An item that the output leaves out has its VALUE, or else spaces or zero, as after INITIALIZE. */
  #initial(item: Item): (cursor: Cursor) => Fault | undefined {
    const { storage, size, entry } = item;
    const { charset } = this.#coding;
    const national = storage?.usage === 'NATIONAL';
    const padding = national ? nationalSpace : charset.space;
    const wrong = (why: string): Error => this.#copybook.mistake(entry.at, `the VALUE of ${entry.name} ${why}`);
    const literal = entry.value;
    if (literal && !(isNumber(storage) && literal.number)) {
      const stored = storedLiteral(literal, charset, national);
      if (stored === undefined) throw wrong(`has a character that CCSID ${charset.ccsid} lacks`);
      if (stored.length > size && !literal.all) throw wrong('is longer than its picture');
      const start = Buffer.from(stored, 'latin1');
      return filling(item, literal.all ? start : padding, start);
    }
    if (!isNumber(storage)) {
      const fill = storage?.kind === 'opaque' ? (storage.usage === 'DISPLAY-1' ? 0x40 : 0) : padding;
      return filling(item, fill);
    }
    const bytes = Buffer.alloc(size);
    const misfit = codecOf(storage).write(literal?.number ?? zero, bytes, 0, this.#coding);
    if (misfit) throw wrong(misfit.why);
    return filling(item, bytes);
  }

  /** Each name that the table adds is a list, and each element is written from its part of those. */
  #table(item: Item, table: Table): Step {
    const { min, max } = table;
    const keys = keysOf(membersFrom(item));
    const step = this.#element(item);
    const setCounter = this.#counter(item, table);
    const walk = tableWalk(item);
    const wrong = (cursor: Cursor, why: string): Fault => Fault.at(item, cursor, why, { reason, whole: true });
    return (cursor, from) => {
      const lists = keys.map((key) => from.get(key) ?? []);
      if (!lists.every(isList)) return wrong(cursor, 'is a table, so it must be a list');
      const length = lists.reduce((longest, list) => Math.max(longest, list.length), 0);
      if (length > max) return wrong(cursor, `has more than the ${max} elements that it has room for`);
      if (table.counter && keys.length > 0 && length < min) return wrong(cursor, `has fewer than its ${min} elements`);
      const count = !table.counter ? max : keys.length > 0 ? length : this.#givenCount(cursor, table);
      const element = new Map<string, Value>();
      return (
        setCounter(cursor, count) ??
        walk(cursor, count, (index) => {
          element.clear();
          keys.forEach(
            (key, which) => index < (lists[which]?.length ?? 0) && element.set(key, lists[which]?.[index] ?? null),
          );
          return step(cursor, element);
        })
      );
    };
  }

  /** A table of nothing but FILLER has no list, so its counter decides. */
  #givenCount(cursor: Cursor, { counter, min, max }: Table): number {
    const given = counter?.storage && codecOf(counter.storage).read(cursor, offsetOf(counter, cursor));
    return given instanceof Decimal ? Math.min(Math.max(given.toNumber(), min), max) : min;
  }

  #counter(item: Item, { counter }: Table): (cursor: Writing, count: number) => Fault | undefined {
    if (!counter?.storage) return () => undefined;
    const codec = codecOf(counter.storage);
    const differs = `must have as many elements as the other tables that ${pathOf(counter)} counts`;
    return (cursor, count) => {
      const at = offsetOf(counter, cursor);
      if ((cursor.counts.get(at) ?? count) !== count) return Fault.at(item, cursor, differs, { reason, whole: true });
      if (at + counter.size > cursor.bytes.length) return undefined;
      cursor.counts.set(at, count);
      const misfit = codec.write(new Decimal(String(count)), cursor.bytes, at, cursor.coding);
      return misfit && Fault.at(counter, cursor, misfit.why, { reason });
    };
  }
}

export function copybookEncoder(copybook: Copybook): Encoder {
  const { settings, items, anchorCount, when } = copybook;
  const coding = outputCoding(settings);
  const compiler = new Compiler(copybook, coding);
  const isText = items.every(({ storage }) => !storage || isCharacters(storage));
  const tests = new Map([...when.keys()].map((view) => [view, viewTest(view, copybook)]));
  const records = copybook.records.map((item) => ({
    item,
    keys: new Set(keysOf(membersFrom(item))),
    test: tests.get(item),
    step: compiler.fields(item),
  }));
  const longest = records.reduce((size, { item }) => Math.max(size, item.size), 0);
  // Slack bytes, unused elements and the rest of a short view are never written, so they keep this.
  const blank = isText ? coding.charset.space : 0;
  const scratch = Buffer.alloc(Math.min(longest, maxRecordBytes), blank);
  const [shifts, indexes] = [new Int32Array(anchorCount), new Int32Array(anchorCount)];
  const tooLong = refuse('TooLarge', `the record would be longer than ${maxRecordBytes} bytes`);

  function write({ item, step }: (typeof records)[number], value: Fields): Cursor | Fault {
    const cursor = {
      bytes: scratch,
      coding,
      text: undefined,
      shifts,
      indexes,
      allowance: maxTableValues,
      counts: new Map<number, number>(),
    };
    const fault = step(cursor, value);
    const length = item.end === item.anchor ? reachOf(item, copybook) : item.size + (shifts[item.end.index] as number);
    const result =
      fault ??
      (length > maxRecordBytes ? new Fault(tooLong) : { ...cursor, bytes: Buffer.from(scratch.subarray(0, length)) });
    scratch.fill(blank, 0, result instanceof Fault ? scratch.length : length);
    return result;
  }

  /** The value's names choose the 01 level. If several have them all, `when` decides, and then their order. */
  function encode(value: Value): ReturnType<Encoder['encode']> {
    if (!isFields(value)) return refuse(reason, 'the output must be an object');
    const fitting = records.filter(({ keys }) => unknownKey(value, keys) === undefined);
    const [first] = fitting;
    if (!first) {
      const known = ({ keys }: (typeof records)[number]): number =>
        [...value.keys()].filter((key) => keys.has(key)).length;
      const { keys } = records.reduce((best, record) => (known(record) > known(best) ? record : best));
      return refuse(reason, `the output ${notInCopybook(unknownKey(value, keys) ?? '', keys)}`);
    }
    for (const record of fitting.length > 1 ? fitting : []) {
      const written = record.test && write(record, value);
      if (written && !(written instanceof Fault) && record.test?.(written) === true) return written.bytes;
    }
    const written = write(fitting.find(({ test }) => !test) ?? first, value);
    if (written instanceof Fault) return written.refusal;
    if (fitting.length === 1 || fitting.some(({ test }) => !test)) return written.bytes;
    return refuse(reason, `the output matches none of the 01 levels in ${copybook.field}.when`);
  }

  return { contentType: 'application/octet-stream', headers: codingHeaders(coding, isText), encode };
}
