import type { Expression, Failure } from '../../lib/expressions/expression.ts';
import type { Value } from '../../lib/values/value.ts';

/** One decision about an event. Unlike a dead letter's message, it holds the event's values. */
export interface Step {
  /** `row` follows a lookup's `key`. Its result is the row, or undefined for a miss. */
  type: 'key' | 'check' | 'lookup' | 'row' | 'when' | 'forEach';
  /** The check's reason, or the name of the lookup or the route. */
  name?: string;
  expression?: string;
  result: Value | undefined | Failure;
}

export type Explain = (step: Step) => void;

/** Makes the expression report each of its results, if anyone is asking. */
export function explained(expression: Expression, step: Pick<Step, 'type' | 'name'>, explain?: Explain): Expression {
  if (!explain) return expression;
  return {
    ...expression,
    evaluate(scope) {
      const result = expression.evaluate(scope);
      explain({ ...step, expression: expression.source, result });
      return result;
    },
  };
}
