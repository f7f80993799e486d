// How a function is declared. The compiler checks calls against these declarations, and dispatches by them.
import { Decimal } from '../../values/decimal.ts';
import { asKey } from '../runtime/comparison.ts';
import { asDecimal, isEntries, isItems, Optional, Problem, type Datum, type Kind } from '../runtime/datum.ts';
import { Duration, Timestamp } from '../runtime/time.ts';
import type { ScalarKind, Type } from '../runtime/types.ts';

export interface Parameter<T = unknown> {
  /** What messages call it. */
  name: string;
  /** The kinds that it may accept. Without them, it accepts all. */
  kinds?: readonly Kind[];
  /** Returns undefined for the wrong kind. A constant is accepted once, and its `Problem` is a compile error. */
  accept: (datum: Datum) => T | Problem | undefined;
  /** Set if the argument must be a constant, because accepting it is costly. */
  mustBeConstant?: boolean;
}

export interface Overload {
  name: string;
  /** A method's first parameter is its receiver. */
  isMethod: boolean;
  parameters: readonly Parameter[];
  result: (...types: Type[]) => Type;
  /** The call pays for the text in its arguments. The body pays for lists, and for any result that is much larger. */
  body: (...args: unknown[]) => Datum | Problem;
}

const declare =
  (isMethod: boolean) =>
  <Args extends unknown[]>(
    name: string,
    parameters: { [I in keyof Args]: Parameter<Args[I]> },
    result: ScalarKind | 'any' | Overload['result'],
    body: (...args: NoInfer<Args>) => Datum | Problem,
  ): Overload => ({
    name,
    isMethod,
    parameters,
    result: typeof result === 'string' ? () => ({ type: result }) : result,
    body: body as Overload['body'],
  });

export const func = declare(false);
export const method = declare(true);

const only = <T extends Datum>(name: string, kind: Kind, is: (datum: Datum) => datum is T): Parameter<T> => ({
  name,
  kinds: [kind],
  accept: (datum) => (is(datum) ? datum : undefined),
});

export const dyn: Parameter<Datum> = { name: 'dyn', accept: (datum) => datum };
export const nothing = only('null', 'null', (datum) => datum === null);
export const bool = only('bool', 'bool', (datum) => typeof datum === 'boolean');
export const string = only('string', 'string', (datum) => typeof datum === 'string');
export const bytes = only('bytes', 'bytes', (datum) => datum instanceof Uint8Array);
export const list = only('list', 'list', isItems);
export const map = only('map', 'object', isEntries);
export const optional = only('optional', 'optional', (datum) => datum instanceof Optional);
export const timestamp = only('timestamp', 'timestamp', (datum) => datum instanceof Timestamp);
export const duration = only('duration', 'duration', (datum) => datum instanceof Duration);

/** An int and nothing else, for functions that have another overload for decimals. */
export const int: Parameter<bigint> = {
  name: 'int',
  kinds: ['int', 'number'],
  accept: (datum) => (typeof datum === 'bigint' ? datum : undefined),
};

/** A decimal, or an int as a decimal. */
export const decimal: Parameter<Decimal> = { name: 'decimal', kinds: ['int', 'number'], accept: asDecimal };

/** An index or a count: an int, or a decimal with no fraction. */
export const whole: Parameter<number> = {
  name: 'int',
  kinds: ['int', 'number'],
  accept(datum) {
    if (typeof datum !== 'bigint' && !(datum instanceof Decimal)) return undefined;
    const value = asKey(datum);
    return value === undefined ? new Problem('a whole number is needed, and this one has a fraction') : Number(value);
  },
};

/** A string that stands for something else, such as a pattern or a time zone. */
export const parsed = <T>(parse: (text: string) => T | Problem): Parameter<T> => ({
  name: 'string',
  kinds: ['string'],
  accept: (datum) => (typeof datum === 'string' ? parse(datum) : undefined),
});
