import { slackBytes, type Literal } from '../../formats/literal.ts';
import { document, documentWords, type Span } from './scanner.ts';

const slabBytes = 64 << 10;
/** Up to this length, a loop writes text faster than a call into the runtime does. */
const shortText = 32;
const [quote, backslash, space] = [0x22, 0x5c, 0x20];

/** Collects one record's value at a time. Values lie one after another in a slab, so that none has to be copied out. */
export class OutputBuffer {
  #slab = Buffer.allocUnsafeSlow(slabBytes);
  #words = new DataView(this.#slab.buffer);
  #start = 0;
  #end = 0;

  /** Of the value so far. Lowering it takes back what was written last. */
  get length(): number {
    return this.#end - this.#start;
  }

  set length(length: number) {
    this.#end = this.#start + length;
  }

  literal(literal: Literal): void {
    this.#reserve(literal.length);
    this.#end = literal.writeTo(this.#words, this.#end);
  }

  text(text: string): void {
    this.#reserve(3 * text.length);
    const slab = this.#slab;
    let index = 0;
    if (text.length <= shortText) {
      for (; index < text.length && text.charCodeAt(index) < 0x80; index++)
        slab[this.#end + index] = text.charCodeAt(index);
    }
    this.#end += index === text.length ? index : slab.write(text, this.#end);
  }

  /** Copies a value from the scanned document, without the spaces between its tokens. */
  span(span: Span): void {
    const { start, end } = span;
    this.#reserve(end - start);
    const [slab, words] = [this.#slab, this.#words];
    let at = this.#end;
    if (span.isScalar) {
      for (let from = start; from < end; from += 4)
        words.setInt32(at + from - start, documentWords.getInt32(from, true), true);
      this.#end += end - start;
      return;
    }
    let inText = false;
    for (let from = start; from < end; from++) {
      const byte = document[from] as number;
      if (inText || byte > space) slab[at++] = byte;
      if (byte === quote) inText = !inText;
      else if (byte === backslash) slab[at++] = document[++from] as number;
    }
    this.#end = at;
  }

  take(): Buffer {
    const value = this.#slab.subarray(this.#start, this.#end);
    this.#start = this.#end;
    return value;
  }

  #reserve(bytes: number): void {
    if (this.#end + bytes + slackBytes <= this.#slab.length) return;
    const slab = Buffer.allocUnsafeSlow(Math.max(slabBytes, 2 * (this.length + bytes + slackBytes)));
    this.#end = this.#slab.copy(slab, 0, this.#start, this.#end);
    this.#start = 0;
    this.#slab = slab;
    this.#words = new DataView(slab.buffer);
  }
}
