/* eslint-disable no-control-regex -- The codes are control characters. */

/** A field's name, with the punctuation around it. */
const namePattern = /["\]}]?[{,] ?"[^"\\]{1,64}": ?["[]?/g;
/** JSON in UTF-8 never has these bytes. Zero marks a row that is stored as it is, and the others stand for names. */
const reserved = /[\0-\x08\x0b\x0c\x0e-\x1f]/g;
const codes = Array.from({ length: 31 }, (_, at) => String.fromCharCode(at + 1)).filter(
  (one) => !'\t\n\r'.includes(one),
);
const unpacked = Buffer.from([0]);

/** Every row of a JSON table repeats the same names. This stores each of the first that it sees in one byte. */
export class NameDictionary {
  readonly #codes = new Map<string, string>();
  readonly #names = new Map<string, string>();

  pack(row: Buffer): Buffer {
    const text = row.toString('latin1');
    if (text.search(reserved) >= 0) return Buffer.concat([unpacked, row]);
    return Buffer.from(text.replace(namePattern, this.#codeOf), 'latin1');
  }

  unpack(stored: Buffer): Buffer {
    if (stored[0] === 0) return stored.subarray(1);
    const text = stored.toString('latin1').replace(reserved, (code) => this.#names.get(code) as string);
    return Buffer.from(text, 'latin1');
  }

  readonly #codeOf = (name: string): string => {
    const known = this.#codes.get(name);
    const code = codes[this.#codes.size];
    if (known !== undefined || code === undefined) return known ?? name;
    this.#codes.set(name, code);
    this.#names.set(code, name);
    return code;
  };
}
