// Numbers, text, lists and maps that are written out in an expression.
import { Decimal, numberProblem } from '../../values/decimal.ts';
import { Failure } from '../expression.ts';
import { asKey } from '../runtime/comparison.ts';
import { mapCost, spend } from '../runtime/cost.ts';
import { isInt, type Datum, type Key } from '../runtime/datum.ts';
import { boolType, commonType, listOf, mapOf, mayBe, typeName, type Type } from '../runtime/types.ts';
import { parse, type Node } from './syntax.ts';
import { constant, folded, runAll, type Context, type Run, type Term } from './term.ts';

/** The sign is for numbers. The smallest int has no positive counterpart that could be negated. */
export function compileLiteral(node: Node<'value'>, context: Context, sign: '' | '-' = ''): Term {
  const value = node.args;
  const written = context.source.slice(node.start, node.end);
  if (value === null) return constant(null, { type: 'null' });
  if (typeof value === 'boolean') return constant(value, boolType);
  if (typeof value === 'string') return constant(value, { type: 'string' });
  if (typeof value === 'bigint') {
    if (/^0\d/.test(written)) throw context.mistake(node, 'a number loses its leading zeros; a text needs quotes');
    const int = sign ? -value : value;
    if (!isInt(int)) throw context.mistake(node, `an int has 64 bits; write decimal("${int}") for a larger number`);
    return constant(int, { type: 'int' });
  }
  if (typeof value === 'number') {
    // The parser's value is a double, which may have lost digits.
    const text = sign + written.replace(/^0+(?=\d)/, '');
    const problem = numberProblem(text);
    if (problem) throw context.mistake(node, problem);
    return constant(new Decimal(text), { type: 'number' });
  }
  if (!(value instanceof Uint8Array)) throw context.mistake(node, 'there are no unsigned ints; leave out the u');
  // The parser keeps one byte of each character, so give it their UTF-8 as escapes.
  const escaped = written.replace(/\P{ASCII}+/gu, (text) => Buffer.from(text).toString('hex').replace(/../g, '\\x$&'));
  return constant(parse(escaped).args as Uint8Array, { type: 'bytes' });
}

export function compileList(node: Node<'list'>, context: Context): Term {
  const items = node.args.map((item) => context.compile(item));
  const type = listOf(commonType(items.map((item) => item.type)));
  const run: Run = (scope) => {
    spend(4);
    return runAll(items, scope);
  };
  return folded({ type, run }, items);
}

export function compileMap(node: Node<'map'>, context: Context): Term {
  const notKey = (kind: string): string => `a map's key must be a string, a whole number or a bool, not ${kind}`;
  const entries = node.args.map(([keyNode, valueNode]) => {
    const key = context.compile(keyNode);
    if (!mayBe(key.type, 'string', 'int', 'number', 'bool')) throw context.mistake(keyNode, notKey(typeName(key.type)));
    return { key, value: context.compile(valueNode), fail: context.failureAt(keyNode) };
  });
  const run: Run = (scope) => {
    spend(mapCost);
    const map = new Map<Key, Datum>();
    for (const { key, value, fail } of entries) {
      const written = key.run(scope);
      if (written instanceof Failure) return written;
      const name = asKey(written);
      if (name === undefined) return fail(notKey('this'));
      if (map.has(name)) return fail('the map has this key twice');
      const result = value.run(scope);
      if (result instanceof Failure) return result;
      map.set(name, result);
    }
    return map;
  };
  return folded(
    { type: mapType(entries), run },
    entries.flatMap(({ key, value }) => [key, value]),
  );
}

/** A constant map serves as a table, so asking it for another key is no mistake. Any other is a record. */
function mapType(entries: readonly { key: Term; value: Term }[]): Type {
  const others = commonType(entries.map(({ value }) => value.type));
  const fields = new Map<string, Type>();
  for (const { key, value } of entries) {
    if (typeof key.constant !== 'string') return mapOf(others);
    fields.set(key.constant, value.type);
  }
  const isTable = entries.every(({ value }) => value.constant !== undefined);
  return isTable ? { type: 'object', fields, others } : { type: 'object', fields };
}
