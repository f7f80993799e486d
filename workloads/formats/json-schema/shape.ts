// Works out what a JSON Schema says about the types and fields of a value, so that expressions can be checked.
import { anyShape, type Shape } from '../../../lib/values/shape.ts';
import { isObject } from '../json.ts';
import type { Outline } from './references.ts';
import { fieldNames, under, type Keywords, type Subschema } from './vocabulary.ts';

/** Alternatives can combine in exponentially many ways. Past this many shapes, the rest are left unchecked. */
const maxShapes = 20_000;

const conditionals = ['if', 'then', 'else', 'dependencies', 'dependentSchemas'];

/** A subschema that describes a value. It is certain if it applies whichever alternatives the value takes. */
type Source = readonly [subschema: Subschema, certain: boolean];

/** The types that a value may have, null aside. It is undefined if any type is allowed. */
type Types = ReadonlySet<Shape['type']> | undefined;

const typeNames: Partial<Record<string, Shape['type']>> = {
  boolean: 'bool',
  string: 'string',
  number: 'number',
  integer: 'number',
  array: 'list',
  object: 'object',
};

const intersection = (all: Types[]): Types =>
  all.reduce((a, b) => (a && b ? new Set([...a].filter((type) => b.has(type))) : (a ?? b)), undefined);

const union = (all: Types[]): Types =>
  all.length === 0 || all.includes(undefined) ? undefined : new Set(all.flatMap((types) => [...(types ?? [])]));

const named = (names: unknown[]): Types => new Set(names.flatMap((name) => typeNames[String(name)] ?? []));

const typesOfValues = (values: unknown[]): Types =>
  named(values.map((value) => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value)));

/** A schema that refers to itself gives a shape that holds itself. */
export function shapeOf(root: Subschema, { paths, targets }: Outline): Shape {
  const ids = new Map([...paths.keys()].map((subschema, id) => [subschema, id]));
  const knownTypes = new Map<Keywords, Types>();
  const knownShapes = new Map<string, Shape>();

  const conjuncts = (subschema: Keywords): Subschema[] => [
    targets.get(subschema) ?? true,
    ...under(subschema, 'allOf'),
  ];

  function typesOf(subschema: Subschema): Types {
    if (typeof subschema === 'boolean') return subschema ? undefined : new Set();
    if (!knownTypes.has(subschema)) {
      const limits = [
        'type' in subschema ? named([subschema.type].flat()) : undefined,
        'enum' in subschema ? typesOfValues(subschema.enum as unknown[]) : undefined,
        'const' in subschema ? typesOfValues([subschema.const]) : undefined,
        ...conjuncts(subschema).map(typesOf),
        union(under(subschema, 'anyOf').map(typesOf)),
        union(under(subschema, 'oneOf').map(typesOf)),
      ];
      knownTypes.set(subschema, intersection(limits));
    }
    return knownTypes.get(subschema);
  }

  /** Adds every subschema that applies to the same value. */
  function closure(sources: Source[]): Map<Keywords, boolean> {
    const found = new Map<Keywords, boolean>();
    function add(subschema: Subschema, certain: boolean): void {
      if (typeof subschema === 'boolean' || found.get(subschema) === true || found.get(subschema) === certain) return;
      found.set(subschema, certain);
      for (const conjunct of conjuncts(subschema)) add(conjunct, certain);
      for (const keyword of conditionals) for (const child of under(subschema, keyword)) add(child, false);
      for (const keyword of ['anyOf', 'oneOf']) {
        // Any value may be null, so an alternative that allows nothing else is no alternative.
        const choices = under(subschema, keyword).filter((choice) => typesOf(choice)?.size !== 0);
        for (const choice of choices) add(choice, certain && choices.length === 1);
      }
    }
    for (const source of sources) add(...source);
    return found;
  }

  function shape(sources: Source[]): Shape {
    const members = closure(sources);
    const type = typeOf(sources, [...members.keys()]);
    if (type !== 'list' && type !== 'object') return { type };
    const key = [
      type,
      ...[...members].map(([member, certain]) => `${ids.get(member) ?? ''}${certain ? '!' : ''}`),
    ].join();
    const known = knownShapes.get(key);
    if (known ?? knownShapes.size >= maxShapes) return known ?? anyShape;
    // The shape is listed before its parts are worked out, since one of them may be the shape itself.
    const result = { type } as Shape;
    knownShapes.set(key, result);
    return Object.assign(result, type === 'list' ? listParts(members) : objectParts(members));
  }

  function typeOf(sources: Source[], members: Keywords[]): Shape['type'] {
    const certain = intersection(sources.filter((source) => source[1]).map(([subschema]) => typesOf(subschema)));
    const types = certain ?? union(sources.filter((source) => !source[1]).map(([subschema]) => typesOf(subschema)));
    if (types) return (types.size === 1 ? [...types][0] : undefined) ?? 'any';
    // Authors often leave out `type: object` beside `properties`.
    const mayBeOther = members.some((member) => [...(typesOf(member) ?? [])].some((type) => type !== 'object'));
    return !mayBeOther && members.some((member) => 'properties' in member) ? 'object' : 'any';
  }

  /** Each of these keywords describes only some of a value's parts, so none of their subschemas is certain. */
  const partial = (members: Keywords[], keywords: string[]): Source[] =>
    members.flatMap((member) => keywords.flatMap((one) => under(member, one))).map((child) => [child, false]);

  function listParts(members: Map<Keywords, boolean>): { items: Shape } {
    const all = [...members.keys()];
    if (all.some((member) => 'prefixItems' in member || Array.isArray(member.items))) return { items: anyShape };
    return {
      items: shape([...members].flatMap(([member, sure]) => under(member, 'items').map((s): Source => [s, sure]))),
    };
  }

  function objectParts(members: Map<Keywords, boolean>): { fields: Map<string, Shape>; others?: Shape } {
    const all = [...members.keys()];
    const fields = new Map<string, Shape>();
    for (const name of new Set(all.flatMap(fieldNames))) {
      const sources = [...members].flatMap(([{ properties }, certain]): Source[] =>
        isObject(properties) && Object.hasOwn(properties, name) ? [[properties[name] as Subschema, certain]] : [],
      );
      fields.set(name, shape(sources));
    }
    const others = partial(all, ['additionalProperties', 'patternProperties', 'unevaluatedProperties']);
    if (others.some(([subschema]) => subschema !== false)) return { fields, others: shape(others) };
    return others.length > 0 || all.some((member) => 'properties' in member)
      ? { fields }
      : { fields, others: anyShape };
  }

  return shape([[root, true]]);
}
