// Logic and comparison. Arithmetic is in the table of functions.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Failure, type Scope } from '../expression.ts';
import { asKey, equal, equalPart, order } from '../runtime/comparison.ts';
import { asDecimal, isEntries, isItems, kindName, type Datum } from '../runtime/datum.ts';
import { boolType, commonType, itemsOf, mayBe, mayEqual, typeName, type Type } from '../runtime/types.ts';
import type { Node } from './syntax.ts';
import type { Context, Local, Run, Term } from './term.ts';

export type Test = (scope: Scope) => boolean | Failure;

const notBool = (kind: string): string => `this must give true or false, and gives ${kind}`;

/** Compiles a part that must give true or false. */
export function compileTest(node: ASTNode, context: Context, ...locals: Local[]): Test {
  const { run, type } = context.compile(node, ...locals);
  if (!mayBe(type, 'bool')) throw context.mistake(node, notBool(typeName(type)));
  const fail = context.failureAt(node);
  return (scope) => {
    const result = run(scope);
    return typeof result === 'boolean' || result instanceof Failure ? result : fail(notBool(kindName(result)));
  };
}

/** As CEL specifies, a side that decides the result does so even if the other side fails. */
export function compileLogic(node: Node<'&&' | '||'>, context: Context): Term {
  const left = compileTest(node.args[0], context);
  const right = compileTest(node.args[1], context);
  const decisive = node.op === '||';
  const run: Run = (scope) => {
    const a = left(scope);
    if (a === decisive) return a;
    const b = right(scope);
    return b === decisive || typeof a === 'boolean' ? b : a;
  };
  return { type: boolType, run };
}

export function compileNot(node: Node<'!_'>, context: Context): Term {
  const test = compileTest(node.args, context);
  const run: Run = (scope) => {
    const result = test(scope);
    return typeof result === 'boolean' ? !result : result;
  };
  return { type: boolType, run };
}

export function compileChoice(node: Node<'?:'>, context: Context): Term {
  const test = compileTest(node.args[0], context);
  const yes = context.compile(node.args[1]);
  const no = context.compile(node.args[2]);
  const run: Run = (scope) => {
    const result = test(scope);
    if (typeof result !== 'boolean') return result;
    return result ? yes.run(scope) : no.run(scope);
  };
  return { type: commonType([yes.type, no.type]), run };
}

/** An int that is written out becomes a decimal once, instead of each time that it is compared with one. */
function compileOperand(node: ASTNode, context: Context): Term {
  const term = context.compile(node);
  const decimal = asDecimal(term.constant ?? null);
  return decimal ? { type: term.type, run: () => decimal } : term;
}

function compared(left: Term, right: Term, decide: (a: Datum, b: Datum) => boolean | Failure): Term {
  const [runLeft, runRight] = [left.run, right.run];
  const run: Run = (scope) => {
    const a = runLeft(scope);
    if (a instanceof Failure) return a;
    const b = runRight(scope);
    return b instanceof Failure ? b : decide(a, b);
  };
  return { type: boolType, run };
}

function checkEquatable(a: Type, b: Type, node: ASTNode, context: Context): void {
  if ([a, b].some(({ type }) => type === 'optional') && [a, b].some(({ type }) => type === 'null')) {
    throw context.mistake(node, 'an optional is never null; use has() or hasValue()');
  }
  if (!mayEqual(a, b)) throw context.mistake(node, `${typeName(a)} is never equal to ${typeName(b)}`);
}

export function compileEquality(node: Node<'==' | '!='>, context: Context): Term {
  const left = compileOperand(node.args[0], context);
  const right = compileOperand(node.args[1], context);
  checkEquatable(left.type, right.type, node, context);
  return compared(left, right, node.op === '==' ? equal : (a, b) => !equal(a, b));
}

export const isOrdered = (type: Type): boolean =>
  mayBe(type, 'int', 'number', 'string', 'bool', 'bytes', 'timestamp', 'duration');

export function compileOrder(node: Node<'<' | '<=' | '>' | '>='>, context: Context): Term {
  const left = compileOperand(node.args[0], context);
  const right = compileOperand(node.args[1], context);
  const unordered = (a: string, b: string): string => `${node.op} cannot compare ${a} with ${b}`;
  if (!isOrdered(left.type) || !isOrdered(right.type) || !mayEqual(left.type, right.type)) {
    throw context.mistake(node, unordered(typeName(left.type), typeName(right.type)));
  }
  const fail = context.failureAt(node);
  const [ifLess, ifEqual, ifMore] = [node.op.includes('<'), node.op.includes('='), node.op.includes('>')];
  return compared(left, right, (a, b) => {
    const sign = order(a, b);
    if (sign === undefined) return fail(unordered(kindName(a), kindName(b)));
    if (sign === 0) return ifEqual;
    return sign < 0 ? ifLess : ifMore;
  });
}

export function compileIn(node: Node<'in'>, context: Context): Term {
  const left = context.compile(node.args[0]);
  const right = context.compile(node.args[1]);
  const notCollection = (kind: string): string => `in needs a list or a map, and this is ${kind}`;
  if (!mayBe(right.type, 'list', 'object')) throw context.mistake(node.args[1], notCollection(typeName(right.type)));
  checkEquatable(left.type, itemsOf(right.type), node, context);
  const fail = context.failureAt(node.args[1]);
  return compared(left, right, (wanted, collection) => {
    if (isItems(collection)) return collection.some((item) => equalPart(wanted, item));
    if (!isEntries(collection)) return fail(notCollection(kindName(collection)));
    const key = asKey(wanted);
    return key !== undefined && collection.has(key);
  });
}
