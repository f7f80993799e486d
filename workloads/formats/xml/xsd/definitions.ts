// Finds what the names in an XSD refer to.
import type { Misconfigured } from '../../../../lib/faults.ts';
import { attributeOf, xmlNamespace, type Element } from '../element.ts';
import { partsOf, targetOf, type XsdFile } from './files.ts';

type Kind = 'element' | 'attribute' | 'group' | 'attributeGroup' | 'type';

/** libxml2 copies a group into each type that uses it, so a few lines can ask for any amount of memory. */
export const maxExpandedSize = 200_000;
const maxReferenceDepth = 200;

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

  /** Resolves an attribute that holds a name with a prefix. */
  name(attribute: string): { name: string; namespace: string } | undefined {
    const [name, prefix = ''] = this.get(attribute)?.split(':').reverse() ?? [];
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

  constructor(main: XsdFile) {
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

  /** Throws `Misconfigured` if the schema is too large once each group and base type is copied to where it is used. */
  checkSize(): void {
    const sizes = new Map<Part, number>();
    const sizeOf = (part: Part, depth: number): number => {
      const known = sizes.get(part);
      if (known !== undefined) return known;
      if (depth > maxReferenceDepth)
        throw part.wrong(`definitions build on each other more than ${maxReferenceDepth} deep`);
      // A circle is for libxml2 to report.
      sizes.set(part, 0);
      const { kind } = part;
      const isGroup = kind === 'group' || kind === 'attributeGroup';
      const copied = isGroup ? this.find(kind, part, 'ref') : this.find('type', part, 'base');
      const inner = [...part.parts, ...(copied ? [copied] : [])];
      const size = inner.reduce((sum, one) => sum + sizeOf(one, depth + 1), kind === 'enumeration' ? 0 : 1);
      sizes.set(part, size);
      return size;
    };
    let total = 0;
    for (const part of this.all) {
      if ((total += sizeOf(part, 0)) > maxExpandedSize) {
        throw part.wrong(`with its groups and base types expanded, the schema has more than ${maxExpandedSize} parts`);
      }
    }
  }
}
