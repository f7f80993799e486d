// Compiles a layout into closures that read a record. Fields that are not wanted are checked, but not made into values.
import { Misconfigured } from '../../../lib/faults.ts';
import { Decimal } from '../../../lib/values/decimal.ts';
import type { Value } from '../../../lib/values/value.ts';
import { oversized } from '../body-text.ts';
import type { Decoder } from '../format.ts';
import { isCodingHeader, sourceReader } from './coding.ts';
import { conditionReader, Group, type Conditions } from './conditions.ts';
import type { Copybook } from './copybook.ts';
import { Fault, fieldReader, pathOf, type Cursor, type Read } from './cursor.ts';
import { lineOf, type Item, type Table } from './layout.ts';
import { maxTableValues } from './limits.ts';
import { fixedLengthOf, reachOf } from './listing.ts';
import { membersAlong, membersFrom, membersOf, type Member } from './members.ts';
import { eventShape } from './shape.ts';
import { tableWalk } from './tables.ts';
import { choicesAmong, viewTest, type Test } from './views.ts';

/** The names that are read in an object, or true for all of it. */
type Wanted = true | Map<string, Wanted>;
const nothing: Wanted = new Map();

type Target = Map<string, Value>;
/** Reads an item, and adds what is wanted of it to the object that it is in. */
type Step = (cursor: Cursor, into: Target) => Fault | undefined;

/** What the steps of an object that is not wanted are given. They add nothing to it. */
const unused: Target = new Map();

/** Spaces, low-values and line ends. */
const padding = [0x20, 0, 0x0a, 0x0d];

function wantedBy(paths: readonly (readonly string[])[]): Wanted {
  if (paths.some((path) => path.length === 0)) return true;
  const names = new Set(paths.map(([first]) => first as string));
  const after = (name: string): string[][] => paths.filter(([first]) => first === name).map((path) => path.slice(1));
  return new Map([...names].map((name) => [name, wantedBy(after(name))]));
}

const wants = (wanted: Wanted, key: string): boolean => wanted === true || wanted.has(key);

function inTurn(steps: readonly Step[]): Step {
  if (steps.length === 1) return steps[0] as Step;
  return (cursor, into) => {
    for (const step of steps) {
      const fault = step(cursor, into);
      if (fault) return fault;
    }
    return undefined;
  };
}

function objectReader(step: Step, members: readonly Member[], wanted: Wanted): Read {
  if (wanted === nothing) return (cursor) => step(cursor, unused) ?? null;
  const hasConditions = members.some(({ key, condition }) => condition && wants(wanted, key));
  return (cursor) => {
    const object = hasConditions ? new Group() : new Map<string, Value>();
    return step(cursor, object) ?? object;
  };
}

/** The conditions of each element, as lists. */
const listed =
  (elements: readonly Conditions[], keys: ReadonlySet<string>): Conditions =>
  (name) =>
    keys.has(name) ? elements.map((conditions) => conditions(name) ?? null) : undefined;

class Compiler {
  readonly #copybook: Copybook;
  readonly #tests: ReadonlyMap<Item, Test | undefined>;

  constructor(copybook: Copybook) {
    this.#copybook = copybook;
    this.#tests = new Map([...copybook.when.keys()].map((view) => [view, viewTest(view, copybook)]));
  }

