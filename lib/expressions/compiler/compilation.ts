// The state of compiling one expression: the variables in sight, and the paths that it reads.
import type { ASTNode } from '@marcbachmann/cel-js';
import { Misconfigured } from '../../faults.ts';
import { Failure, type Declarations, type Path } from '../expression.ts';
import { functionTable } from '../functions/table.ts';
import { place } from '../place.ts';
import { compileNode } from './nodes.ts';
import { positionOf } from './syntax.ts';
import type { Context, Local, Term } from './term.ts';

const covers = (outer: Path, inner: Path): boolean =>
  outer.variable === inner.variable && outer.fields.every((name, i) => name === inner.fields[i]);

export class Compilation implements Context {
  readonly source: string;
  readonly functions: Context['functions'];
  /** None of these paths lies within another. */
  reads: readonly Path[] = [];
  readonly #field: string;
  readonly #variables: Declarations['variables'];
  /** The innermost comes first. */
  #locals: readonly Local[] = [];

  constructor(field: string, source: string, { variables, pseudonymKey }: Declarations) {
    this.#field = field;
    this.source = source;
    this.#variables = variables;
    this.functions = functionTable(pseudonymKey);
  }

  compile(node: ASTNode, ...locals: Local[]): Term {
    const outer = this.#locals;
    this.#locals = [...locals, ...outer];
    const term = compileNode(node, this);
    this.#locals = outer;
    this.read(term);
    return term;
  }

  compileTarget(node: ASTNode): Term {
    return compileNode(node, this);
  }

  read({ path }: Term): void {
    if (!path || this.reads.some((other) => covers(other, path))) return;
    this.reads = [...this.reads.filter((other) => !covers(path, other)), path];
  }

  variable(name: string): Term | undefined {
    const local = this.#locals.find((one) => one.name === name);
    if (local) return { type: local.type, run: () => local.value };
    const index = this.#variables.findIndex((one) => one.name === name);
    const declared = this.#variables[index];
    if (!declared) return undefined;
    return { type: declared.shape, run: (scope) => scope[index] ?? null, path: { variable: index, fields: [] } };
  }

  variableNames(): string[] {
    return [...this.#locals, ...this.#variables].map(({ name }) => name);
  }

  mistake(at: ASTNode | number, why: string): Misconfigured {
    return new Misconfigured('InvalidExpression', this.#opening(at) + why);
  }

  failureAt(at: ASTNode | number): (why: string) => Failure {
    let opening: string | undefined;
    return (why) => new Failure((opening ??= this.#opening(at)) + why);
  }

  #opening(at: ASTNode | number): string {
    return `${this.#field}, at ${place(this.source, typeof at === 'number' ? at : positionOf(at))}: `;
  }
}
