import { document, type Span } from './scanner.ts';

const usualBytes = 64 << 10;
const [quote, backslash, space] = [0x22, 0x5c, 0x20];

/** Collects the bytes of one record's value at a time. */
export class OutputBuffer {
  #bytes = Buffer.allocUnsafeSlow(usualBytes);
  length = 0;

  byte(byte: number): void {
    this.#room(1)[this.length++] = byte;
  }

  /** These are short, and a loop copies them faster than a call into the runtime does. */
  label(label: Uint8Array): void {
    const bytes = this.#room(label.length);
    const at = this.length;
    for (let index = 0; index < label.length; index++) bytes[at + index] = label[index] as number;
    this.length += label.length;
  }

  text(text: string): void {
    this.length += this.#room(3 * text.length).write(text, this.length);
  }

  /** Copies a value from the scanned document, without the spaces between its tokens. */
  span({ start, end }: Span): void {
    const bytes = this.#room(end - start);
    let at = this.length;
    let inText = false;
    for (let from = start; from < end; from++) {
      const byte = document[from] as number;
      if (inText || byte > space) bytes[at++] = byte;
      if (byte === quote) inText = !inText;
      else if (byte === backslash) bytes[at++] = document[++from] as number;
    }
    this.length = at;
  }

  take(): Buffer {
    const taken = Buffer.allocUnsafe(this.length);
    this.#bytes.copy(taken, 0, 0, this.length);
    if (this.#bytes.length > usualBytes) this.#bytes = Buffer.allocUnsafeSlow(usualBytes);
    return taken;
  }

  #room(more: number): Buffer {
    if (this.length + more > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * (this.length + more));
    return this.#bytes;
  }
}
