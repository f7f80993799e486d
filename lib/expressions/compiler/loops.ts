// The macros that run a part once for each item of a list, or each entry of a map.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Failure, type Scope } from '../expression.ts';
import { sortedBy } from '../functions/lists.ts';
import { mapCost, spend } from '../runtime/cost.ts';
import { isEntries, isItems, kindName, Problem, type Datum, type Key } from '../runtime/datum.ts';
import { anyType, boolType, itemsOf, listOf, mapOf, mayBe, typeName, valuesOf, type Type } from '../runtime/types.ts';
import type { Call } from './calls.ts';
import { compileTest, type Test } from './operators.ts';
import { sizeOf } from './syntax.ts';
import type { Context, Local, Run, Term } from './term.ts';

/** Is given the first variable's value. Returns undefined to go on with the loop, or else the result that ends it. */
type Step = (element: Datum) => Datum | Failure | undefined;

interface Loop {
  /** The type of a list's items, or of a map's keys. */
  element: Type;
  /** Compiles the argument that many places after the variables. */
  term(index: number): Term;
  test(index: number): Test;
  /** Binds the variables to each element in turn. Returns what ended the loop early, if anything did. */
  each(scope: Scope, step: Step): Datum | Failure | undefined;
}

export function declareLocal(node: ASTNode, type: Type, context: Context): Local {
  if (node.op !== 'id') throw context.mistake(node, 'this must be a name for the variable');
  return { name: node.args, type, value: null };
}

/** One variable is a list's item or a map's key. Two are the index and the item, or the key and the value. */
export function compileLoop({ name, args }: Call, variables: 1 | 2, context: Context): Loop {
  const argument = (index: number): ASTNode => args[index] as ASTNode;
  const range = context.compile(argument(0));
  const notCollection = (kind: string): string => `${name}() needs a list or a map, and this is ${kind}`;
  if (!mayBe(range.type, 'list', 'object')) throw context.mistake(argument(0), notCollection(typeName(range.type)));

  const isList = range.type.type === 'list';
  const element = itemsOf(range.type);
  const indexType: Type = isList ? { type: 'int' } : anyType;
  const first = declareLocal(argument(1), variables === 1 ? element : indexType, context);
  const second = variables === 2 && declareLocal(argument(2), isList ? element : valuesOf(range.type), context);
  if (second && second.name === first.name) throw context.mistake(argument(2), 'the variables need different names');
  const locals = second ? [first, second] : [first];
  const stepCost = sizeOf(args.slice(1));
  const fail = context.failureAt(argument(0));

  return {
    element,
    term: (index) => context.compile(argument(1 + variables + index), ...locals),
    test: (index) => compileTest(argument(1 + variables + index), context, ...locals),
    each(scope, step) {
      const collection = range.run(scope);
      if (collection instanceof Failure) return collection;
      if (!isItems(collection) && !isEntries(collection)) return fail(notCollection(kindName(collection)));
      for (const [key, value] of collection.entries()) {
        spend(stepCost);
        if (second) second.value = value;
        if (typeof key === 'number') first.value = second ? BigInt(key) : value;
        else first.value = key;
        const result = step(first.value);
        if (result !== undefined) return result;
      }
      return undefined;
    },
  };
}

/** `all` is decided by false and `exists` by true. As with `&&` and `||`, a failure counts only if nothing decides. */
export function quantify(loop: Loop, decisive: boolean): Term {
  const test = loop.test(0);
  const run: Run = (scope) => {
    let failure: Failure | undefined;
    const ended = loop.each(scope, () => {
      const result = test(scope);
      if (result instanceof Failure) failure ??= result;
      return result === decisive ? result : undefined;
    });
    return ended ?? failure ?? !decisive;
  };
  return { type: boolType, run };
}

type Selection = (scope: Scope, take: (value: Datum, element: Datum) => unknown) => ReturnType<Step>;

/** Calls `take` for each element that passes the test, if there is one, with the element or what it is made into. */
function select(loop: Loop, test: Test | undefined, transform: Term | undefined): Selection {
  return (scope, take) =>
    loop.each(scope, (element) => {
      const passes = test ? test(scope) : true;
      if (passes !== true) return passes || undefined;
      const value = transform ? transform.run(scope) : element;
      if (value instanceof Failure) return value;
      take(value, element);
      return undefined;
    });
}

export function existsOne(loop: Loop): Term {
  const each = select(loop, loop.test(0), undefined);
  const run: Run = (scope) => {
    let count = 0;
    return each(scope, () => count++) ?? count === 1;
  };
  return { type: boolType, run };
}

export function collectList(loop: Loop, test: Test | undefined, transform: Term | undefined): Term {
  const each = select(loop, test, transform);
  const run: Run = (scope) => {
    const items: Datum[] = [];
    return each(scope, (value) => items.push(value)) ?? items;
  };
  return { type: listOf(transform?.type ?? loop.element), run };
}

export function collectMap(loop: Loop, test: Test | undefined, transform: Term): Term {
  const each = select(loop, test, transform);
  const run: Run = (scope) => {
    spend(mapCost);
    const map = new Map<Key, Datum>();
    return each(scope, (value, key) => map.set(key as Key, value)) ?? map;
  };
  return { type: mapOf(transform.type), run };
}

export function sortBy(loop: Loop, fail: (why: string) => Failure): Term {
  const each = select(loop, undefined, loop.term(0));
  const run: Run = (scope) => {
    const keyed: { key: Datum; item: Datum }[] = [];
    const sorted = each(scope, (key, item) => keyed.push({ key, item })) ?? sortedBy(keyed);
    return sorted instanceof Problem ? fail(sorted.why) : sorted;
  };
  return { type: listOf(loop.element), run };
}
