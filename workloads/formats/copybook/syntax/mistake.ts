/** What is wrong with a copybook. `readCopybook` adds the field, line and column. */
export class Mistake extends Error {
  /** The index in the copybook's text. */
  readonly at: number;

  constructor(at: number, message: string) {
    super(message);
    this.at = at;
  }
}

/** Shows a part of the copybook in a message, which has to stay short and on one line. */
export function shown(text: string): string {
  const printable = text.slice(0, 40).replace(/\p{C}/gu, '?');
  return text.length > 40 ? `${printable}...` : printable;
}
