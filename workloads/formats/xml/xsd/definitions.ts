// Finds what the names in an XSD refer to.
import type { Misconfigured } from '../../../../lib/faults.ts';
import { attributeOf, xmlNamespace, type Element } from '../element.ts';
import { partsOf, targetOf, type XsdFile } from './files.ts';

type Kind = 'element' | 'attribute' | 'group' | 'attributeGroup' | 'type';

/** A part of a schema. `target` is its file's namespace or, if that has none, that of the file that includes it. */
export class Part {
  readonly element: Element;
  readonly file: XsdFile;
  readonly target: string;
  #parts: Part[] | undefined;

  constructor(element: Element, file: XsdFile, target: string) {
    this.element = element;
    this.file = file;
    this.target = target;
  }

  get kind(): string {
    return this.element.name;
  }

  /** That of the element or attribute that this part declares. */
  get namespace(): string {
    const { root } = this.file;
    const form = this.get('form') ?? attributeOf(root, `${this.kind}FormDefault`);
    return this.element.parent === root || form === 'qualified' ? this.target : '';
  }

  get parts(): Part[] {
    return (this.#parts ??= partsOf(this.element).map((element) => new Part(element, this.file, this.target)));
  }

  part(...kinds: string[]): Part | undefined {
    return this.parts.find(({ kind }) => kinds.includes(kind));
  }

  get(attribute: string): string | undefined {
    return attributeOf(this.element, attribute)?.trim();
  }

  is(attribute: string): boolean {
    return ['true', '1'].includes(this.get(attribute) ?? '');
  }

  /** Resolves the name in an attribute, or the first of several. */
  name(attribute: string): { name: string; namespace: string } | undefined {
    const [name, prefix = ''] = this.get(attribute)?.split(/\s/)[0]?.split(':').reverse() ?? [];
    if (name === undefined) return undefined;
    let namespace = prefix === 'xml' ? xmlNamespace : undefined;
    for (let at: Element | undefined = this.element; at; at = at.parent) namespace ??= at.declarations?.get(prefix);
    return { name, namespace: namespace || (targetOf(this.file) === '' ? this.target : '') };
  }

  wrong(why: string): Misconfigured {
    return this.file.wrong(this.element, why);
  }
}

export class Definitions {
  /** The top-level parts of every file, those of the main file first. */
  readonly all: Part[] = [];
  readonly #named = new Map<string, Part>();
  readonly #main: XsdFile;

  constructor(main: XsdFile) {
    this.#main = main;
    const schemas = [new Part(main.root, main, targetOf(main))];
    for (const schema of schemas) {
      for (const part of schema.parts) {
        this.all.push(part);
        const kind = part.kind.endsWith('Type') ? 'type' : part.kind;
        this.#named.set(`${kind} ${part.get('name') ?? ''} ${part.target}`, part);
        const file = schema.file.links.get(part.element);
        const target = file && part.kind === 'import' ? targetOf(file) : schema.target;
        if (file && !schemas.some((known) => known.file === file && known.target === target)) {
          schemas.push(new Part(file.root, file, target));
        }
      }
    }
  }

  /** The definition that an attribute of a part refers to. A built-in type has none. */
  find(kind: Kind, part: Part, attribute: string): Part | undefined {
    const reference = part.name(attribute);
    return reference && this.#named.get(`${kind} ${reference.name} ${reference.namespace}`);
  }

  /** Without a name, it is the one top-level element of the main namespace that nothing refers to. Throws `Misconfigured`. */
  root(name: string | undefined): Part {
    const main = this.#main;
    const elements = this.all.filter((part) => part.kind === 'element' && !part.is('abstract'));
    const referred = new Set<Part | undefined>();
    const visit = (part: Part): void => {
      if (part.kind === 'element') referred.add(this.find('element', part, 'ref'));
      part.parts.forEach(visit);
    };
    this.all.forEach(visit);
    const own = elements.filter(({ target }) => target === targetOf(main));
    const unreferred = own.filter((part) => !referred.has(part) && part.get('substitutionGroup') === undefined);
    const likely = unreferred.length > 0 ? unreferred : own;
    const [root, another] =
      name === undefined ? likely : [[...own, ...elements].find((part) => part.get('name') === name)];
    if (root && !another) return root;
    if (likely.length === 0) throw main.wrong(main.root, 'the main file declares no element that can be the root');
    const names = likely.slice(0, 10).map((part) => part.get('name'));
    const why = name === undefined ? 'choose one with xml.name in a JSON Schema, or with a sample' : `${name} is none`;
    throw main.wrong(main.root, `the root element can be one of ${names.join(', ')}; ${why}`);
  }
}
