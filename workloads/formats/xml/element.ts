// The tree that a document is parsed into and written from. It has no comments and no processing instructions.
import type { Reason } from '../../../lib/state/dead-letters.ts';
import { anyKey, pathText, type Path } from '../path.ts';

export const xmlNamespace = 'http://www.w3.org/XML/1998/namespace';
export const instanceNamespace = 'http://www.w3.org/2001/XMLSchema-instance';

export interface Name {
  /** The local name. */
  name: string;
  /** It is empty if there is none, and so is the prefix. */
  namespace: string;
  prefix: string;
}

export interface Attribute extends Name {
  value: string;
}

export interface Element extends Name {
  /** Without those that declare namespaces. */
  attributes: Attribute[];
  /** The namespaces that the element declares, by prefix. */
  declarations?: ReadonlyMap<string, string>;
  /** Adjacent texts and CDATA sections are one string. */
  children: (Element | string)[];
  parent: Element | undefined;
  /** The index of its start tag in the text that it was parsed from. */
  start: number;
}

export const isElement = (node: Element | string): node is Element => typeof node !== 'string';

export const elementsIn = ({ children }: Element): Element[] => children.filter(isElement);

export const attributeOf = ({ attributes }: Element, name: string, namespace = ''): string | undefined =>
  attributes.find((one) => one.name === name && one.namespace === namespace)?.value;

/** U+0085 is what the line end of EBCDIC often becomes. */
export const isBlank = (text: string): boolean => /^[ \t\r\n\x85]*$/.test(text);

/** Whether the element has text beside child elements. */
export const isMixed = ({ children }: Element): boolean =>
  children.some(isElement) && children.some((child) => !isElement(child) && !isBlank(child));

export const isNil = (element: Element): boolean =>
  /^\s*(true|1)\s*$/.test(attributeOf(element, 'nil', instanceNamespace) ?? '');

/** Every prefix that is in scope at the element. */
export const namespacesAt = ({ parent, declarations }: Element): Map<string, string> =>
  new Map([...(parent ? namespacesAt(parent) : []), ...(declarations ?? [])]);

/** What is wrong with an element, or with one of its fields. The message continues a sentence that starts with the path. */
export class Misfit extends Error {
  readonly element: Element;
  readonly field: string | undefined;
  readonly reason: Reason | undefined;

  constructor(element: Element, message: string, { field, reason }: { field?: string; reason?: Reason } = {}) {
    super(message);
    this.element = element;
    this.field = field;
    this.reason = reason;
  }

  /** `whole` names the root. */
  sentence(whole: string): string {
    const path = [...pathOf(this.element), ...(this.field === undefined ? [] : [shownName(this.field)])];
    return `${pathText(path, whole)} ${this.message}`;
  }
}

/** Names are a document's vocabulary. One that is very long or holds a long number may be data, and is not shown. */
export const shownName = (name: string): string =>
  /^[\p{L}_][\p{L}\d_.-]{0,63}$/u.test(name) && !/\d{5}/.test(name) ? name : anyKey;

function pathOf(element: Element): Path {
  const { parent, name } = element;
  if (!parent) return [];
  const namesakes = elementsIn(parent).filter((sibling) => sibling.name === name);
  return [...pathOf(parent), shownName(name), ...(namesakes.length > 1 ? [namesakes.indexOf(element)] : [])];
}
