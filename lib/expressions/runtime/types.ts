// What is known of a datum before there is one. Every `Shape` is a `Type` as it stands.
import { anyShape, type Shape } from '../../values/shape.ts';
import { kindNames, type Kind } from './datum.ts';

/** Any value may also be null, and a `number` may also be an int. A schema's types can refer to themselves. */
export type Type =
  | { type: 'any' | ScalarKind }
  | { type: 'list'; items: Type }
  | { type: 'optional'; value: Type }
  | { type: 'object'; fields: ReadonlyMap<string, Type>; others?: Type; hidden?: ReadonlySet<string> };

export type ScalarKind = Exclude<Kind, 'list' | 'optional' | 'object'>;

export const anyType: Type = anyShape;
export const boolType: Type = { type: 'bool' };
export const listOf = (items: Type): Type => ({ type: 'list', items });
export const optionalOf = (value: Type): Type => ({ type: 'optional', value });
export const mapOf = (others: Type): Type => ({ type: 'object', fields: new Map(), others });

export const itemsOf = (type: Type): Type => (type.type === 'list' ? type.items : anyType);
export const contentOf = (type: Type): Type => (type.type === 'optional' ? type.value : anyType);

/** The type of a map's value whose key is not known. */
export const valuesOf = (type: Type): Type =>
  type.type === 'object' ? commonType([...type.fields.values(), ...(type.others ? [type.others] : [])]) : anyType;

export const typeName = ({ type }: Type): string => (type === 'any' ? 'dyn' : kindNames[type]);

export const mayBe = ({ type }: Type, ...kinds: readonly Kind[]): boolean => type === 'any' || kinds.includes(type);

const isNumeric = (type: Type): boolean => type.type === 'int' || type.type === 'number';

/** It is false only if two values of these types can never be equal, unless both are null. */
export const mayEqual = (a: Type, b: Type): boolean =>
  a.type === b.type || (isNumeric(a) && isNumeric(b)) || [a, b].some(({ type }) => type === 'any' || type === 'null');

/** The type of a value that has one of these types. */
export function commonType(types: readonly Type[], depth = 0): Type {
  const distinct = [...new Set(types)].filter(({ type }) => type !== 'null');
  const [first = anyType] = distinct;
  if (distinct.length <= 1) return first;
  if (depth > 8) return anyType;
  if (distinct.some(({ type }) => type !== first.type)) return distinct.every(isNumeric) ? { type: 'number' } : anyType;
  if (first.type === 'list') return listOf(commonType(distinct.map(itemsOf), depth + 1));
  if (first.type === 'optional') return optionalOf(commonType(distinct.map(contentOf), depth + 1));
  // Each of several numbers may be stored differently.
  return first.type === 'object' ? mapOf(anyType) : { type: first.type };
}

/** The shape of what `toValue` makes of a datum of this type. */
export function toShape(type: Type, seen = new Map<Type, Shape>()): Shape {
  const known = seen.get(type);
  if (known) return known;
  switch (type.type) {
    case 'any':
    case 'null':
      return anyShape;
    case 'bool':
      return { type: 'bool' };
    case 'int':
      return { type: 'number' };
    case 'number':
      return type as Shape;
    case 'optional':
      return toShape(type.value, seen);
    case 'list': {
      const shape: Shape = { type: 'list', items: anyShape };
      seen.set(type, shape);
      shape.items = toShape(type.items, seen);
      return shape;
    }
    case 'object': {
      const fields = new Map<string, Shape>();
      const shape: Shape = { type: 'object', fields, ...(type.hidden && { hidden: type.hidden }) };
      seen.set(type, shape);
      for (const [name, field] of type.fields) fields.set(name, toShape(field, seen));
      if (type.others) shape.others = toShape(type.others, seen);
      return shape;
    }
    default:
      return { type: 'string' };
  }
}
