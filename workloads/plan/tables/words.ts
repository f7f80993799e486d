const pageBits = 12;
const pageLength = 1 << pageBits;

/** An array of 32-bit numbers that are 0 until they are set. It grows by pages, so it never holds two copies of itself. */
export class Words {
  readonly #pages: (Uint32Array | undefined)[] = [];
  #bytes = 0;

  get bytes(): number {
    return this.#bytes;
  }

  get(index: number): number {
    return this.#pages[index >>> pageBits]?.[index % pageLength] ?? 0;
  }

  set(index: number, value: number): void {
    let page = this.#pages[index >>> pageBits];
    if (!page) {
      page = this.#pages[index >>> pageBits] = new Uint32Array(pageLength);
      this.#bytes += page.byteLength;
    }
    page[index % pageLength] = value;
  }
}
