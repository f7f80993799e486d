// Reads and writes YAML whose numbers keep their spelling, as the numbers in an event do.
import { isNode, LineCounter, parseDocument, visit, type Document } from 'yaml';
import type { DocumentOptions, ParseOptions, ScalarTag, SchemaOptions } from 'yaml';
import { Decimal, numberProblem } from '../../lib/values/decimal.ts';
import type { Value } from '../../lib/values/value.ts';
import { decodeText, invalidYaml, offsetOf, syntaxError, type Parsed, type Source } from './documents.ts';

/** Only what JSON calls a number is one. `007` and `+4930123` are text, so they lose no character. */
const exactNumber: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  identify: (value) => value instanceof Decimal,
  resolve(text, onError) {
    const problem = numberProblem(text);
    if (problem) onError(problem);
    return new Decimal(text);
  },
  stringify: ({ value }) => String(value),
};

const options: ParseOptions & DocumentOptions & SchemaOptions = {
  schema: 'failsafe',
  customTags: ['null', 'bool', exactNumber],
  stringKeys: true,
  merge: true,
  prettyErrors: false,
  logLevel: 'error',
  // What other tools would take for a number or a date is written in quotes.
  compat: 'yaml-1.1',
};

export interface ExactYaml extends Parsed {
  value: Value;
  document: Document;
}

export function parseExactYaml(source: Source): ExactYaml {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${source.name}:${lineCounter.linePos(offset).line}`;
  const text = decodeText(source);
  const document = parseDocument(text, { ...options, lineCounter });
  const [error] = document.errors;
  if (error) throw syntaxError(text, error, at);
  visit(document, {
    Alias(_, alias, ancestors) {
      if (!ancestors.some((node) => isNode(node) && node.anchor === alias.source)) return;
      throw invalidYaml(at(alias.range?.[0] ?? 0), new Error('an alias is inside its own anchor'));
    },
  });
  try {
    const value = document.toJS({ mapAsMap: true, maxAliasCount: 10_000 }) as Value;
    return { value, document, locate: (path) => at(offsetOf(document, path)) };
  } catch (cause) {
    throw invalidYaml(at(isNode(document.contents) ? document.contents.range[0] : 0), cause as Error);
  }
}

export function writeExactYaml(document: Document): string {
  visit(document, {
    // Without a tag, the library writes an event's field named << as a merge key.
    Scalar(place, node) {
      if (place !== 'key' || node.value !== '<<' || node.type === 'PLAIN') return;
      Object.assign(node, { tag: 'tag:yaml.org,2002:str', type: 'QUOTE_SINGLE' });
    },
  });
  return document.toString({ lineWidth: 120, singleQuote: true });
}
