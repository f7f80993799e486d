// Derives a JSON Schema from an XSD that libxml2 has accepted. It has the names, order, lists and types. Facets are left
// to the XSD.
import type { Value } from '../../../../lib/values/value.ts';
import { elementSchema, markup, rootSchema, typed, type Keywords, type Member } from '../describe.ts';
import type { Definitions, Part } from './definitions.ts';
import { schemaNamespace } from './files.ts';
import { derivationOf, Members } from './members.ts';
import { maxExpandedSize } from './size.ts';

const integers = /^(integer|(non)?(positive|negative)Integer|(unsigned)?(long|int|short|byte))$/i;
const builtInTypes = new Map([
  ['decimal', 'number'],
  ['float', 'number'],
  ['double', 'number'],
  ['boolean', 'boolean'],
]);

/** Throws `Misconfigured`. */
export function jsonSchemaOf(definitions: Definitions, rootName: string | undefined): Value {
  const redefine = definitions.all.find(({ kind }) => kind === 'redefine');
  if (redefine) throw redefine.wrong('a JSON Schema cannot be derived from an XSD with redefine; write one');
  const root = definitions.root(rootName);
  const derivation = new Derivation(definitions);
  const schema = rootSchema(root.get('name') ?? '', root.target, derivation.element(root, root.target));
  const $defs = derivation.finish();
  return $defs.size > 0 ? schema.set('$defs', $defs) : schema;
}

class Derivation {
  readonly #definitions: Definitions;
  readonly #members: Members;
  /** For each complex type, what stands for it in each namespace, and with and without nil. */
  readonly #known = new Map<Part, Map<string, Keywords>>();
  /** Each is described later, because a type may hold itself. */
  readonly #named = new Map<string, () => Keywords>();
  #size = 0;

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
    this.#members = new Members(definitions);
  }

  /** Describing a type may name more, which the loop then reaches. */
  finish(): Keywords {
    const $defs: Keywords = new Map();
    for (const [name, describe] of this.#named) $defs.set(name, describe());
    return $defs;
  }

  element(declaration: Part, namespace: string): Keywords {
    const nillable = declaration.is('nillable');
    const typing = this.#typing(declaration);
    const type = typing.part('complexType') ?? this.#definitions.find('type', typing, 'type');
    if (type?.kind === 'complexType') return this.#complex(type, declaration, namespace, nillable);
    const isAny = !typing.part('simpleType') && !type && (typing.name('type')?.name ?? 'anyType') === 'anyType';
    return isAny
      ? new Map<string, Value>()
      : elementSchema({ namespace, members: [], text: this.#simple(typing), nillable });
  }

  /** An element without a type has that of the head of its substitution group. */
  #typing(declaration: Part): Part {
    const hasType = declaration.get('type') !== undefined || declaration.part('complexType', 'simpleType');
    const head = hasType ? undefined : this.#definitions.find('element', declaration, 'substitutionGroup');
    return head ? this.#typing(head) : declaration;
  }

  #complex(type: Part, declaration: Part, namespace: string, nillable: boolean): Keywords {
    const variants = this.#known.get(type) ?? new Map<string, Keywords>();
    this.#known.set(type, variants);
    const known = variants.get(`${nillable} ${namespace}`);
    if (known) return known;
    const stem = type.get('name') ?? declaration.get('name') ?? '';
    let name = stem;
    for (let count = 2; this.#named.has(name); count++) name = `${stem}_${count}`;
    this.#named.set(name, () => this.#describe(type, namespace, nillable));
    const reference = new Map([['$ref', `#/$defs/${encodeURIComponent(name)}`]]);
    variants.set(`${nillable} ${namespace}`, reference);
    return reference;
  }

  #describe(type: Part, namespace: string, nillable: boolean): Keywords {
    const all = [...this.#members.of(type).values()].filter(({ max }) => max > 0);
    if ((this.#size += all.length) > maxExpandedSize)
      throw type.wrong('the XSD is too large to derive a JSON Schema from');
    const has = (kind: string): boolean => all.some(({ declaration }) => declaration.kind === kind);
    const isMixed = type.is('mixed') || type.part('complexContent')?.is('mixed') === true;
    // Fields cannot keep the order of mixed content, and nothing is known about a wildcard's elements.
    const isMarkup = has('element') ? isMixed : has('any');
    const members = all.flatMap(({ declaration, namespace: own, min, max }): Member[] => {
      const attribute = declaration.kind === 'attribute';
      if (!attribute && (isMarkup || declaration.kind !== 'element')) return [];
      const schema = attribute ? this.#simple(declaration) : this.element(declaration, own);
      return [
        { name: declaration.get('name') ?? '', namespace: own, attribute, list: max > 1, required: min > 0, schema },
      ];
    });
    const text = isMarkup ? markup() : isMixed || type.part('simpleContent') ? this.#simple(type) : undefined;
    return elementSchema({
      namespace,
      members,
      text,
      nillable,
      open: has('anyAttribute') || (has('any') && !isMarkup),
    });
  }

  /** Follows a declaration or a type down to a built-in type. Lists and unions are text. */
  #simple(part: Part): Keywords {
    const inner = part.part('simpleType', 'restriction') ?? derivationOf(part);
    const attribute = part.get('base') === undefined ? 'type' : 'base';
    const next = inner ?? this.#definitions.find('type', part, attribute);
    if (next) return this.#simple(next);
    const { name = '', namespace } = part.name(attribute) ?? {};
    if (namespace !== schemaNamespace) return typed('string');
    return typed(integers.test(name) ? 'integer' : (builtInTypes.get(name) ?? 'string'));
  }
}
