// Compiles a JSON Schema with ajv, so that numbers are compared exactly and no value can take long to check.
import type { CodeOptions, ValidateFunction } from 'ajv';
import type { RE2JS } from 're2js';
import type { Shape } from '../../../lib/values/shape.ts';
import type { Value } from '../../../lib/values/value.ts';
import { isObject } from '../json.ts';
import { SchemaError } from '../schema-error.ts';
import { failureText, type Subject } from './failure.ts';
import { costKeyword, replaceKeywords, type Cost } from './keywords.ts';
import { compilePattern } from './patterns.ts';
import { outlineOf, type Outline } from './references.ts';
import { shapeOf } from './shape.ts';
import { StandIns } from './stand-ins.ts';
import { stringFormats } from './string-formats.ts';
import { maxSteps, TooManySteps, Validation } from './validation.ts';
import {
  assertions,
  childrenOf,
  fieldNames,
  mapSubschemas,
  under,
  type Keywords,
  type Subschema,
} from './vocabulary.ts';
import { checkWellFormed, draftOf, validatorClasses } from './well-formed.ts';

/** The keywords that pass over a whole value, even if they apply no subschema to its parts. */
const scanning = [
  ...['minLength', 'maxLength', 'format', 'contains', 'minProperties', 'maxProperties', 'propertyNames'],
  ...['additionalProperties', 'patternProperties', 'unevaluatedProperties'],
];

const fieldsPerGroup = 100;

export interface CompiledSchema {
  shape(): Shape;
  /** Says why the value fails the schema, if it does. */
  problem(value: Value, subject: Subject): string | undefined;
  /** Takes the result of `JSON.parse`, whose numbers must have at most 15 digits and no exponent. */
  conforms: (parsed: unknown) => boolean;
}

/** Throws `SchemaError`. */
export function compileJsonSchema(schema: Value): CompiledSchema {
  const numbers = new StandIns();
  const plain = numbers.plain(schema);
  if (!isObject(plain) && typeof plain !== 'boolean') throw new SchemaError([], 'a JSON Schema must be an object');
  const root = isObject(plain) ? plain : { allOf: [plain] };
  const outline = outlineOf(root);
  const validation = new Validation(numbers);
  const validate = validatorOf(root, outline, validation);
  const names = new Set([...outline.paths.keys()].flatMap(fieldNames));

  /** Returns nothing if the steps, or the stack, ran out. */
  function run(data: unknown, standIns: StandIns): boolean | undefined {
    validation.begin(standIns);
    try {
      return validate(data);
    } catch (error) {
      if (error instanceof TooManySteps || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  return {
    shape: () => shapeOf(root, outline),
    conforms: (parsed) => run(parsed, numbers) === true,
    problem(value, subject) {
      const standIns = new StandIns(numbers);
      const valid = run(standIns.plain(value), standIns);
      if (valid === undefined) return `${subject} takes more than ${maxSteps} steps to check against the schema`;
      return valid ? undefined : failureText(validate.errors ?? [], value, names, subject);
    },
  };
}

function validatorOf(root: Keywords, outline: Outline, validation: Validation): ValidateFunction {
  const draft = draftOf(root, outline);
  const formats = stringFormats(validation);
  checkWellFormed(root, outline, draft, Object.keys(formats));
  const ajv = new validatorClasses[draft]({
    formats,
    code: { regExp: patternEngine(outline, validation), optimize: false },
    ownProperties: true,
    inlineRefs: false,
    // The schema has been checked, with better messages.
    meta: false,
    validateSchema: false,
    strict: false,
    logger: false,
  });
  replaceKeywords(ajv, validation);
  return ajv.compile(metered(root, outline));
}

function patternEngine({ paths }: Outline, validation: Validation): CodeOptions['regExp'] {
  const compiled = new Map<string, RE2JS>();
  for (const [{ pattern, patternProperties }, path] of paths) {
    if (typeof pattern === 'string') compiled.set(pattern, compilePattern(pattern, [...path, 'pattern']));
    for (const key of Object.keys(patternProperties ?? {})) {
      compiled.set(key, compilePattern(key, [...path, 'patternProperties', key]));
    }
  }
  function engine(pattern: string): { test(text: string): boolean; toString(): string } {
    const expression = compiled.get(pattern) ?? compilePattern(pattern, []);
    const size = expression.programSize();
    return {
      test(text) {
        // At worst, RE2 is in every state of its program at each character.
        validation.spend(1 + (text.length * Math.min(size, text.length)) / 32);
        return expression.test(text);
      },
      // ajv tells patterns apart by this.
      toString: () => pattern,
    };
  }
  return Object.assign(engine, { code: 'RE2' });
}

/** Rewrites a schema for ajv: it has only assertions, each subschema has a cost, and each `$ref` points into one list. */
function metered(root: Keywords, { targets }: Outline): Keywords {
  const ids = new Map([...new Set(targets.values())].map((target, id) => [target, id]));
  function rewrite(subschema: Subschema): Subschema {
    if (typeof subschema === 'boolean') return subschema;
    const kept = Object.fromEntries(Object.entries(subschema).filter(([keyword]) => assertions.has(keyword)));
    const target = targets.get(subschema);
    if (target !== undefined) kept.$ref = `#/$defs/${ids.get(target) ?? ''}`;
    if (Object.keys(kept).length === 0) return true;
    return { ...inGroups(mapSubschemas(kept, rewrite)), [costKeyword]: costOf(kept) };
  }
  const $defs = Object.fromEntries([...ids].map(([target, id]) => [id, rewrite(target)]));
  return { allOf: [rewrite(root)], $defs };
}

/** ajv nests the code for each field in that for the one before, which overflows the stack in a very wide object. */
function inGroups(subschema: Keywords): Keywords {
  const fields = Object.entries(subschema.properties ?? {});
  if (fields.length <= fieldsPerGroup) return subschema;
  const groups = Array.from({ length: Math.ceil(fields.length / fieldsPerGroup) }, (_, group) => ({
    properties: Object.fromEntries(fields.slice(group * fieldsPerGroup, (group + 1) * fieldsPerGroup)),
  }));
  return {
    ...subschema,
    properties: Object.fromEntries(fields.map(([name]) => [name, true])),
    allOf: [...under(subschema, 'allOf'), ...groups],
  };
}

function costOf(subschema: Keywords): Cost {
  // An alternative of another type fails before it can pay for itself, while a field that is absent costs little.
  const parts = childrenOf(subschema).reduce((sum, [, [keyword]]) => sum + (keyword === 'properties' ? 1 / 16 : 1), 0);
  return { steps: 1 + parts, scans: scanning.some((keyword) => keyword in subschema) };
}
