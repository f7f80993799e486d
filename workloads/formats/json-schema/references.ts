// Lists the subschemas of a schema, and resolves each `$ref` among them. Nothing is ever fetched.
import { suggestion } from '../../../lib/values/nearest.ts';
import type { Path } from '../path.ts';
import { SchemaError } from '../schema-error.ts';
import { childrenOf, inPlace, type Keywords, type Subschema } from './vocabulary.ts';

/** The address of a schema that has no `$id`. */
const defaultBase = 'schema:/root';

export interface Outline {
  /** Every subschema that is an object, in the order of the text. */
  paths: ReadonlyMap<Keywords, Path>;
  /** What each subschema that has a `$ref` refers to. */
  targets: ReadonlyMap<Keywords, Subschema>;
}

/** The nearest subschema that has an address of its own, and the JSON pointer from there. */
interface Location {
  base: string;
  pointer: string;
}

export function outlineOf(root: Subschema): Outline {
  const paths = new Map<Keywords, Path>();
  const bases = new Map<Keywords, string>();
  const addresses = new Map<string, Subschema>();

  function collect(subschema: Subschema, path: Path, outer: Location[]): void {
    const { $id, $anchor } = typeof subschema === 'boolean' ? ({} as Keywords) : subschema;
    const inherited = outer[0]?.base ?? defaultBase;
    const [base = inherited, fragment] = typeof $id === 'string' ? resolve($id, inherited) : [];
    const locations = base === outer[0]?.base ? outer : [{ base, pointer: '' }, ...outer];
    for (const location of locations) addresses.set(`${location.base}#${location.pointer}`, subschema);
    if (typeof subschema === 'boolean') return;
    for (const anchor of [fragment, $anchor]) {
      if (typeof anchor === 'string' && /^[^/]/.test(anchor)) addresses.set(`${base}#${anchor}`, subschema);
    }
    paths.set(subschema, path);
    bases.set(subschema, base);
    for (const [child, steps] of childrenOf(subschema)) {
      const suffix = steps.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
      const inner = locations.map((location) => ({ ...location, pointer: location.pointer + suffix }));
      collect(child, [...path, ...steps], inner);
    }
  }
  collect(root, [], []);

  const targets = new Map<Keywords, Subschema>();
  for (const [subschema, path] of paths) {
    if (typeof subschema.$ref !== 'string') continue;
    const [base = '', fragment = ''] = resolve(subschema.$ref, bases.get(subschema) ?? defaultBase);
    const target = addresses.get(`${base}#${fragment}`);
    if (target === undefined) throw new SchemaError([...path, '$ref'], dangling(base, fragment, addresses.keys()));
    targets.set(subschema, target);
  }
  refuseLoops({ paths, targets });
  return { paths, targets };
}

function resolve(reference: string, base: string): [base?: string, fragment?: string] {
  try {
    const [address = '', fragment = ''] = reference.split('#');
    return [address === '' ? base : new URL(address, base).href, decodeURIComponent(fragment)];
  } catch {
    return [];
  }
}

function dangling(base: string, fragment: string, addresses: Iterable<string>): string {
  const local = [...addresses].filter((one) => one.startsWith(`${base}#`)).map((one) => one.slice(base.length));
  if (local.length === 0)
    return '$ref must point into this schema, as #/$defs/NAME does; copy the other one into $defs';
  return `$ref points to #${fragment}, which is no subschema${suggestion(`#${fragment}`, local)}`;
}

/** A schema may refer to itself for a part of a value. If it does so for the same value, validation never ends. */
function refuseLoops({ paths, targets }: Outline): void {
  const state = new Map<Keywords, 'open' | 'done'>();
  function visit(subschema: Subschema | undefined, from: Keywords): void {
    if (typeof subschema !== 'object' || state.get(subschema) === 'done') return;
    if (state.has(subschema)) {
      throw new SchemaError([...(paths.get(from) ?? []), '$ref'], '$ref leads back to itself for the same value');
    }
    state.set(subschema, 'open');
    visit(targets.get(subschema), subschema);
    for (const [child, [keyword]] of childrenOf(subschema)) if (inPlace.has(String(keyword))) visit(child, from);
    state.set(subschema, 'done');
  }
  for (const subschema of paths.keys()) visit(subschema, subschema);
}
