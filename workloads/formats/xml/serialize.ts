// Writes a tree as text. It adds no white space, and declares each namespace where it is first needed.
import { isBlank, isElement, xmlNamespace, type Element, type Name } from './element.ts';

export const declaration = '<?xml version="1.0" encoding="UTF-8"?>';

const entities: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

// A parser would change a literal carriage return, and any literal white space in an attribute. A conversion to or from
// EBCDIC would change U+0085.
const specialInText = /[&<>\r\x85\u2028]/g;
const specialInAttribute = /[&<>"\t\n\r\x85\u2028]/g;

const reference = (character: string): string => entities[character] ?? `&#${character.charCodeAt(0)};`;

export const quoted = (value: string): string => `"${value.replace(specialInAttribute, reference)}"`;

const qualified = ({ prefix, name }: Name): string => (prefix === '' ? name : `${prefix}:${name}`);

/** The prefixes that are declared, innermost first. */
interface Scope {
  declared: ReadonlyMap<string, string>;
  outer?: Scope;
}

const scopeWith = (namespace: string): Scope => ({
  declared: new Map([
    ['', namespace],
    ['xml', xmlNamespace],
  ]),
});

const resolve = ({ declared, outer }: Scope, prefix: string): string | undefined =>
  declared.get(prefix) ?? (outer && resolve(outer, prefix));

export const serialize = (root: Element): string => write(root, scopeWith(''), false);

/** Like `serialize`, but without the white space between elements, where a validator would not allow U+0085. */
export const serializeCompactly = (root: Element): string => write(root, scopeWith(''), true);

/** Writes one child of an element, for a place where the default namespace is that element's. */
export const serializeChild = (child: Element | string, { namespace }: Element): string =>
  write(child, scopeWith(namespace), false);

function write(node: Element | string, outer: Scope, compact: boolean): string {
  if (!isElement(node)) return node.replace(specialInText, reference);
  const declared = declarationsOf(node, outer);
  const name = qualified(node);
  let text = `<${name}`;
  for (const [prefix, namespace] of declared ?? []) text += ` xmlns${prefix && ':'}${prefix}=${quoted(namespace)}`;
  for (const attribute of node.attributes) text += ` ${qualified(attribute)}=${quoted(attribute.value)}`;
  const { children } = node;
  if (children.length === 0) return `${text}/>`;
  const scope = declared ? { declared, outer } : outer;
  const dropsBlanks = compact && children.length > 1;
  text += '>';
  for (const child of children) {
    if (!dropsBlanks || isElement(child) || !isBlank(child)) text += write(child, scope, compact);
  }
  return `${text}</${name}>`;
}

/** The element's own declarations stay, because a value such as that of `xsi:type` may use them. */
function declarationsOf(element: Element, outer: Scope): ReadonlyMap<string, string> | undefined {
  let declared = element.declarations && new Map(element.declarations);
  for (const { prefix, namespace } of [element, ...element.attributes.filter(({ prefix }) => prefix !== '')]) {
    if ((declared?.get(prefix) ?? resolve(outer, prefix)) !== namespace)
      (declared ??= new Map()).set(prefix, namespace);
  }
  return declared;
}
