// Finds mistakes in the paths of `set` and `omit`. Most would leave in the very field that a route was meant to hide.
import type { EventRoute } from '../../crds/event-route.ts';
import type { Expression } from '../../lib/expressions/expression.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { isMisspelling, suggestion } from '../../lib/values/nearest.ts';
import type { Shape } from '../../lib/values/shape.ts';
import type { FieldTree } from './field-tree.ts';
import { leftInClear } from './hiding.ts';

export function checkPaths(
  route: EventRoute,
  { set, omit }: { set: FieldTree<Expression>; omit: FieldTree<unknown> },
  { event, kept }: { event: Shape; kept: Shape },
): void {
  const field = `route ${route.name}`;
  for (const path of route.omit ?? []) checkPlain(path, `${field}: omit`);
  checkOmitted(omit, event, `${field}: omit: `);
  checkSet(set, kept, `${field}: set: `);
  for (const { name, exposed } of leftInClear(route)) {
    if (!isMisspelling(name, exposed)) continue;
    const why = `${name} is a new field, so ${exposed} would be written as it is`;
    throw new Misconfigured('InvalidSpec', `${field}: set: ${why}; did you mean ${exposed}?`);
  }
}

function checkSet(tree: FieldTree<Expression>, shape: Shape | undefined, at: string): void {
  if (shape?.type !== 'object') return;
  for (const node of tree) {
    if ('leaf' in node) continue;
    const inner = shape.fields.get(node.name);
    if (inner?.type === 'list') {
      throw new Misconfigured(
        'InvalidSpec',
        `${at}${node.name} is a list; to change its items, set it to a map() over them`,
      );
    }
    checkSet(node.nested, inner, `${at}${node.name}.`);
  }
}

function checkOmitted(tree: FieldTree<unknown>, outer: Shape, at: string): void {
  const shape = innermostItem(outer);
  if (shape.type === 'any') return;
  for (const node of tree) {
    const inner = shape.type === 'object' ? (shape.fields.get(node.name) ?? shape.others) : undefined;
    if (!inner) {
      const nearest = suggestion(node.name, shape.type === 'object' ? shape.fields.keys() : []);
      throw new Misconfigured('InvalidSpec', `${at}${node.name} is not in the input's schema${nearest}`);
    }
    if ('nested' in node) checkOmitted(node.nested, inner, `${at}${node.name}.`);
  }
}

/** A recursive schema may be a list of itself. */
function innermostItem(shape: Shape, seen = new Set<Shape>()): Shape {
  return shape.type === 'list' && !seen.has(shape) ? innermostItem(shape.items, seen.add(shape)) : shape;
}

/** Without a schema, nothing else would show that such a path matches no field. */
function checkPlain(path: string, field: string): void {
  if (!/\[[\d*]*\]|(^|\.)\*(\.|$)|^\$\./.test(path)) return;
  throw new Misconfigured(
    'InvalidSpec',
    `${field}: write ${path} as names and dots only, such as lines.note for each line's note`,
  );
}
