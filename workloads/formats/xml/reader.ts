// Makes a value from a tree. Whatever a value cannot hold is a `Misfit`, so that nothing is dropped or merged in silence.
import type { Value } from '../../../lib/values/value.ts';
import { anyContent, textKey, type Content, type Field, type Layout } from './content.ts';
import { instanceNamespace, isBlank, isElement, isNil, Misfit, type Attribute, type Element } from './element.ts';
import { readBoolean, readNumber } from './scalars.ts';
import { serializeChild } from './serialize.ts';

/** Markup repeats the declarations that it needs, so it can be far longer than its source. */
export const maxMarkupLength = 4 << 20;

export function readRoot(root: Element, { name, namespace, content }: Layout): Value {
  if (name !== undefined && root.name !== name) throw new Misfit(root, `does not have the root element ${name}`);
  if (namespace !== undefined && root.namespace !== namespace) throw new Misfit(root, notIn(namespace));
  return new Reader(false).element(root, content, namespace);
}

/** Reads without a schema, and makes a list of whatever repeats. It is only for showing a document to a person. */
export const readLoosely = (root: Element): Value => new Reader(true).element(root, anyContent, undefined);

const notIn = (namespace: string): string =>
  namespace === '' ? 'is in a namespace, and the schema gives it none' : `is not in the namespace ${namespace}`;

const isField = ({ namespace }: Attribute): boolean => namespace !== instanceNamespace;

class Reader {
  readonly #isLoose: boolean;
  #markupLeft = maxMarkupLength;

  constructor(isLoose: boolean) {
    this.#isLoose = isLoose;
  }

  /** `namespace` is the one that the schema gives the element, if it gives one. */
  element(element: Element, content: Content, namespace: string | undefined): Value {
    const { children } = element;
    const attributes = element.attributes.length > 0 ? element.attributes.filter(isField) : element.attributes;
    const nil = isNil(element);
    if (nil && children.some((child) => isElement(child) || !isBlank(child))) {
      throw new Misfit(element, 'is nil, but has content');
    }
    const textContent = content.type === 'object' ? content.text?.content : content;
    const hasElements = !textContent?.markup && children.some(isElement);
    const isObject = content.type === 'object' || hasElements || attributes.length > 0;
    if (nil && attributes.length === 0) return null;
    if (!isObject) return this.#text(element, content);
    if (content.type !== 'object' && content.type !== 'any') {
      throw new Misfit(element, `has ${hasElements ? 'elements' : 'attributes'}, so the schema must call it an object`);
    }

    const fields = new Map<string, Value>();
    /** The first node that gave each field. */
    const sources = new Map<string, Element | Attribute>();
    for (const attribute of attributes) {
      const field = attributeField(attribute, content, element);
      const key = keyOf(field, attribute);
      if (sources.has(key)) throw clash(element, key, 'is the name of two attributes in different namespaces');
      sources.set(key, attribute);
      const value = scalar(attribute.value, field?.content ?? anyContent, element, key);
      fields.set(key, field?.list ? [value] : value);
    }
    if (hasElements) {
      for (const child of children) {
        if (isElement(child)) this.#add(child, content, namespace, fields, sources);
        else if (!isBlank(child)) throw mixed(element);
      }
    } else if (nil || hasText(element, content)) {
      if (fields.has(textKey)) throw clash(element, textKey, 'is the name of both an attribute and the text');
      fields.set(textKey, nil ? null : this.#text(element, textContent ?? anyContent));
    }
    return fields;
  }

  #add(
    child: Element,
    content: Content,
    inherited: string | undefined,
    fields: Map<string, Value>,
    sources: Map<string, Element | Attribute>,
  ): void {
    const field = elementField(child, content, inherited);
    const key = keyOf(field, child);
    const first = sources.get(key);
    if (first && !('children' in first))
      throw clash(child, undefined, 'is the name of both an attribute and an element');
    if (first && (first.namespace !== child.namespace || first.name !== child.name)) {
      throw clash(child, undefined, 'is the name of elements in two namespaces');
    }
    const namespace = field && field !== content.others ? (field.namespace ?? inherited) : undefined;
    const value = this.element(child, field?.content ?? anyContent, namespace);
    const earlier = fields.get(key) ?? null;
    if (!first) {
      sources.set(key, child);
      fields.set(key, field?.list ? [value] : value);
    } else if (Array.isArray(earlier)) earlier.push(value);
    else if (this.#isLoose) fields.set(key, [earlier, value]);
    else throw new Misfit(child, 'repeats, so the schema must call it an array');
  }

  #text(element: Element, content: Content): Value {
    if (!content.markup) return scalar((element.children[0] as string | undefined) ?? '', content, element);
    let markup = '';
    for (const child of element.children) {
      markup += serializeChild(child, element);
      if (markup.length > this.#markupLeft) {
        throw new Misfit(element, `takes the event's markup past ${maxMarkupLength} characters`, {
          reason: 'TooLarge',
        });
      }
    }
    this.#markupLeft -= markup.length;
    return markup;
  }
}

const keyOf = (field: Field | undefined, { name }: Element | Attribute): string => (field?.key ? field.key : name);

/** Blank text counts where the schema expects a string or says nothing. Elsewhere it only lays out an empty element. */
function hasText({ children }: Element, { type, text }: Content): boolean {
  const [first] = children;
  if (type === 'any') return first !== undefined;
  return text?.content.type === 'string' || (first !== undefined && (isElement(first) || !isBlank(first)));
}

function elementField(element: Element, content: Content, inherited: string | undefined): Field | undefined {
  const named = content.byName.get(element.name);
  if (!named) return unlisted(element.name, content, element);
  let unqualified: Field | undefined;
  for (const field of named) {
    const namespace = field.namespace ?? inherited;
    if (field.attribute) continue;
    if (namespace === element.namespace) return field;
    if (namespace === undefined) unqualified = field;
  }
  if (unqualified) return unqualified;
  const other = named.find(({ attribute }) => !attribute);
  throw new Misfit(element, other ? notIn(other.namespace ?? inherited ?? '') : 'must be an attribute, not an element');
}

function attributeField({ name, namespace }: Attribute, content: Content, owner: Element): Field | undefined {
  const named = content.byName.get(name);
  if (!named) return unlisted(name, content, owner, name);
  const field =
    named.find((one) => one.attribute && (one.namespace ?? '') === namespace) ??
    named.find((one) => one.attribute !== false && one.namespace === undefined);
  if (field) return field;
  throw new Misfit(owner, 'is an attribute, and the schema gives that name another kind or namespace', { field: name });
}

/** A name that the schema does not list must not take the key that it gives to another. */
function unlisted(name: string, content: Content, element: Element, field?: string): Field | undefined {
  if (content.fields.has(name)) throw clash(element, field, 'is also the key that the schema gives to another name');
  return content.others;
}

function scalar(text: string, { type }: Content, element: Element, field?: string): Value {
  if (type === 'number') {
    const number = readNumber(text);
    if (typeof number === 'string') throw new Misfit(element, number, { field });
    return number;
  }
  const value = type === 'bool' ? readBoolean(text) : text;
  if (value === undefined) throw new Misfit(element, 'is not true, false, 1 or 0', { field });
  return value;
}

const clash = (element: Element, field: string | undefined, what: string): Misfit =>
  new Misfit(element, `${what}; give each a field of its own in the schema, with the keyword xml`, { field });

const mixed = (element: Element): Misfit =>
  new Misfit(
    element,
    'mixes text and elements; to keep it as XML text, make it a string with xml.markup in the schema',
  );
