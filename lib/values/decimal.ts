/** An exact number, which keeps the spelling that it was read with. */
export class Decimal {
  readonly #text: string;

  /** The text must be a JSON number within the limits on digits and exponent. */
  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}
