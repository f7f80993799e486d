// How elements and attributes correspond to the fields of a value. `layout.ts` works it out from a JSON Schema.
import type { Shape } from '../../../lib/values/shape.ts';

/** The field that holds the text of an element that also has attributes. */
export const textKey = 'value';

/** The root element. What the schema does not say is unset. */
export interface Layout {
  name?: string;
  namespace?: string;
  content: Content;
}

/** What an element or an attribute holds. */
export interface Content {
  type: Shape['type'];
  /** Whether the value is the element's content as XML text. */
  markup: boolean;
  /** By key, in the order in which they are written. */
  fields: Map<string, Field>;
  /** By local name. */
  byName: Map<string, Field[]>;
  /** The field `value`, if it can be the element's text. */
  text?: Field;
  /** Stands for the fields that are not listed. */
  others?: Field;
}

export interface Field {
  key: string;
  /** The local name. It is the key, unless `isNamed`. */
  name: string;
  isNamed: boolean;
  /** If it is unset, an element is in its parent's namespace, and an attribute is written in none. */
  namespace: string | undefined;
  /** If it is unset, the field is read from either, and written as an element. */
  attribute: boolean | undefined;
  list: boolean;
  content: Content;
}

export const contentOf = (type: Content['type'], markup = false): Content => ({
  type,
  markup,
  fields: new Map(),
  byName: new Map(),
});

/** Without a schema, everything is text. */
export const anyContent = contentOf('any');
