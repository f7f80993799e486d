// Makes a tree from a value, in the order of the schema. Throws `Misfit` for whatever the schema has no place for.
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Fields, type Value } from '../../../lib/values/value.ts';
import { shownKey } from '../path.ts';
import { unwritable } from './characters.ts';
import { textKey, type Content, type Field } from './content.ts';
import { instanceNamespace, isElement, Misfit, xmlNamespace, type Element } from './element.ts';
import { maxNesting, parseXml, XmlError } from './parse.ts';
import { writeNumber } from './scalars.ts';
import { quoted } from './serialize.ts';

const nil = { name: 'nil', namespace: instanceNamespace, prefix: 'xsi', value: 'true' };

export function writeRoot(value: Value, name: string, namespace: string, content: Content): Element {
  const root = newElement(name, namespace, undefined);
  fill(root, value, content, 1);
  return root;
}

export function newElement(name: string, namespace: string, parent: Element | undefined): Element {
  const element: Element = { name, namespace, prefix: '', attributes: [], children: [], parent, start: 0 };
  parent?.children.push(element);
  return element;
}

function fill(element: Element, value: Value, content: Content, depth: number): void {
  if (depth > maxNesting) throw new Misfit(element, `nests more than ${maxNesting} elements deep`);
  if (isFields(value)) fillFields(element, value, content, depth);
  else if (value === null) element.attributes.push(nil);
  else if (content.type !== 'object') addText(element, value, content, depth);
  else if (content.text && hasOnlyText(content)) addText(element, value, content.text.content, depth);
  else throw new Misfit(element, 'must be an object');
}

/** Beside other elements, `value` is an element too. */
const hasOnlyText = ({ fields, text }: Content): boolean =>
  [...fields.values()].every((field) => field === text || field.attribute);

function fillFields(element: Element, fields: Fields, content: Content, depth: number): void {
  for (const key of fields.keys()) {
    if (!content.fields.has(key)) throw new Misfit(element, 'is not in the schema', { field: shownKey(key) });
  }
  for (const field of content.fields.values()) {
    const value = fields.get(field.key);
    if (value === undefined) continue;
    if (field.attribute) addAttribute(element, field, value);
    else if (field === content.text && (hasOnlyText(content) || isNilWithAttributes(fields, content))) {
      fill(element, value, field.content, depth);
    } else {
      // XML cannot tell a list that is null from one that is empty or absent.
      const items = field.list && isList(value) ? value : field.list && value === null ? [] : [value];
      const namespace = field.namespace ?? element.namespace;
      const children = items.map(() => newElement(field.name, namespace, element));
      children.forEach((child, index) => {
        fill(child, items[index] ?? null, field.content, depth + 1);
      });
    }
  }
}

const isNilWithAttributes = (fields: Fields, content: Content): boolean =>
  fields.size > 1 &&
  [...fields].every(([key, value]) => (key === textKey ? value === null : content.fields.get(key)?.attribute));

/** An attribute cannot be nil, so null leaves it out. */
export function addAttribute(
  element: Element,
  { key, name, namespace = '' }: Pick<Field, 'key' | 'name' | 'namespace'>,
  value: Value,
): void {
  if (value === null) return;
  const prefix = namespace === '' ? '' : namespace === xmlNamespace ? 'xml' : `a${element.attributes.length + 1}`;
  element.attributes.push({ name, namespace, prefix, value: textOf(value, element, key) });
}

function addText(element: Element, value: NonNullable<Value>, { markup }: Content, depth: number): void {
  const text = textOf(value, element);
  if (!markup) {
    if (text !== '') element.children.push(text);
    return;
  }
  try {
    element.children = parseXml(`<m xmlns=${quoted(element.namespace)}>${text}</m>`, maxNesting - depth + 1).children;
  } catch (error) {
    throw error instanceof XmlError ? new Misfit(element, error.message) : error;
  }
  for (const child of element.children) if (isElement(child)) child.parent = element;
}

function textOf(value: NonNullable<Value>, element: Element, field?: string): string {
  if (value instanceof Decimal) return writeNumber(value);
  if (typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') {
    throw new Misfit(element, `is ${isList(value) ? 'a list' : 'an object'}, and the schema does not call it one`, {
      field,
    });
  }
  if (unwritable.test(value)) throw new Misfit(element, 'has a character that XML cannot hold', { field });
  return value;
}
