import { anyShape, type Shape } from '../../../lib/values/shape.ts';
import { branchesOf, logicalOf, type AvroType, type RecordType } from './types.ts';

/** A union of records is an object that has the fields of them all. A recursive schema gives a shape that holds itself. */
export function shapeOf(schema: AvroType): Shape {
  const objects = new Map<string, Shape>();

  function shape(types: readonly AvroType[]): Shape {
    const branches = [...new Set(types.flatMap(branchesOf))].filter(({ kind }) => kind !== 'null');
    const [type, ...others] = new Set(branches.map(typeOf));
    if (type === undefined || others.length > 0) return anyShape;
    if (type !== 'list' && type !== 'object') return { type };
    const items = branches.flatMap((branch) => ('items' in branch ? [branch.items] : []));
    if (type === 'list') return { type, items: shape(items) };
    if (items.length > 0)
      return { type, fields: new Map(), others: items.length === branches.length ? shape(items) : anyShape };
    return object(branches as RecordType[]);
  }

  function object(records: RecordType[]): Shape {
    const key = String(records.map(({ name }) => name).sort());
    const known = objects.get(key);
    if (known) return known;
    const fields = new Map<string, Shape>();
    const result: Shape = { type: 'object', fields };
    objects.set(key, result);
    const types = new Map<string, AvroType[]>();
    for (const { name, type } of records.flatMap((record) => record.fields)) {
      types.set(name, [...(types.get(name) ?? []), type]);
    }
    for (const [name, choices] of types) fields.set(name, shape(choices));
    return result;
  }

  return shape([schema]);
}

function typeOf(type: AvroType): Shape['type'] {
  const logical = logicalOf(type);
  if (logical) return logical.kind === 'decimal' ? 'number' : 'string';
  if (type.kind === 'record' || type.kind === 'map') return 'object';
  if (type.kind === 'array') return 'list';
  if (type.kind === 'boolean') return 'bool';
  return ['int', 'long', 'float', 'double'].includes(type.kind) ? 'number' : 'string';
}
