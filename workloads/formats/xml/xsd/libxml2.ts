// The only file that calls libxml2, which is compiled to WebAssembly and can reach neither the disk nor the network.
//
// It uses the C functions, and not the package's classes, for two reasons. The classes share one heap that never shrinks,
// whereas this gives each XSD a heap that is collected with it. And they work out a path for every error, which takes
// minutes for a document that has many. package.json pins the version, because this file knows the layout of two structs.
import load, { type LibXml2 } from 'libxml2-wasm/lib/libxml2raw.mjs';

const errorStruct = { code: 4, message: 8, level: 12, file: 16, node: 48 };
const nodeStruct = { type: 4, parent: 20, previous: 28 };
const elementNode = 1;
const warningLevel = 1;
const noNetwork = 2048;
const noExternalEntities = 8_388_608;

/** The first error of a call. */
export interface Problem {
  code: number;
  /** It may quote the document. */
  message: string;
  /** The index of the file, if the error is in the schema. */
  file: number;
  /** Leads from the root to the element at fault, by each element's index among its parent's elements. */
  path: number[];
}

const unexplained: Problem = { code: 0, message: 'libxml2 failed without a reason', file: 0, path: [] };

/** The location at which the files of a schema find each other. */
export const locationOf = (index: number): string => `${index}.xsd`;

export class Libxml2 {
  readonly #c: LibXml2;
  readonly #files: readonly Buffer[];
  readonly #onError: number;
  readonly #pristine: Uint8Array;
  #schema = 0;
  #problem: Problem | undefined;

  /** Takes the files of a schema, the main one first. */
  static async load(files: readonly Buffer[]): Promise<Libxml2> {
    return new Libxml2(await load(), files);
  }

  private constructor(c: LibXml2, files: readonly Buffer[]) {
    this.#c = c;
    this.#files = files;
    this.#onError = c.addFunction((_: number, error: number) => {
      if (this.#int(error + errorStruct.level) > warningLevel) this.#problem ??= this.#problemAt(error);
    }, 'vii');
    c._xmlInitParser();
    this.#serveFiles();
    // Nothing has been freed yet, so all that is in use lies before a large new block.
    const block = c._malloc(1 << 16);
    c._free(block);
    this.#pristine = c.HEAPU8.slice(0, block + (1 << 17));
  }

  get heapBytes(): number {
    return this.#c.HEAPU8.length;
  }

  /** Forgets everything, the schema too. Call it after a call was cut short, which may have left the heap in any state. */
  reset(): void {
    this.#c.HEAPU8.set(this.#pristine);
    this.#schema = 0;
  }

  compile(): Problem | undefined {
    const c = this.#c;
    // The schema points into this document, so it is never freed.
    const document = this.#parse(this.#files[0] ?? Buffer.alloc(0));
    if (document === 0) return this.#problem ?? unexplained;
    const context = c._xmlSchemaNewDocParserCtxt(document);
    c._xmlSchemaSetParserStructuredErrors(context, this.#onError, 0);
    this.#schema = c._xmlSchemaParse(context);
    c._xmlSchemaFreeParserCtxt(context);
    return this.#schema !== 0 ? undefined : (this.#problem ?? unexplained);
  }

  /** Takes UTF-8 without a declaration. */
  validate(xml: Buffer): Problem | undefined {
    const c = this.#c;
    const document = this.#parse(xml);
    if (document === 0) return this.#problem ?? unexplained;
    const context = c._xmlSchemaNewValidCtxt(this.#schema);
    c._xmlSchemaSetValidStructuredErrors(context, this.#onError, 0);
    const result = c._xmlSchemaValidateDoc(context, document);
    c._xmlSchemaFreeValidCtxt(context);
    c._xmlFreeDoc(document);
    return result === 0 ? undefined : (this.#problem ?? unexplained);
  }

  #parse(xml: Buffer): number {
    const c = this.#c;
    const url = Buffer.from(`${locationOf(0)}\0`);
    const memory = c._malloc(url.length + xml.length);
    c.HEAPU8.set(url, memory);
    c.HEAPU8.set(xml, memory + url.length);
    const context = c._xmlNewParserCtxt();
    c._xmlCtxtSetErrorHandler(context, this.#onError, 0);
    this.#problem = undefined;
    const options = noNetwork | noExternalEntities;
    const document = c._xmlCtxtReadMemory(context, memory + url.length, xml.length, memory, 0, options);
    c._xmlFreeParserCtxt(context);
    c._free(memory);
    // libxml2 complains of a namespace that is no URI, and carries on.
    if (document !== 0) this.#problem = undefined;
    return document;
  }

  /** Claims every location, so that libxml2 tries no other way to open one. A handle is an index, counted from 1. */
  #serveFiles(): void {
    const c = this.#c;
    const unread = new Map<number, Buffer>();
    const open = (location: number): number => {
      const index = this.#files.findIndex((_, at) => locationOf(at) === c.UTF8ToString(location));
      unread.set(index + 1, this.#files[index] ?? Buffer.alloc(0));
      return index + 1;
    };
    const read = (handle: number, into: number, room: number): number => {
      const rest = unread.get(handle) ?? Buffer.alloc(0);
      unread.set(handle, rest.subarray(room));
      return rest.copy(c.HEAPU8, into, 0, room);
    };
    const [always, close] = [c.addFunction(() => 1, 'ii'), c.addFunction(() => 0, 'ii')];
    c._xmlRegisterInputCallbacks(always, c.addFunction(open, 'ii'), c.addFunction(read, 'iiii'), close);
  }

  #problemAt(error: number): Problem {
    const path: number[] = [];
    const isElement = (node: number): boolean => this.#int(node + nodeStruct.type) === elementNode;
    for (let node = this.#int(error + errorStruct.node); node !== 0; node = this.#int(node + nodeStruct.parent)) {
      if (!isElement(node)) continue;
      let index = 0;
      for (let other = node; (other = this.#int(other + nodeStruct.previous)) !== 0;) if (isElement(other)) index++;
      path.unshift(index);
    }
    const text = (offset: number): string => this.#c.UTF8ToString(this.#int(error + offset));
    return {
      code: this.#int(error + errorStruct.code),
      message: text(errorStruct.message).trim(),
      file: Number.parseInt(text(errorStruct.file)) || 0,
      path: path.slice(1),
    };
  }

  #int(address: number): number {
    return this.#c.getValue(address, 'i32');
  }
}
