// Compiles and runs expressions on events that are written as JSON.
import { parseDocument, isMap, isSeq, type Scalar } from 'yaml';
import { compileExpression, type Expected } from '../../lib/expressions/compile.ts';
import { Failure } from '../../lib/expressions/expression.ts';
import { Decimal } from '../../lib/values/decimal.ts';
import { anyShape, type Shape } from '../../lib/values/shape.ts';
import { isFields, isList, type Value } from '../../lib/values/value.ts';

export const pseudonymKey = Buffer.from('0123456789abcdef0123456789abcdef');

/** Reads JSON, and keeps the spelling of its numbers. */
export function valueOf(json: string): Value {
  const convert = (node: unknown): Value => {
    if (isSeq(node)) return node.items.map(convert);
    if (isMap(node)) return new Map(node.items.map(({ key, value }) => [String(key), convert(value)]));
    const { value, source } = node as Scalar<Value | number>;
    return typeof value === 'number' ? new Decimal(source!) : value;
  };
  return convert(parseDocument(json, { schema: 'json' }).contents);
}

/** A result as JSON, or `nothing` for an empty optional, or `fails: ` and the message. */
export function shown(result: Value | undefined | Failure): string {
  if (result === undefined) return 'nothing';
  if (result instanceof Failure) return `fails: ${result.message}`;
  if (isList(result)) return `[${result.map(shown).join(', ')}]`;
  if (isFields(result)) return `{${[...result].map(([name, value]) => `${shown(name)}: ${shown(value)}`).join(', ')}}`;
  return result instanceof Decimal ? result.toString() : JSON.stringify(result);
}

export const compile = (source: string, shape: Shape = anyShape, expected?: Expected) =>
  compileExpression('f', source, { variables: [{ name: 'event', shape }], pseudonymKey }, expected);

export const evaluate = (source: string, event = '{}', expected?: Expected) =>
  shown(compile(source, anyShape, expected).evaluate([valueOf(event)]));
