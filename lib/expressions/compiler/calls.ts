// Calls of the functions in the table, which has the arithmetic operators too.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Failure } from '../expression.ts';
import type { Overload, Parameter } from '../functions/overload.ts';
import { spend, spendOnText } from '../runtime/cost.ts';
import { kindName, Problem, type Datum } from '../runtime/datum.ts';
import { anyType, commonType, mayBe, typeName } from '../runtime/types.ts';
import { folded, runAll, type Context, type Run, type Term } from './term.ts';

export interface Call {
  node: ASTNode;
  name: string;
  isMethod: boolean;
  /** A method's receiver comes first. */
  args: readonly ASTNode[];
}

interface Candidate {
  accepts: readonly Parameter['accept'][];
  body: Overload['body'];
}

/** What a call costs besides its text. */
const callCost = 2;

export function compileCall(call: Call, overloads: readonly Overload[], context: Context): Term {
  const args = call.args.map((node) => ({ node, ...context.compile(node) }));
  const types = args.map(({ type }) => type);
  const fitting = overloads.filter(
    ({ isMethod, parameters }) =>
      isMethod === call.isMethod &&
      parameters.length === args.length &&
      parameters.every(({ kinds }, i) => !kinds || mayBe(types[i] ?? anyType, ...kinds)),
  );
  const forms = overloads.map((overload) =>
    signature(
      overload,
      overload.parameters.map(({ name }) => name),
    ),
  );
  const mismatch = (kinds: string[]): string =>
    `${signature(call, kinds)} is not defined; there is ${[...new Set(forms)].join(', ')}`;
  if (fitting.length === 0) throw context.mistake(call.node, mismatch(types.map(typeName)));

  const candidates = fitting.map(({ parameters, body }): Candidate => {
    const accepts = args.map((arg, i) => acceptor(parameters[i] as Parameter, arg, context));
    return { accepts, body };
  });
  const fail = context.failureAt(call.node);
  const run: Run = (scope) => {
    const values = runAll(args, scope);
    if (values instanceof Failure) return values;
    const result = dispatch(candidates, values);
    if (result === undefined) return fail(`${signature(call, values.map(kindName))} is not defined`);
    return result instanceof Problem ? fail(result.why) : result;
  };
  return folded({ type: commonType(fitting.map(({ result }) => result(...types))), run }, args);
}

function acceptor(parameter: Parameter, arg: Term & { node: ASTNode }, context: Context): Parameter['accept'] {
  if (arg.constant === undefined) {
    if (parameter.mustBeConstant) throw context.mistake(arg.node, 'this argument must be written out in quotes');
    return parameter.accept;
  }
  const accepted = parameter.accept(arg.constant);
  if (accepted instanceof Problem) throw context.mistake(arg.node, accepted.why);
  return () => accepted;
}

/** Runs the first overload that accepts the values. Returns undefined if none does. */
function dispatch(candidates: readonly Candidate[], values: readonly Datum[]): Datum | Problem | undefined {
  spend(callCost);
  for (const value of values) if (typeof value === 'string' || value instanceof Uint8Array) spendOnText(value.length);
  for (const { accepts, body } of candidates) {
    const args: unknown[] = [];
    for (const accept of accepts) {
      const arg = accept(values[args.length] ?? null);
      if (arg instanceof Problem) return arg;
      if (arg === undefined) break;
      args.push(arg);
    }
    if (args.length === values.length) return body(...args);
  }
  return undefined;
}

function signature({ name, isMethod }: { name: string; isMethod: boolean }, kinds: readonly string[]): string {
  if (isMethod) return `${kinds[0] ?? ''}.${name}(${kinds.slice(1).join(', ')})`;
  if (/^\w/.test(name)) return `${name}(${kinds.join(', ')})`;
  return kinds.length === 1 ? `${name}${kinds.join('')}` : kinds.join(` ${name} `);
}
