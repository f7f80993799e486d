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
import { checkSize } from './size.ts';
import { elementAt, violation } from './violations.ts';
import { bounded } from './watchdog.ts';

export interface Xsd {
  definitions: Definitions;
  /** Throws `Misfit`. */
  validate(root: Element): void;
  /** Each takes the name of the root element, unless the XSD has only one. Each throws `Misconfigured`. */
  jsonSchema(root: string | undefined): Value;
  layout(root: string | undefined): Layout;
  heapBytes(): number;
}

const maxCompileMs = 3000;
/** A valid document of the largest size takes a small part of this. */
const maxValidateMs = 1000;

/** A spec often has one XSD for its input and for several routes, and they share its heap. A mistake is kept too. */
const validators = new LRUCache<string, Validator | Problem>({ max: 4 });

/** Throws `Misconfigured` with the file, line and column of a mistake. */
export async function loadXsd(texts: readonly NamedText[], field: string): Promise<Xsd> {
  const files = linkFiles(texts, field);
  const [main] = files as [XsdFile];
  const definitions = new Definitions(main);
  checkSize(definitions);
  const sources = files.map((file) => sourceOf(file, files));
  const key = createHash('sha256').update(Buffer.concat(sources)).digest('hex');
  const validator = validators.get(key) ?? (await compile(sources));
  validators.set(key, validator);
  if (!(validator instanceof Validator)) {
    const { file: index, path, message } = validator;
    const file = files[index] ?? main;
    throw file.wrong(elementAt(file.root, path), message.replaceAll('{http://www.w3.org/2001/XMLSchema}', 'xs:'));
  }
  const jsonSchema = (root: string | undefined): Value => jsonSchemaOf(definitions, root);
  return {
    definitions,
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

async function compile(sources: readonly Buffer[]): Promise<Validator | Problem> {
  const libxml2 = await Libxml2.load(sources);
  const compiled = bounded(
    maxCompileMs,
    () => libxml2.compile(),
    () => {
      libxml2.reset();
    },
  );
  if (compiled) return compiled.result ?? new Validator(libxml2, sources);
  const message = `the XSD takes more than ${maxCompileMs} ms of CPU time to compile; shorten its longest sequences`;
  return { code: 0, message, file: 0, path: [] };
}

class Validator {
  libxml2: Libxml2;
  readonly #sources: readonly Buffer[];
  #isRenewing = false;

  constructor(libxml2: Libxml2, sources: readonly Buffer[]) {
    this.libxml2 = libxml2;
    this.#sources = sources;
  }

  validate(root: Element): void {
    const xml = Buffer.from(serializeCompactly(root));
    const checked = bounded(
      maxValidateMs,
      () => this.libxml2.validate(xml),
      () => {
        this.#recover();
      },
    );
    if (!checked) throw new Misfit(root, `takes more than ${maxValidateMs} ms of CPU time to check against the XSD`);
    if (checked.result) throw violation(root, checked.result);
  }

  /** A reset serves at once, but gives back neither the stack of the call that was cut short nor a heap that has grown. */
  #recover(): void {
    this.libxml2.reset();
    // The schema has compiled once, so this needs no watchdog.
    this.libxml2.compile();
    if (this.#isRenewing) return;
    this.#isRenewing = true;
    void Libxml2.load(this.#sources)
      .then((fresh) => {
        if (!fresh.compile()) this.libxml2 = fresh;
      })
      .catch(() => undefined)
      .finally(() => (this.#isRenewing = false));
  }
}
