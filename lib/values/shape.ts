/** What a schema says about a value, as far as expressions are checked against it. Any value may also be null. */
export type Shape =
  | { type: 'any' | 'bool' | 'string' | 'number' }
  | { type: 'list'; items: Shape }
  /** `others` is the shape of the fields that are not listed. Without it, such a name is a misspelling. */
  | { type: 'object'; fields: ReadonlyMap<string, Shape>; others?: Shape };

export const anyShape: Shape = { type: 'any' };
