// Chooses among the views of an area, and among several 01 levels, by the setting `when`.
import { compileExpression } from '../../../lib/expressions/compile.ts';
import { Failure } from '../../../lib/expressions/expression.ts';
import { Misconfigured } from '../../../lib/faults.ts';
import type { Value } from '../../../lib/values/value.ts';
import { refuse } from '../refusal.ts';
import { conditionReader } from './conditions.ts';
import type { Copybook } from './copybook.ts';
import { Fault, fieldReader, type Cursor, type Read } from './cursor.ts';
import { isPlacedAt, lineOf, type Item } from './layout.ts';
import { membersAlong } from './members.ts';
import { eventShape } from './shape.ts';
import { isCharacters } from './storage.ts';

export type Test = (cursor: Cursor) => boolean | Fault;

/** The views that a record can have, in the order in which they are tried. The first view is last if it has no `when`. */
export function choicesAmong(views: readonly [Item, ...Item[]], { when }: Copybook): Item[] {
  return [...views.filter((view) => when.has(view)), ...(when.has(views[0]) ? [] : [views[0]])];
}

/** Reads a field from its place, whether or not its view is the one that the record has. */
function peekAt(
  path: readonly string[],
  view: Item,
  records: readonly Item[],
  copybook: Copybook,
  field: string,
): Read {
  const wrong = (why: string): Error =>
    new Misconfigured('InvalidExpression', `${field}: ${['event', ...path].join('.')} ${why}`);
  const member = records.map((record) => membersAlong(record, path)[path.length - 1]).find(Boolean);
  if (!member || !(member.condition ?? member.item.storage)) throw wrong('is not a single field or a level 88 name');
  const { item, condition, key } = member;
  if (!isPlacedAt(item, view.table?.start ?? view.anchor)) {
    throw wrong('has no known place when the view is chosen, since it is in a table, or after one whose length varies');
  }
  if (!condition) return fieldReader(item, copybook, { wanted: true });
  const conditions = conditionReader(item, copybook.settings.allowTrimmed ?? false);
  const fragile = item.storage && !isCharacters(item.storage);
  return (cursor) => {
    const { conversion } = cursor.coding;
    if (fragile && conversion) return Fault.at(item, cursor, conversion, { general: true });
    return conditions(cursor)(key) ?? null;
  };
}

function setAt(object: Map<string, Value>, path: readonly string[], value: Value): void {
  let inner = object;
  for (const name of path.slice(0, -1)) {
    if (!inner.has(name)) inner.set(name, new Map());
    inner = inner.get(name) as Map<string, Value>;
  }
  inner.set(path.at(-1) as string, value);
}

/**
 * Compiles a view's `when`, if it has one. A table around the view stands for its current element. A name that the
 * view's own 01 level lacks is looked for in the others.
 */
export function viewTest(view: Item, copybook: Copybook): Test | undefined {
  const when = copybook.when.get(view);
  if (!when) return undefined;
  const field = `${copybook.field}.when.${when.name}`;
  const around = lineOf(view);
  const records = [...new Set([around[0] as Item, ...copybook.records])];
  const shaping = { asText: copybook.asText, current: new Set(around.slice(0, -1)) };
  const shape = eventShape(records, shaping);
  const expression = compileExpression(field, when.source, { variables: [{ name: 'event', shape }] }, 'bool');
  const peeks = expression.reads.map(({ fields: path }) => ({
    path,
    read: peekAt(path, view, records, copybook, field),
  }));

  return (cursor) => {
    const event = new Map<string, Value>();
    let hasNull = false;
    for (const { path, read } of peeks) {
      const result = read(cursor);
      if (result instanceof Fault && result.general) return result;
      // The bytes may belong to another view, so it is no fault if they do not fit this one.
      const value = result instanceof Fault ? null : result;
      hasNull ||= value === null;
      setAt(event, path, value);
    }
    const result = expression.evaluate([event]);
    return result instanceof Failure && !hasNull
      ? new Fault(refuse('ExpressionFailed', result.message))
      : result === true;
  };
}
