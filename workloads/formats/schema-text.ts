// Reads the text of a schema, and finds the line and column of whatever is wrong in it.
import { isMap, isNode, isScalar, isSeq, parseDocument, visit, type Document } from 'yaml';
import { Misconfigured } from '../../lib/faults.ts';
import { Decimal, numberProblem } from '../../lib/values/decimal.ts';
import type { Value } from '../../lib/values/value.ts';
import { placeAfter, withoutMark } from './body-text.ts';
import { JsonError, parseValue } from './json/parser.ts';
import { writeValue } from './json/write.ts';
import type { Path } from './path.ts';
import { SchemaError } from './schema-error.ts';

const maxNesting = 200;
const maxAliasCount = 1000;

/** YAML can start with a brace too, but then its first key has no quotes. */
const startsAsJson = /^\s*(?:\[|\{(?!\s*[$\w]))/;

/** A schema in JSON or YAML. Each method throws `Misconfigured` if the schema is wrong. */
export class SchemaText {
  readonly value: Value;
  readonly #field: string;
  readonly #text: string;

  constructor(text: string, field: string) {
    this.#field = `${field}.schema`;
    this.#text = withoutPadding(withoutMark(text)).replace(/\r\n?/g, '\n');
    if (this.#text.trim() === '') throw this.#wrong('the schema is empty', 0);
    if (this.#text.includes('\0')) throw this.#wrong('the text has zero bytes, as UTF-16 does; save it as UTF-8', 0);
    if (/^\s*\/[/*]/.test(this.#text))
      throw this.#wrong('the schema starts with a comment, which JSON does not allow', 0);
    this.value = startsAsJson.test(this.#text) ? this.#fromJson() : this.#fromYaml();
  }

  /** A registry takes only JSON. A JSON text stays as it is, so that it matches a copy that was registered in advance. */
  get json(): string {
    return startsAsJson.test(this.#text) ? this.#text : writeValue(this.value);
  }

  /** Runs a function that may throw `SchemaError`. */
  compile<T>(compiler: (schema: Value) => T): T {
    try {
      return compiler(this.value);
    } catch (error) {
      if (error instanceof SchemaError) throw this.#wrong(error.message, indexOf(error.path, this.#document()));
      if (error instanceof RangeError) throw this.#wrong('the schema is too large or too deep to compile', 0);
      throw error;
    }
  }

  #fromJson(): Value {
    try {
      return parseValue(this.#text, maxNesting);
    } catch (error) {
      throw error instanceof JsonError ? this.#wrong(`the schema ${error.message}`, error.index) : error;
    }
  }

  #fromYaml(): Value {
    const document = this.#document();
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw this.#wrong(`the schema is neither JSON nor YAML: ${problem.message}`, problem.pos[0]);
    visit(document, {
      Scalar: (_, scalar) => {
        if (typeof scalar.value !== 'number') return;
        const problem = numberProblem(scalar.source ?? '');
        if (problem) throw this.#wrong(problem, scalar.range?.[0] ?? 0);
        scalar.value = new Decimal(scalar.source ?? '');
      },
    });
    try {
      // The round trip unfolds the aliases, and fails on one that holds itself.
      return parseValue(writeValue(document.toJS({ mapAsMap: true, maxAliasCount }) as Value), maxNesting);
    } catch {
      throw this.#wrong('the schema has YAML that JSON cannot express, such as an alias without an anchor', 0);
    }
  }

  #document(): Document {
    return parseDocument(this.#text, { stringKeys: true, merge: true, prettyErrors: false });
  }

  #wrong(why: string, index: number): Misconfigured {
    return new Misconfigured('InvalidSchema', `${this.#field}, ${placeAfter(this.#text.slice(0, index))}: ${why}`);
  }
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return text.slice(0, end);
}

/** Where the path's last key or item starts. JSON is YAML too, so one parser finds places in both. */
function indexOf(path: Path, { contents }: Document): number {
  let node: unknown = contents;
  let index = contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair ? pair.key : node;
    if (isNode(start)) index = start.range?.[0] ?? index;
  }
  return index;
}
