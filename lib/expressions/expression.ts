// An EventPipeline's CEL expressions, as the rest of Lifeline sees them.
import type { Shape } from '../values/shape.ts';
import type { Value } from '../values/value.ts';

export interface Declarations {
  /** An expression's scope has the values of these variables, in this order. */
  variables: readonly { name: string; shape: Shape }[];
  /** Without it, `pseudonym` does not compile. */
  pseudonymKey?: Uint8Array;
}

export type Scope = readonly Value[];

/** The value of a variable, or of a field that is reached from it by these names. */
export interface Path {
  /** The variable's index in the declarations. */
  variable: number;
  fields: readonly string[];
}

/** Why an expression has no result. The message gives the field, line and column, and never one of the values. */
export class Failure {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

export interface Expression {
  /** The field of the spec that holds it, such as `route large: when`. */
  field: string;
  source: string;
  /** Returns undefined for an empty optional, and never throws. */
  evaluate(scope: Scope): Value | undefined | Failure;
  /** What is known of its result. */
  shape: Shape;
  /** The result depends on nothing but the whole values at these paths, and the types of the values on the way to them. */
  reads: readonly Path[];
  /** Set if the result is simply the value at this path, whenever that is present and not null. */
  copies?: Path;
}
