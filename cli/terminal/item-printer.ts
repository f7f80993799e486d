import { once } from 'node:events';
import { isData, print, dataLines } from './output.ts';
import { table, type Cell } from './table.ts';

const pageItems = 1000;
const pageBytes = 1 << 20;

/**
 * Prints a list of any length as a table, or as the `items` of one JSON or YAML document. It holds one page at a time,
 * so a table's columns can only widen from one page to the next.
 */
export class ItemPrinter<T> {
  readonly #format: string | undefined;
  readonly #columns: Record<string, (item: T) => Cell>;
  readonly #widths: number[] = [];
  readonly #dataLines: typeof dataLines;
  #page: T[] = [];
  #bytes = 0;
  #printed = 0;

  constructor(format: string | undefined, columns: Record<string, (item: T) => Cell>, linesOf = dataLines) {
    this.#dataLines = linesOf;
    this.#format = format;
    this.#columns = columns;
  }

  get count(): number {
    return this.#printed + this.#page.length;
  }

  /** A page is printed only when an item follows it, because the last page ends differently. Give `bytes` for large items. */
  async add(item: T, bytes = 0): Promise<void> {
    if (this.#page.length >= pageItems || this.#bytes >= pageBytes) await this.#print(false);
    this.#bytes += bytes;
    this.#page.push(item);
  }

  /** Without items, a table prints nothing. */
  async end(): Promise<void> {
    if (this.count > 0 || isData(this.#format)) await this.#print(true);
  }

  async #print(last: boolean): Promise<void> {
    print(this.#lines(this.#printed === 0, last));
    this.#printed += this.#page.length;
    this.#page = [];
    this.#bytes = 0;
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }

  #lines(first: boolean, last: boolean): string[] {
    const format = this.#format;
    if (!isData(format)) {
      const rows = this.#page.map((item) => Object.values(this.#columns).map((cell) => cell(item)));
      return table(first ? Object.keys(this.#columns) : [], rows, this.#widths);
    }
    const lines = this.#dataLines({ items: this.#page }, format);
    if (format === 'yaml') return lines.slice(first ? 0 : 1);
    // Two lines open the document and its list, and two close them.
    if (!last) lines.splice(-3, 3, `${lines.at(-3) ?? ''},`);
    return lines.slice(first ? 0 : 2);
  }
}
