// What the parts of the compiler share: a compiled part of an expression, and the context that it is compiled in.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Failure, type Path, type Scope } from '../expression.ts';
import type { Overload } from '../functions/overload.ts';
import type { Datum } from '../runtime/datum.ts';
import type { Type } from '../runtime/types.ts';

export type Run = (scope: Scope) => Datum | Failure;

export interface Term {
  run: Run;
  type: Type;
  /** Set if the result is the same in every scope. */
  constant?: Datum;
  /** Set if it does nothing but follow this path. The result may be wrapped in an optional. */
  path?: Path;
}

/** The variable of a loop or of `cel.bind`. CEL has no recursion, so one cell holds its value. */
export interface Local {
  name: string;
  type: Type;
  value: Datum;
}

export interface Context {
  source: string;
  functions: ReadonlyMap<string, readonly Overload[]>;
  /** Compiles a part, with these further variables. If the part is a path, its whole value counts as read. */
  compile(node: ASTNode, ...locals: Local[]): Term;
  /** Compiles a part without counting its path as read. The caller must lengthen that path, or call `read`. */
  compileTarget(node: ASTNode): Term;
  read(term: Term): void;
  /** Returns undefined if there is no variable of that name. */
  variable(name: string): Term | undefined;
  variableNames(): string[];
  /** The error to throw for a mistake in the expression. */
  mistake(node: ASTNode, why: string): Error;
  /** Returns what makes the failures of this part at run time. */
  failureAt(node: ASTNode): (why: string) => Failure;
}

export const constant = (value: Datum, type: Type): Term => ({ run: () => value, type, constant: value });

/** Works the term out now if all its inputs are constant. One that fails is left, since it may never be reached. */
export function folded(term: Term, inputs: readonly Term[]): Term {
  if (inputs.some((input) => input.constant === undefined)) return term;
  const value = term.run([]);
  return value instanceof Failure ? term : constant(value, term.type);
}

/** Returns the results, or the first failure. */
export function runAll(terms: readonly Term[], scope: Scope): Datum[] | Failure {
  // An array that grows by `push` reserves room for 17 items, and a loop may keep many of these.
  const results = new Array<Datum>(terms.length);
  let next = 0;
  for (const { run } of terms) {
    const result = run(scope);
    if (result instanceof Failure) return result;
    results[next++] = result;
  }
  return results;
}
