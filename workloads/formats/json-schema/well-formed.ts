// Finds the mistakes in a schema. The standard has a validator ignore most of them, and so check less than was meant.
import { Ajv, type ErrorObject } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { suggestion } from '../../../lib/values/nearest.ts';
import type { Path } from '../path.ts';
import { SchemaError } from '../schema-error.ts';
import type { Outline } from './references.ts';
import { foreignAnnotation, keywords, onlyIn, type Draft, type Keywords } from './vocabulary.ts';

const addresses: Record<Draft, string> = {
  '7': 'http://json-schema.org/draft-07/schema#',
  '2020-12': 'https://json-schema.org/draft/2020-12/schema',
};
const drafts = Object.keys(addresses) as Draft[];

export const validatorClasses = { '7': Ajv, '2020-12': Ajv2020 };

/** Compiling a draft's own schema takes a while, so every schema of the process shares the result. */
const metaValidators: Partial<Record<Draft, Ajv | Ajv2020>> = {};

/** Without `$schema` the draft is 2020-12, unless the schema has something that only draft 7 allows. */
export function draftOf({ $schema }: Keywords, { paths }: Outline): Draft {
  if ($schema === undefined) {
    const isOlder = (subschema: Keywords): boolean =>
      Array.isArray(subschema.items) ||
      'additionalItems' in subschema ||
      (typeof subschema.$id === 'string' && /#./.test(subschema.$id));
    return [...paths.keys()].some(isOlder) ? '7' : '2020-12';
  }
  const bare = (address: string): string => address.replace(/^https?:|#$/g, '');
  const draft = drafts.find((one) => typeof $schema === 'string' && bare(addresses[one]) === bare($schema));
  if (draft) return draft;
  throw new SchemaError(['$schema'], `$schema must be ${addresses['7']} or ${addresses['2020-12']}`);
}

export function checkWellFormed(root: Keywords, { paths }: Outline, draft: Draft, formats: string[]): void {
  for (const [subschema, path] of paths) checkKeywords(subschema, path, draft);
  const meta = (metaValidators[draft] ??= new validatorClasses[draft]({ verbose: true, logger: false }));
  if (meta.validateSchema({ ...root, $schema: addresses[draft] }) !== true) throw metaError(meta.errors ?? []);
  for (const [{ format, properties, nullable, type }, path] of paths) {
    if (typeof format === 'string' && !formats.includes(format)) {
      throw new SchemaError([...path, 'format'], `there is no format ${format}${suggestion(format, formats)}`);
    }
    // ajv would skip it.
    if (Object.hasOwn(properties ?? {}, '__proto__')) {
      throw new SchemaError([...path, 'properties', '__proto__'], 'use patternProperties for a field named __proto__');
    }
    if (nullable !== undefined && (typeof nullable !== 'boolean' || type === undefined)) {
      throw new SchemaError([...path, 'nullable'], 'nullable must be true or false, and needs a type beside it');
    }
  }
}

function checkKeywords(subschema: Keywords, path: Path, draft: Draft): void {
  const other = draft === '7' ? '2020-12' : '7';
  for (const keyword of Object.keys(subschema)) {
    const wrong = (why: string): SchemaError => new SchemaError([...path, keyword], why);
    if (onlyIn[other].includes(keyword) || (keyword === 'items' && other === '7' && Array.isArray(subschema.items))) {
      const what = keyword === 'items' ? 'a list under items' : keyword;
      throw wrong(`${what} belongs to draft ${other}; set $schema to ${addresses[other]}`);
    }
    if (keywords.has(keyword) || foreignAnnotation.test(keyword)) continue;
    if (/^\$(dynamic|recursive)/.test(keyword)) throw wrong(`${keyword} is not supported; use $ref`);
    if (subschema.type === 'record' && 'fields' in subschema) throw wrong('this is an Avro schema; set format to Avro');
    if (path.length === 0 && Object.keys(subschema).filter((name) => !keywords.has(name)).length > 2) {
      throw wrong(
        `${keyword} is not a keyword, so this may be an event; lifeline init --sample makes a schema from one`,
      );
    }
    throw wrong(`${keyword} is not a keyword (an annotation must start with x-)${suggestion(keyword, keywords)}`);
  }
}

/** Where the draft allows several forms, the error that lies deepest is about the form that the author meant. */
function metaError(errors: ErrorObject[]): SchemaError {
  const [error] = errors.toSorted((a, b) => b.instancePath.length - a.instancePath.length);
  const path = stepsOf(error?.instancePath ?? '');
  const keyword = path.findLast((step) => !/^\d+$/.test(step)) ?? 'the schema';
  const allowed = error?.params.allowedValues as string[] | undefined;
  if (!allowed) return new SchemaError(path, `${keyword} ${error?.message?.replace(',', ' or ') ?? 'is not valid'}`);
  const hint = typeof error?.data === 'string' ? suggestion(error.data, allowed) : ', in quotes if it is "null"';
  return new SchemaError(path, `${keyword} must be one of ${allowed.join(', ')}${hint}`);
}

/** The keys and indexes in a JSON pointer. */
export const stepsOf = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
