// Makes a record's value from an event: by `fields`, or as the whole event with `omit` and `set`.
import type { EventRoute } from '../../crds/event-route.ts';
import { Failure, type Expression, type Scope } from '../../lib/expressions/expression.ts';
import type { Shape } from '../../lib/values/shape.ts';
import { isFields, isList, type Fields, type Value } from '../../lib/values/value.ts';
import { eventIndex, type Expressions } from './expressions.ts';
import { fieldTree, type FieldTree } from './field-tree.ts';
import { checkPaths } from './path-checks.ts';

export interface Mapping {
  value(scope: Scope): Value | Failure;
  /** What is known of the value. */
  shape(): Shape;
  /** Set if the route has `fields`. */
  fields?: FieldTree<Expression>;
  /** Set if the value is the event as it is. */
  whole?: Expression;
}

export function compileMapping(route: EventRoute, expressions: Expressions, event: Shape): Mapping {
  const compileTree = (part: 'fields' | 'set'): FieldTree<Expression> => {
    const field = `route ${route.name}: ${part}`;
    const sources = Object.entries(route[part] ?? {});
    return fieldTree(
      field,
      sources.map(([name, source]) => [name, expressions.compile(`${field}.${name}`, source)]),
    );
  };
  if (route.fields) {
    const fields = compileTree('fields');
    return { fields, shape: () => shapeWith(undefined, fields), value: (scope) => withFields(null, fields, scope, '') };
  }
  // Compiling this tells the plan that the whole event is read.
  const whole = expressions.compile(`route ${route.name}`, 'event');
  const set = compileTree('set');
  const omit = fieldTree(`route ${route.name}: omit`, route.omit?.map((path) => [path, true]) ?? []);
  checkPaths(route, { set, omit }, { event, kept: shapeWithout(event, omit) });
  const shape = (): Shape => shapeWith(shapeWithout(event, omit), set);
  if (set.length + omit.length === 0) return { whole, shape, value: (scope) => scope[eventIndex] ?? null };
  return {
    shape,
    value(scope) {
      const kept = without(scope[eventIndex] ?? null, omit);
      return set.length > 0 ? withFields(kept, set, scope, `route ${route.name}: set: event`) : kept;
    },
  };
}

/** A field that the object has keeps its place. `at` names the object in a failure. */
function withFields(object: Value, tree: FieldTree<Expression>, scope: Scope, at: string): Value | Failure {
  if (object !== null && !isFields(object)) return new Failure(`${at} is not an object, so it can have no fields`);
  const result = new Map(object);
  for (const node of tree) {
    const { name } = node;
    const value =
      'leaf' in node
        ? node.leaf.evaluate(scope)
        : withFields(result.get(name) ?? null, node.nested, scope, `${at}.${name}`);
    if (value instanceof Failure) return value;
    if (value === undefined) result.delete(name);
    // An object is made only to hold a field.
    else if ('leaf' in node || result.get(name) || (value as Fields).size > 0) result.set(name, value);
  }
  return result;
}

/** A path that leads through a list applies to each of its items. */
function without(value: Value, tree: FieldTree<unknown>): Value {
  if (tree.length === 0) return value;
  if (isList(value)) return value.map((item) => without(item, tree));
  if (!isFields(value)) return value;
  const result = new Map(value);
  for (const node of tree) {
    const field = result.get(node.name);
    if ('leaf' in node) result.delete(node.name);
    else if (field !== undefined) result.set(node.name, without(field, node.nested));
  }
  return result;
}

function shapeWith(shape: Shape | undefined, tree: FieldTree<Expression>): Shape {
  if (shape && shape.type !== 'object') return shape;
  const fields = new Map(shape?.fields);
  const hidden = new Set(shape?.hidden);
  for (const node of tree) {
    if (hidden.delete(node.name)) fields.delete(node.name);
    fields.set(node.name, 'leaf' in node ? node.leaf.shape : shapeWith(fields.get(node.name), node.nested));
  }
  return { ...shape, type: 'object', fields, hidden };
}

function shapeWithout(shape: Shape, tree: FieldTree<unknown>): Shape {
  if (tree.length === 0) return shape;
  if (shape.type === 'list') return { type: 'list', items: shapeWithout(shape.items, tree) };
  if (shape.type !== 'object') return shape;
  const fields = new Map(shape.fields);
  for (const node of tree) {
    const field = fields.get(node.name);
    if ('leaf' in node) fields.delete(node.name);
    else if (field) fields.set(node.name, shapeWithout(field, node.nested));
  }
  return { ...shape, fields };
}
