// Reading variables, fields and items. An optional read, and has(), take null for absent.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Decimal } from '../../values/decimal.ts';
import { isMisspelling, suggestion } from '../../values/nearest.ts';
import { Failure } from '../expression.ts';
import { asKey } from '../runtime/comparison.ts';
import { isEntries, isItems, kindName, Optional, Problem, TypeName, type Datum, type Kind } from '../runtime/datum.ts';
import { anyType, boolType, itemsOf, mayBe, optionalOf, typeName, valuesOf, type Type } from '../runtime/types.ts';
import type { Node } from './syntax.ts';
import { constant, type Context, type Run, type Term } from './term.ts';

type Access = Node<'.' | '.?' | '[]' | '[?]'>;

/** The names that `type(x)` is compared with. */
const typeNames = new Map<string, Kind>([
  ...(['bool', 'string', 'int', 'bytes', 'list', 'type'] as const).map((kind) => [kind, kind] as const),
  ['decimal', 'number'],
  ['double', 'number'],
  ['map', 'object'],
  ['null_type', 'null'],
  ['optional_type', 'optional'],
]);

export function compileVariable(node: Node<'id'>, context: Context): Term {
  const name = node.args;
  const variable = context.variable(name);
  if (variable) return variable;
  const kind = typeNames.get(name);
  if (kind) return constant(new TypeName(kind), { type: 'type' });
  const near = context.variableNames().filter((other) => isMisspelling(name, other));
  const advice = suggestion(name, near) || `; a text needs quotes: "${name}"`;
  throw context.mistake(node, `there is no variable ${name}${advice}`);
}

export function compileAccess(node: Access, context: Context, optional = node.op.includes('?')): Term {
  const [targetNode, keyNode] = node.args;
  const target = context.compileTarget(targetNode);
  const key = typeof keyNode === 'string' ? constant(keyNode, { type: 'string' }) : context.compile(keyNode);
  const name = typeof key.constant === 'string' ? key.constant : undefined;

  const container = target.type.type === 'optional' ? target.type.value : target.type;
  const at = typeof keyNode === 'string' ? node : keyNode;
  const part =
    name === undefined ? itemType(container, key.type, at, context) : fieldType(container, name, at, context);
  const type = optional || container !== target.type ? optionalOf(part) : part;

  const fail = context.failureAt(at);
  const settle = (from: Datum, by: Datum): Datum | Failure => {
    const found = read(from, by, optional);
    if (found instanceof Problem) return fail(found.why);
    if (found !== undefined) return found;
    if (name !== undefined) return fail(`the field ${name} is absent`);
    return fail(isItems(from) ? 'the list has no item at this index' : 'the map does not have this key');
  };

  const { run: runTarget } = target;
  if (name === undefined) {
    context.read(target);
    const run: Run = (scope) => {
      const from = runTarget(scope);
      if (from instanceof Failure) return from;
      const by = key.run(scope);
      return by instanceof Failure ? by : settle(from, by);
    };
    return { type, run };
  }
  const run: Run = (scope) => {
    const from = runTarget(scope);
    const found = !optional && isEntries(from) ? from.get(name) : undefined;
    if (found !== undefined) return found;
    return from instanceof Failure ? from : settle(from, name);
  };
  return { type, run, path: target.path && { ...target.path, fields: [...target.path.fields, name] } };
}

export function compileHas(node: ASTNode, context: Context): Term {
  if (node.op !== '.' && node.op !== '.?' && node.op !== '[]' && node.op !== '[?]') {
    throw context.mistake(node, 'has() takes a field, as in has(event.name)');
  }
  const field = compileAccess(node, context, true);
  context.read(field);
  const run: Run = (scope) => {
    const found = field.run(scope);
    return found instanceof Failure ? found : found !== Optional.none;
  };
  return { type: boolType, run };
}

/** Returns undefined if the part is absent and the read is not optional. A read from an optional is optional too. */
function read(from: Datum, key: Datum, optional: boolean): Datum | undefined | Problem {
  if (from instanceof Optional) return read(from.value ?? null, key, true);
  if (!optional) return partOf(from, key);
  const found = from === null ? undefined : partOf(from, key);
  if (found instanceof Problem) return found;
  return found === undefined || found === null ? Optional.none : new Optional(found);
}

function partOf(from: Datum, written: Datum): Datum | undefined | Problem {
  const key = asKey(written);
  if (isEntries(from)) {
    if (key !== undefined) return from.get(key);
    return written === null || written instanceof Decimal ? undefined : new Problem(notKey(kindName(written)));
  }
  if (typeof key === 'string') return new Problem(noFields(kindName(from)));
  if (!isItems(from)) return new Problem(noItems(kindName(from)));
  return typeof key === 'bigint' ? from[Number(key)] : new Problem(notIndex);
}

const noFields = (kind: string): string => `only a map has fields, and this is ${kind}`;
const noItems = (kind: string): string => `only a list or a map has items, and this is ${kind}`;
const notKey = (kind: string): string => `a map's key cannot be ${kind}`;
const notIndex = "a list's index must be a whole number";

function fieldType(container: Type, name: string, at: ASTNode, context: Context): Type {
  if (container.type === 'any' || container.type === 'null') return anyType;
  if (container.type !== 'object') throw context.mistake(at, noFields(typeName(container)));
  const type = container.fields.get(name) ?? container.others;
  if (!type) throw context.mistake(at, `there is no field ${name}${suggestion(name, container.fields.keys())}`);
  return type;
}

function itemType(container: Type, key: Type, at: ASTNode, context: Context): Type {
  if (!mayBe(container, 'list', 'object', 'null')) throw context.mistake(at, noItems(typeName(container)));
  if (container.type !== 'list') return valuesOf(container);
  if (!mayBe(key, 'int', 'number')) throw context.mistake(at, notIndex);
  return itemsOf(container);
}
