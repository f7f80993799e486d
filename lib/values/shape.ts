/** What a schema says about a value, as far as expressions are checked against it. Any value may also be null. */
export type Shape =
  | { type: 'any' | 'bool' | 'string' }
  | { type: 'number'; stored?: StoredNumber }
  | { type: 'list'; items: Shape }
  /**
   * `others` is the shape of the fields that are not listed. Without it, such a name is a misspelling. Expressions can
   * read the `hidden` fields, but a copy of the object does not have them.
   */
  | { type: 'object'; fields: ReadonlyMap<string, Shape>; others?: Shape; hidden?: ReadonlySet<string> };

/** The type that a number was read from. A copy of the number has it too, and a computed one has none. */
export type StoredNumber = 'int32' | 'int64' | 'double' | { precision: number; scale: number };

export const anyShape: Shape = { type: 'any' };