  event(wanted: Wanted): Read {
    const { records } = this.#copybook;
    const whole = (record: Item): Step => inTurn([this.#item(record, wanted), this.#surplus(record)]);
    // An event is an object even if nothing in it is read.
    return objectReader(
      this.#choice(records, wanted, whole),
      records.flatMap((record) => membersFrom(record)),
      wanted,
    );
  }

  #surplus(record: Item): Step {
    const { field, settings } = this.#copybook;
    const reach = reachOf(record, this.#copybook);
    const slides = record.end !== record.anchor && settings.dependingOn !== 'Maximum';
    const hint = slides ? `; if senders leave room for each table's maximum, set ${field}.dependingOn to Maximum` : '';
    return ({ bytes, shifts, coding }) => {
      const offset = reach > record.size ? reach : record.size + (shifts[record.end.index] as number);
      let end = bytes.length;
      while (end > offset && padding.includes(coding.charset.characters[bytes[end - 1] as number] as number)) end--;
      if (end <= offset) return undefined;
      const message = `the record has ${bytes.length} bytes, and more than padding follows its layout's end at offset ${offset}${hint}`;
      const surplus = { name: record.entry.name, offset, length: bytes.length - offset };
      return new Fault({ outcome: 'dead', reason: 'InvalidEvent', message, field: surplus });
    };
  }

  #choice(views: readonly [Item, ...Item[]], wanted: Wanted, compile: (view: Item) => Step): Step {
    const [first] = views;
    if (views.length === 1 && !this.#tests.has(first)) return compile(first);
    const choices = choicesAmong(views, this.#copybook).map((view) => ({
      test: this.#tests.get(view),
      step: compile(view),
    }));
    const noView = `matches none of its views in ${this.#copybook.field}.when`;
    const choose: Step = (cursor, into) => {
      for (const { test, step } of choices) {
        const result = test?.(cursor) ?? true;
        if (result !== false) return result === true ? step(cursor, into) : result;
      }
      return Fault.at(first, cursor, noView, { whole: true });
    };
    // As in COBOL, a level 88 tests the bytes whichever view they have.
    const start = first.table?.start ?? first.anchor;
    const subjects = views
      .flatMap((view) => membersFrom(view))
      .flatMap(({ item, condition }) => (condition && item.anchor === start ? item : []));
    return inTurn([
      ...[...new Set(subjects)].reverse().flatMap((item) => this.#conditions(item, wanted) ?? []),
      choose,
    ]);
  }

  #conditions(item: Item, wanted: Wanted): Step | undefined {
    if (!item.conditions.some(({ key }) => wants(wanted, key))) return undefined;
    const read = conditionReader(item, this.#copybook.settings.allowTrimmed ?? false);
    return (cursor, into) => {
      if (into instanceof Group) into.addConditions(read(cursor));
      return undefined;
    };
  }

  #fields({ areas }: Item, wanted: Wanted): Step {
    return inTurn(areas.map(({ views }) => this.#choice(views, wanted, (view) => this.#item(view, wanted))));
  }

  #item(item: Item, wanted: Wanted): Step {
    return item.table ? this.#table(item, item.table, wanted) : this.#element(item, wanted);
  }

  /** Reads one occurrence of an item. */
  #element(item: Item, wanted: Wanted): Step {
    const { key, storage } = item;
    const conditions = this.#conditions(item, wanted);
    const withConditions = (step: Step): Step => (conditions ? inTurn([step, conditions]) : step);
    if (key === undefined && !storage) return withConditions(this.#fields(item, wanted));
    const own = key === undefined ? nothing : wanted === true ? true : (wanted.get(key) ?? nothing);
    const read = this.#value(item, own);
    return withConditions((cursor, into) => {
      const value = read(cursor);
      if (value instanceof Fault) return value;
      if (own !== nothing) into.set(key as string, value);
      return undefined;
    });
  }

  #value(item: Item, wanted: Wanted): Read {
    if (item.storage) return fieldReader(item, this.#copybook, { wanted: wanted !== nothing });
    return objectReader(this.#fields(item, wanted), membersOf(item), wanted);
  }

  /** Each element is read as if it stood alone, and each name that it adds becomes a list. */
  #table(item: Item, table: Table, wanted: Wanted): Step {
    const members = membersFrom(item).filter(({ key }) => wants(wanted, key));
    const keys = members.flatMap(({ key, condition }) => (condition ? [] : key));
    const conditionKeys = new Set(members.flatMap(({ key, condition }) => (condition ? key : [])));
    const step = this.#element(item, new Map(members.map(({ key }) => [key, true])));
    const countOf = this.#counter(table);
    const walk = tableWalk(item);
    return (cursor, into) => {
      const count = countOf(cursor);
      if (count instanceof Fault) return count;
      const lists = keys.map((): Value[] => []);
      const conditions: Conditions[] = [];
      const shared = new Map<string, Value>();
      const fault = walk(cursor, count, () => {
        const element = conditionKeys.size > 0 ? new Group() : shared;
        const problem = step(cursor, element);
        keys.forEach((key, index) => lists[index]?.push(element.get(key) ?? null));
        if (element !== shared) conditions.push((name) => element.get(name));
        // In a FILLER table, the next element may have another view.
        else if (item.key === undefined) shared.clear();
        return problem;
      });
      keys.forEach((key, index) => into.set(key, lists[index] as Value[]));
      if (conditionKeys.size > 0 && into instanceof Group) into.addConditions(listed(conditions, conditionKeys));
      return fault;
    };
  }

  #counter({ counter, min, max }: Table): (cursor: Cursor) => number | Fault {
    if (!counter) return () => max;
    const read = fieldReader(counter, this.#copybook, { wanted: true, asText: false });
    const outOfRange = `counts a table's elements, so it must be from ${min} to ${max}`;
    return (cursor) => {
      const value = read(cursor);
      if (value instanceof Fault) return value;
      const count = value instanceof Decimal ? value.toNumber() : NaN;
      return count >= min && count <= max ? count : Fault.at(counter, cursor, outOfRange);
    };
  }
}

/** Reading a view that no record can have would make a dead letter of every event. */
function checkChosen(path: readonly string[], copybook: Copybook): void {
  const { records, when, field } = copybook;
  const isFirst = (view: Item): boolean =>
    view.parent ? view.parent.areas.some(({ views }) => views[0] === view) : view === records[0];
  const neverChosen = records.flatMap((record) => {
    const members = membersAlong(record, path);
    if (members.length < path.length) return [];
    // A level 88 needs only the object that it is in.
    const item = members.findLast(({ condition }) => !condition)?.item;
    return [item && lineOf(item).find((one) => !when.has(one) && !isFirst(one))];
  });
  const [view] = neverChosen;
  if (!view || neverChosen.includes(undefined)) return;
  const problem = `an expression reads event.${path.join('.')}, but no record has the view ${pathOf(view)}`;
  throw new Misconfigured('InvalidExpression', `${field}.when: ${problem}; add a condition for it`);
}

export function copybookDecoder(copybook: Copybook): Decoder {
  const { records, anchorCount, asText } = copybook;
  const compiler = new Compiler(copybook);
  const sourceOf = sourceReader(copybook, fixedLengthOf(copybook));
  const [shifts, indexes] = [new Int32Array(anchorCount), new Int32Array(anchorCount)];

  function decoding(wanted: Wanted): Decoder['decode'] {
    const read = compiler.event(wanted);
    return (body, headers) => {
      const source = oversized(body) ?? sourceOf(body, headers);
      if ('outcome' in source) return source;
      const { bytes, coding, text } = source;
      const value = read({ bytes, coding, text, shifts, indexes, allowance: maxTableValues });
      return value instanceof Fault ? value.refusal : { outcome: 'read', value };
    };
  }

  return {
    shape: eventShape(records, { asText }),
    decode: decoding(true),
    decodeOnly(paths) {
      for (const path of paths) checkChosen(path, copybook);
      return decoding(wantedBy(paths));
    },
    readsHeader: isCodingHeader,
  };
}
