import { compileExpression } from '../../lib/expressions/compile.ts';
import {
  Failure,
  type Declarations,
  type Expression,
  type Path,
  type Scope,
} from '../../lib/expressions/expression.ts';
import type { Shape } from '../../lib/values/shape.ts';
import { refuse, type Refusal } from '../formats/refusal.ts';

/** A scope holds the event, the record, each lookup's row, and last the item. */
export const eventIndex = 0;
export const recordIndex = 1;
export const firstRowIndex = 2;

/** Compiles the expressions that see one set of variables. */
export class Expressions {
  readonly #declarations: Declarations;
  /** Every expression of the plan so far. */
  readonly #all: Expression[];

  constructor(declarations: Declarations, all: Expression[] = []) {
    this.#declarations = declarations;
    this.#all = all;
  }

  /** The index that the next variable will have. */
  get variableCount(): number {
    return this.#declarations.variables.length;
  }

  withVariable(name: string, shape: Shape): Expressions {
    const variables = [...this.#declarations.variables, { name, shape }];
    return new Expressions({ ...this.#declarations, variables }, this.#all);
  }

  compile(field: string, source: string, expected?: 'bool' | 'list' | 'text'): Expression {
    const expression = compileExpression(field, source, this.#declarations, expected);
    this.#all.push(expression);
    return expression;
  }

  /** What the plan's expressions read of a variable, apart from the expressions that are left out. */
  reads(variable: number, except?: ReadonlySet<Expression>): Path['fields'][] {
    const paths = this.#all.flatMap((expression) => (except?.has(expression) ? [] : expression.reads));
    return paths.filter((path) => path.variable === variable).map(({ fields }) => fields);
  }
}

export const failed = ({ message }: Failure): Refusal => refuse('ExpressionFailed', message);

/** Evaluates an expression that was compiled as `text`. A number or a bool gives its spelling. */
export function evaluateText(expression: Expression, scope: Scope): string | null | undefined | Failure {
  const value = expression.evaluate(scope);
  if (value instanceof Failure || value === null || value === undefined) return value;
  return (value as string | boolean).toString();
}

export function evaluateKey(expression: Expression, scope: Scope): Buffer | null | Failure {
  const text = evaluateText(expression, scope) ?? null;
  return typeof text === 'string' ? Buffer.from(text) : text;
}
