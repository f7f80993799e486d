// Refuses an XSD for which libxml2 would take too much memory, before it can take any.
import type { Definitions, Part } from './definitions.ts';

/** libxml2 copies a group into each type that uses it, so a few lines can ask for any amount. */
export const maxExpandedSize = 200_000;

/** The automaton of a content model or a pattern grows with the square of its steps. */
const maxSteps = 2000;
const maxDepth = 200;

/** Once each group and base type is copied to where it is used. */
interface Size {
  parts: number;
  /** The elements of one content model, without those that they hold. */
  steps: number;
}

/** Throws `Misconfigured`. */
export function checkSize(definitions: Definitions): void {
  const known = new Map<Part, Size>();

  function sizeOf(part: Part, depth: number): Size {
    const found = known.get(part);
    if (found) return found;
    if (depth > maxDepth) throw part.wrong(`definitions build on each other more than ${maxDepth} deep`);
    const { kind } = part;
    if (kind === 'pattern' && (part.get('value')?.match(/[?*{]/g)?.length ?? 0) > maxSteps) {
      throw part.wrong(`the pattern has more than ${maxSteps} repeats`);
    }
    // It is listed at once, because a circle is for libxml2 to report.
    const size = { parts: kind === 'enumeration' ? 0 : 1, steps: 0 };
    known.set(part, size);
    const isGroup = kind === 'group' || kind === 'attributeGroup';
    const copied = isGroup ? definitions.find(kind, part, 'ref') : definitions.find('type', part, 'base');
    for (const inner of [...part.parts, ...(copied ? [copied] : [])]) {
      const { parts, steps } = sizeOf(inner, depth + 1);
      size.parts += parts;
      size.steps += steps;
    }
    if (size.steps > maxSteps) throw part.wrong(`with its groups expanded, this has more than ${maxSteps} elements`);
    if (kind === 'element' || kind === 'any') size.steps = 1;
    return size;
  }

  let total = 0;
  for (const part of definitions.all) {
    if ((total += sizeOf(part, 0).parts) > maxExpandedSize) {
      throw part.wrong(`with its groups and base types expanded, the schema has more than ${maxExpandedSize} parts`);
    }
  }
}
