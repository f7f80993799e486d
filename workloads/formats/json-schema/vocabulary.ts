// The keywords of the two drafts, and which of them hold subschemas.
import { isObject } from '../json.ts';
import type { Path } from '../path.ts';

export type Draft = '7' | '2020-12';
export type Keywords = Record<string, unknown>;
export type Subschema = Keywords | boolean;

/** Each of these holds a subschema, or a list of them. */
const holders = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'contains', 'propertyNames', 'additionalProperties'],
  ...['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'unevaluatedProperties'],
]);

/** Each of these holds subschemas by name. */
const namedHolders = new Set([
  ...['properties', 'patternProperties', 'dependencies', 'dependentSchemas', '$defs', 'definitions'],
]);

/** The keywords whose subschemas apply to the value itself, not to a part of it. */
export const inPlace = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependencies', 'dependentSchemas'],
]);

export const onlyIn: Record<Draft, readonly string[]> = {
  '7': ['additionalItems'],
  '2020-12': [
    ...['prefixItems', 'minContains', 'maxContains', 'unevaluatedItems', 'unevaluatedProperties'],
    ...['dependentRequired', 'dependentSchemas'],
  ],
};

/** The keywords that decide whether a value is valid, apart from `$ref`. `nullable` is OpenAPI's. */
export const assertions = new Set([
  ...holders,
  ...onlyIn['2020-12'],
  ...['properties', 'patternProperties', 'dependencies', 'required', 'minProperties', 'maxProperties'],
  ...['type', 'nullable', 'enum', 'const', 'minItems', 'maxItems', 'uniqueItems'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  ...['minLength', 'maxLength', 'pattern', 'format'],
]);

export const keywords = new Set([
  ...assertions,
  ...['$schema', '$id', '$anchor', '$ref', '$defs', 'definitions', '$comment'],
  ...['title', 'description', 'default', 'examples', 'deprecated', 'readOnly', 'writeOnly'],
  ...['contentEncoding', 'contentMediaType', 'contentSchema'],
]);

/** Annotations that well-known tools write. Any other unknown keyword is taken for a mistake, since it would check nothing. */
export const foreignAnnotation =
  /^(x-|connect\.|confluent:|java[A-Z])|^(example|discriminator|externalDocs|xml|existingJavaType|markdownDescription|enumNames)$/;

/** Copies a subschema, with each subschema that it holds replaced. `steps` leads from the one to the other. */
export function mapSubschemas(parent: Keywords, replace: (child: Subschema, steps: Path) => unknown): Keywords {
  const one = (child: unknown, ...steps: Path): unknown =>
    isObject(child) || typeof child === 'boolean' ? replace(child, steps) : child;
  const entries = Object.entries(parent).map(([keyword, held]): [string, unknown] => {
    if (namedHolders.has(keyword) && isObject(held)) {
      const named = Object.entries(held).map(([name, child]) => [name, one(child, keyword, name)]);
      return [keyword, Object.fromEntries(named)];
    }
    if (!holders.has(keyword)) return [keyword, held];
    return [keyword, Array.isArray(held) ? held.map((child, index) => one(child, keyword, index)) : one(held, keyword)];
  });
  return Object.fromEntries(entries);
}

export function childrenOf(parent: Keywords): [child: Subschema, steps: Path][] {
  const children: [Subschema, Path][] = [];
  mapSubschemas(parent, (child, steps) => children.push([child, steps]));
  return children;
}

/** The subschemas under one keyword, whether it holds one, a list, or several by name. */
export const under = (parent: Keywords, keyword: string): Subschema[] =>
  keyword in parent ? childrenOf({ [keyword]: parent[keyword] }).map(([child]) => child) : [];

/** The names of the fields that a subschema itself mentions. */
export function fieldNames({ properties, required }: Keywords): string[] {
  return [...Object.keys(properties ?? {}), ...((required ?? []) as string[])];
}
