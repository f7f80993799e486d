// Compiles an XSD, and validates trees against it. libxml2 is given only text that was written from our own trees, so it
// never sees a DOCTYPE, a false declaration, or a location that the user wrote.
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Value } from '../../../../lib/values/value.ts';
import type { NamedText } from '../../format.ts';
import type { Layout } from '../content.ts';
import { Misfit, type Element } from '../element.ts';
import { layoutOf } from '../layout.ts';
import { serializeCompactly } from '../serialize.ts';
import { Definitions } from './definitions.ts';
import { linkFiles, type XsdFile } from './files.ts';
import { jsonSchemaOf } from './json-schema.ts';
import { Libxml2, locationOf, type Problem } from './libxml2.ts';
import { elementAt, violation } from './violations.ts';
import { bounded, maxCpuMs } from './watchdog.ts';

export interface Xsd {
  /** Throws `Misfit`. */
  validate(root: Element): void;
  /** Each takes the name of the root element, unless the XSD has only one. Each throws `Misconfigured`. */
  jsonSchema(root: string | undefined): Value;
  layout(root: string | undefined): Layout;
  heapBytes(): number;
}

/** A spec often has one XSD for its input and for several routes, and they share its heap. */
const validators = new LRUCache<string, Validator>({ max: 4 });

/** Throws `Misconfigured` with the file, line and column of a mistake. */
export async function loadXsd(texts: readonly NamedText[], field: string): Promise<Xsd> {
  const files = linkFiles(texts, field);
  const [main] = files as [XsdFile];
  const definitions = new Definitions(main);
  definitions.checkSize();
  const sources = files.map((file) => sourceOf(file, files));
  const key = createHash('sha256').update(Buffer.concat(sources)).digest('hex');
  const validator = validators.get(key) ?? new Validator(await Libxml2.load(sources), sources);
  validators.set(key, validator);
  if (validator.problem) {
    const { file: index, path, message } = validator.problem;
    const file = files[index] ?? main;
    throw file.wrong(elementAt(file.root, path), message.replaceAll('{http://www.w3.org/2001/XMLSchema}', 'xs:'));
  }
  const jsonSchema = (root: string | undefined): Value => jsonSchemaOf(definitions, main, root);
  return {
    validate: (root) => {
      validator.validate(root);
    },
    jsonSchema,
    layout: (root) => layoutOf(jsonSchema(root)),
    heapBytes: () => validator.libxml2.heapBytes,
  };
}

function sourceOf({ root, links }: XsdFile, files: readonly XsdFile[]): Buffer {
  const children = root.children.map((child) => {
    const target = typeof child === 'string' ? undefined : links.get(child);
    if (!target || typeof child === 'string') return child;
    const location = { name: 'schemaLocation', namespace: '', prefix: '', value: locationOf(files.indexOf(target)) };
    return { ...child, attributes: [...child.attributes.filter(({ name }) => name !== location.name), location] };
  });
  return Buffer.from(serializeCompactly({ ...root, children }));
}

const tooSlow = `more than ${maxCpuMs} ms of CPU time`;

class Validator {
  /** What is wrong with the schema. */
  readonly problem: Problem | undefined;
  libxml2: Libxml2;
  readonly #sources: readonly Buffer[];
  #isRenewing = false;

  constructor(libxml2: Libxml2, sources: readonly Buffer[]) {
    this.libxml2 = libxml2;
    this.#sources = sources;
    const compiled = bounded(
      () => libxml2.compile(),
      () => {
        libxml2.reset();
      },
    );
    const message = `the XSD takes ${tooSlow} to compile; simplify its largest sequences and patterns`;
    this.problem = compiled ? compiled.result : { code: 0, message, file: 0, path: [] };
  }

  validate(root: Element): void {
    const xml = Buffer.from(serializeCompactly(root));
    const checked = bounded(
      () => this.#compiled().validate(xml),
      () => {
        this.#recover();
      },
    );
    if (!checked) throw new Misfit(root, `takes ${tooSlow} to check against the XSD`);
    if (checked.result) throw violation(root, checked.result);
  }

  #compiled(): Libxml2 {
    if (!this.libxml2.isCompiled) this.libxml2.compile();
    return this.libxml2;
  }

  /** A reset serves at once, but gives back neither the stack of the call that was cut short nor a heap that has grown. */
  #recover(): void {
    this.libxml2.reset();
    if (this.#isRenewing) return;
    this.#isRenewing = true;
    void Libxml2.load(this.#sources)
      .then((fresh) => (this.libxml2 = fresh))
      .catch(() => undefined)
      .finally(() => (this.#isRenewing = false));
  }
}
