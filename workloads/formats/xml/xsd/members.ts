// Lists the elements and attributes that a complex type allows, with how often each may occur.
import { mergedOrder } from '../describe.ts';
import type { Definitions, Part } from './definitions.ts';

export interface Occurrence {
  /** An element's, an attribute's, or a wildcard. */
  declaration: Part;
  namespace: string;
  min: number;
  max: number;
}

/** In the order of the schema. Each key holds the kind, name and namespace. */
export type Occurrences = ReadonlyMap<string, Occurrence>;

const none: Occurrences = new Map();

/** The part of a complex type that names its base and holds its particles. */
export const derivationOf = (type: Part): Part | undefined =>
  type.part('simpleContent', 'complexContent')?.part('extension', 'restriction');

export class Members {
  readonly #definitions: Definitions;
  /** The types that extend a type, and the elements that may stand in for an element. */
  readonly #heirs = new Map<Part, Part[]>();

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
    for (const part of definitions.all) {
      const derivation = derivationOf(part);
      const parent = derivation
        ? definitions.find('type', derivation, 'base')
        : definitions.find('element', part, 'substitutionGroup');
      if (parent) this.#heirs.set(parent, [...(this.#heirs.get(parent) ?? []), part]);
    }
  }

  /** Includes the members of each derived type, which a document may choose with `xsi:type`. */
  of(type: Part): Occurrences {
    return choice(this.#withHeirs(type).map((one) => this.#ofType(one)));
  }

  #withHeirs(part: Part): Part[] {
    return [part, ...(this.#heirs.get(part) ?? []).flatMap((heir) => this.#withHeirs(heir))];
  }

  #ofType(type: Part): Occurrences {
    const derivation = derivationOf(type);
    const own = this.#ofParts(derivation ?? type);
    const base = derivation && this.#definitions.find('type', derivation, 'base');
    const inherited = base?.kind === 'complexType' ? this.#ofType(base) : none;
    if (derivation?.kind !== 'restriction') return sequence([inherited, own]);
    // A restriction repeats the elements that it keeps, but not the attributes.
    return new Map([...[...inherited].filter(([, { declaration }]) => declaration.kind === 'attribute'), ...own]);
  }

  #ofParts({ parts }: Part): Occurrences {
    return sequence(parts.map((part) => this.#ofParticle(part)));
  }

  #ofParticle(part: Part): Occurrences {
    const min = Number(part.get('minOccurs') ?? 1);
    const max = part.get('maxOccurs') === 'unbounded' ? 2 : Math.min(Number(part.get('maxOccurs') ?? 1), 2);
    return new Map(
      [...this.#once(part)].map(([key, one]) => [key, { ...one, min: one.min * Math.min(min, 1), max: one.max * max }]),
    );
  }

  #once(part: Part): Occurrences {
    const { kind } = part;
    switch (kind) {
      case 'sequence':
      case 'all':
        return this.#ofParts(part);
      case 'choice':
        return choice(part.parts.map((one) => this.#ofParticle(one)));
      case 'group':
      case 'attributeGroup':
        return this.#ofParts(this.#definitions.find(kind, part, 'ref') ?? part);
      case 'element': {
        const all = this.#withHeirs(this.#definitions.find(kind, part, 'ref') ?? part);
        return choice(all.filter((one) => !one.is('abstract')).map((one) => single(one, 1, 1)));
      }
      case 'attribute': {
        const use = part.get('use');
        const declaration = this.#definitions.find(kind, part, 'ref') ?? part;
        return single(declaration, Number(use === 'required'), Number(use !== 'prohibited'));
      }
      case 'any':
      case 'anyAttribute':
        return single(part, 0, 1);
      default:
        return none;
    }
  }
}

function single(declaration: Part, min: number, max: number): Occurrences {
  const { kind, namespace } = declaration;
  return new Map([[`${kind} ${declaration.get('name') ?? ''} ${namespace}`, { declaration, namespace, min, max }]]);
}

function sequence(all: Occurrences[]): Occurrences {
  const result = new Map<string, Occurrence>();
  for (const [key, one] of all.flatMap((occurrences) => [...occurrences])) {
    const earlier = result.get(key);
    const isSummed = earlier && one.declaration.kind === 'element';
    result.set(key, isSummed ? { ...earlier, min: earlier.min + one.min, max: earlier.max + one.max } : one);
  }
  return result;
}

function choice(all: Occurrences[]): Occurrences {
  const found = new Map<string, Occurrence[]>();
  let order: string[] = [];
  for (const occurrences of all) {
    const keys = [...occurrences.keys()];
    if (keys.some((key) => found.has(key))) order = mergedOrder(order, keys);
    else order.push(...keys);
    for (const [key, one] of occurrences) found.set(key, [...(found.get(key) ?? []), one]);
  }
  return new Map(
    order.map((key) => {
      const ones = found.get(key) as [Occurrence, ...Occurrence[]];
      const min = ones.length < all.length ? 0 : Math.min(...ones.map((one) => one.min));
      return [key, { ...ones[0], min, max: Math.max(...ones.map((one) => one.max)) }];
    }),
  );
}
