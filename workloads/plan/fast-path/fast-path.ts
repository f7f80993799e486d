// For JSON events, the fast path decodes only the values that expressions compute with, and copies as bytes those that
// go to a record unchanged. A property test checks that its results are those of the plain path.
import { Failure, type Expression, type Scope } from '../../../lib/expressions/expression.ts';
import type { Value } from '../../../lib/values/value.ts';
import type { Decoder } from '../../formats/format.ts';
import { writeValue } from '../../formats/json/write.ts';
import { Literal } from '../../formats/literal.ts';
import { eventIndex } from '../expressions.ts';
import type { FieldTree } from '../field-tree.ts';
import type { Mapping } from '../mapping.ts';
import { OutputBuffer } from './output-buffer.ts';
import { project, projectionOf } from './projection.ts';
import { scan, Span } from './scanner.ts';

const [openObject, closeObject] = [new Literal('{'), new Literal('}')];

/** Writes a value and returns true, or returns false if the field is to be left out. */
type Write = (scope: Scope) => boolean | Failure;

const output = new OutputBuffer();

/** Ask for every route's writer first, and then for the reader. */
export class FastPath {
  /** The expressions that the writers serve by copying. What only these read is not decoded. */
  readonly copied = new Set<Expression>();
  readonly #root = new Span();
  readonly #conforms: NonNullable<Decoder['json']>['conforms'];

  constructor({ conforms }: NonNullable<Decoder['json']>) {
    this.#conforms = conforms;
  }

  /** Returns a function that gives an event with only these paths, or that declines. */
  reader(paths: readonly (readonly string[])[]): ((bytes: Buffer) => Value | undefined) | undefined {
    const projection = projectionOf(this.#root, paths);
    // Nothing is saved if the whole event has to be decoded.
    if (!projection.members) return undefined;
    const conforms = this.#conforms;
    return (bytes) => {
      if (!scan(bytes, this.#root, conforms !== undefined)) return undefined;
      return !conforms || conforms(JSON.parse(bytes.toString())) ? project(projection) : undefined;
    };
  }

  /** Returns a function that writes the mapping's value as JSON, for the event that the reader gave last. */
  writer({ fields, whole }: Mapping): ((scope: Scope) => Buffer | Failure) | undefined {
    const write = fields ? this.#object(fields, false) : whole && this.#value(whole);
    if (!write) return undefined;
    return (scope) => {
      output.length = 0;
      const result = write(scope);
      return result instanceof Failure ? result : output.take();
    };
  }

  #object(tree: FieldTree<Expression>, nested: boolean): Write {
    const members = tree.map((node) => ({
      first: new Literal(`${JSON.stringify(node.name)}:`),
      later: new Literal(`,${JSON.stringify(node.name)}:`),
      write: 'leaf' in node ? this.#value(node.leaf) : this.#object(node.nested, true),
    }));
    return (scope) => {
      output.literal(openObject);
      const start = output.length;
      for (const { first, later, write } of members) {
        const before = output.length;
        output.literal(before > start ? later : first);
        const result = write(scope);
        if (result === false) output.length = before;
        else if (result !== true) return result;
      }
      if (nested && output.length === start) return false;
      output.literal(closeObject);
      return true;
    };
  }

  #value(expression: Expression): Write {
    const evaluate: Write = (scope) => {
      const value = expression.evaluate(scope);
      if (value instanceof Failure) return value;
      if (value !== undefined) output.text(writeValue(value));
      return value !== undefined;
    };
    const { copies } = expression;
    if (copies?.variable !== eventIndex) return evaluate;
    this.copied.add(expression);
    const span = copies.fields.reduce((outer, name) => outer.member(name), this.#root);
    const projection = projectionOf(this.#root, [copies.fields]);
    return () => {
      if (!span.present || span.isNull || !span.verbatim) return evaluate([project(projection)]);
      output.span(span);
      return true;
    };
  }
}
