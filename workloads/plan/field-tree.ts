import { Misconfigured } from '../../lib/faults.ts';

/** Dotted names as a tree, whose names are sorted at each level. */
export type FieldTree<Leaf> = readonly ({ name: string } & ({ leaf: Leaf } | { nested: FieldTree<Leaf> }))[];

/** As deep as an input may nest. */
const maxDepth = 32;

/** Throws `Misconfigured` if a name has an empty part, or if one name lies inside another. */
export function fieldTree<Leaf>(
  field: string,
  leaves: readonly (readonly [name: string, leaf: Leaf])[],
): FieldTree<Leaf> {
  const invalid = (why: string): Error => new Misconfigured('InvalidSpec', `${field}: ${why}`);
  const paths = leaves.map(([name, leaf]) => ({ name, parts: name.split('.'), leaf }));
  for (const { name, parts } of paths) {
    if (parts.includes('')) throw invalid(`"${name}" has an empty part; a dot goes between two names`);
    if (parts.length > maxDepth) throw invalid(`${name} nests more than ${maxDepth} levels deep`);
  }

  function level(within: typeof paths, depth: number): FieldTree<Leaf> {
    const names = [...new Set(within.map(({ parts }) => parts[depth] as string))].sort();
    return names.map((name) => {
      const own = within.filter(({ parts }) => parts[depth] === name);
      const whole = own.find(({ parts }) => parts.length === depth + 1);
      const inner = own.find(({ parts }) => parts.length > depth + 1);
      if (whole && inner) throw invalid(`${inner.name} lies inside ${whole.name}; keep one of them`);
      return whole ? { name, leaf: whole.leaf } : { name, nested: level(own, depth + 1) };
    });
  }
  return level(paths, 0);
}
