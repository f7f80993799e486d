// The calls that decide for themselves when their arguments run, or that declare a variable.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Failure, type Scope } from '../expression.ts';
import { kindName, Optional } from '../runtime/datum.ts';
import { commonType, contentOf, mayBe, optionalOf, typeName, type Type } from '../runtime/types.ts';
import { compileHas } from './access.ts';
import type { Call } from './calls.ts';
import { collectList, collectMap, compileLoop, declareLocal, existsOne, quantify, sortBy } from './loops.ts';
import type { Context, Local, Run, Term } from './term.ts';

export interface Macro {
  /** How it is written, such as `list.all(x, test)`. The name and the number of arguments are read from this. */
  form: string;
  compile: (call: Call, context: Context, ...args: ASTNode[]) => Term;
}

const looping = (form: string, build: (loop: ReturnType<typeof compileLoop>) => Term): Macro => ({
  form,
  compile: (call, context) => build(compileLoop(call, form.includes('(key, value') ? 2 : 1, context)),
});

const all: Macro[] = [
  { form: 'has(field)', compile: (_call, context, field) => compileHas(field, context) },
  { form: 'cel.bind(name, value, result)', compile: bind },
  ...['x', 'key, value'].flatMap((variables) => [
    looping(`list.all(${variables}, test)`, (loop) => quantify(loop, false)),
    looping(`list.exists(${variables}, test)`, (loop) => quantify(loop, true)),
    looping(`list.exists_one(${variables}, test)`, existsOne),
    looping(`list.existsOne(${variables}, test)`, existsOne),
  ]),
  looping('list.filter(x, test)', (loop) => collectList(loop, loop.test(0), undefined)),
  looping('list.map(x, result)', (loop) => collectList(loop, undefined, loop.term(0))),
  looping('list.map(x, test, result)', (loop) => collectList(loop, loop.test(0), loop.term(1))),
  looping('list.transformList(key, value, result)', (loop) => collectList(loop, undefined, loop.term(0))),
  looping('list.transformList(key, value, test, result)', (loop) => collectList(loop, loop.test(0), loop.term(1))),
  looping('map.transformMap(key, value, result)', (loop) => collectMap(loop, undefined, loop.term(0))),
  looping('map.transformMap(key, value, test, result)', (loop) => collectMap(loop, loop.test(0), loop.term(1))),
  {
    form: 'list.sortBy(x, key)',
    compile: (call, context) => sortBy(compileLoop(call, 1, context), context.failureAt(call.node)),
  },
  { form: 'optional.or(optional)', compile: otherwise },
  { form: 'optional.orValue(value)', compile: otherwise },
  { form: 'optional.optMap(x, result)', compile: mapOptional },
  { form: 'optional.optFlatMap(x, optional)', compile: mapOptional },
];

/** A method's receiver counts as an argument. */
export const macros = all.map((macro) => {
  const [head = '', parameters = ''] = macro.form.split('(');
  const isMethod = head.includes('.') && !head.startsWith('cel.');
  const name = isMethod ? head.slice(head.indexOf('.') + 1) : head;
  return { ...macro, name, isMethod, arity: parameters.split(',').length + Number(isMethod) };
});

function bind(_call: Call, context: Context, name: ASTNode, valueNode: ASTNode, resultNode: ASTNode): Term {
  const value = context.compile(valueNode);
  const local = declareLocal(name, value.type, context);
  const result = context.compile(resultNode, local);
  const run: Run = (scope) => {
    const bound = value.run(scope);
    if (bound instanceof Failure) return bound;
    local.value = bound;
    return result.run(scope);
  };
  return { type: result.type, run };
}

/** Compiles a part that must give an optional. */
function compileOptional(
  node: ASTNode,
  context: Context,
  ...locals: Local[]
): { content: Type; run: (scope: Scope) => Optional | Failure } {
  const term = context.compile(node, ...locals);
  const notOptional = (kind: string): string => `this must be an optional, such as event.?name, and is ${kind}`;
  if (!mayBe(term.type, 'optional')) throw context.mistake(node, notOptional(typeName(term.type)));
  const fail = context.failureAt(node);
  return {
    content: contentOf(term.type),
    run(scope) {
      const result = term.run(scope);
      return result instanceof Optional || result instanceof Failure ? result : fail(notOptional(kindName(result)));
    },
  };
}

function otherwise({ name }: Call, context: Context, receiver: ASTNode, fallbackNode: ASTNode): Term {
  const optional = compileOptional(receiver, context);
  const unwraps = name === 'orValue';
  const fallback = unwraps ? context.compile(fallbackNode) : compileOptional(fallbackNode, context);
  const content = commonType([optional.content, 'content' in fallback ? fallback.content : fallback.type]);
  const run: Run = (scope) => {
    const first = optional.run(scope);
    if (first instanceof Failure) return first;
    if (first.value === undefined) return fallback.run(scope);
    return unwraps ? first.value : first;
  };
  return { type: unwraps ? content : optionalOf(content), run };
}

function mapOptional({ name }: Call, context: Context, receiver: ASTNode, variable: ASTNode, body: ASTNode): Term {
  const optional = compileOptional(receiver, context);
  const local = declareLocal(variable, optional.content, context);
  const wraps = name === 'optMap';
  const result = wraps ? context.compile(body, local) : compileOptional(body, context, local);
  const run: Run = (scope) => {
    const given = optional.run(scope);
    if (given instanceof Failure || given.value === undefined) return given;
    local.value = given.value;
    const value = result.run(scope);
    return wraps && !(value instanceof Failure) ? new Optional(value) : value;
  };
  return { type: optionalOf('content' in result ? result.content : result.type), run };
}
