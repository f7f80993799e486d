// Parses XML 1.0 with namespaces. saxes checks that it is well formed, and knows no entity but the five predefined ones.
import { SaxesParser, type SaxesTagNS } from 'saxes';
import type { Reason } from '../../../lib/state/dead-letters.ts';
import { isBlank, type Attribute, type Element } from './element.ts';

export const maxNesting = 64;
export const maxAttributes = 256;
export const maxNamespaceLength = 512;

const declarationNamespace = 'http://www.w3.org/2000/xmlns/';
const strayText = 'text data outside of root node.';
const ampersandOrLiteralSection =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|&(?![#\p{L}\d_.:-]{1,64};)/gu;

/** Clearer words for the mistakes that senders make most. */
const rewordings = new Map([
  ['undefined entity', 'it uses an entity other than amp, lt, gt, quot and apos'],
  ['unexpected close tag', 'an end tag does not match its start tag'],
  ['unclosed tag', 'it ends before the document does'],
  ['documents may contain only one root', 'a second root element starts'],
  ['disallowed character', 'it has a character that XML does not allow there'],
]);

/** What is wrong with a text, and at which index. The message never quotes the text. */
export class XmlError extends Error {
  readonly reason: Reason;
  readonly index: number;

  constructor(reason: Reason, message: string, index: number) {
    super(message);
    this.reason = reason;
    this.index = index;
  }
}

/** Returns the root element. White space may come before the declaration. Throws `XmlError`. */
export function parseXml(text: string, nesting = maxNesting): Element {
  const parser = new SaxesParser({ xmlns: true, position: false, defaultXMLVersion: '1.0', forceXMLVersion: true });
  const skipped = /^[ \t\r\n\x85]*/.exec(text)?.[0].length ?? 0;
  const here = (): number => Math.min(skipped + parser.position, text.length) - 1;
  const malformed = (why: string, index = here()): XmlError =>
    new XmlError('MalformedXml', `is not well-formed XML: ${why}`, Math.max(index, 0));
  const pastLimit = (what: string): XmlError => new XmlError('InvalidEvent', what, here());
  let root: Element | undefined;
  let open: Element | undefined;
  let depth = 0;
  let attributes = 0;

  function addText(part: string): void {
    if (!open) {
      if (isBlank(part)) return;
      throw malformed('there is text outside the root element');
    }
    const { children } = open;
    const last = children.at(-1);
    if (typeof last === 'string') children[children.length - 1] = last + part;
    else if (part !== '') children.push(part);
  }

  parser.on('error', ({ message }) => {
    // `addText` judges such text, because it allows the line end of EBCDIC there.
    if (message === strayText) return;
    // saxes reads from an ampersand to the next semicolon, however far that is, and so fails somewhere else.
    const ampersand = [...text.matchAll(ampersandOrLiteralSection)].find(([found]) => found === '&')?.index;
    if (ampersand !== undefined && ampersand <= here())
      throw malformed('an ampersand is not written as &amp;', ampersand);
    // After a colon, saxes quotes the document.
    const why = message.replace(/: [^]*|\.$/, '');
    throw malformed(rewordings.get(why) ?? why);
  });
  parser.on('doctype', () => {
    throw new XmlError('MalformedXml', 'has a DOCTYPE, which is not allowed', text.indexOf('<!DOCTYPE'));
  });
  parser.on('attribute', ({ name, prefix, value }) => {
    if (++attributes > maxAttributes) throw pastLimit(`has an element with more than ${maxAttributes} attributes`);
    if (value.length > maxNamespaceLength && (name === 'xmlns' || prefix === 'xmlns')) {
      throw pastLimit(`has a namespace of more than ${maxNamespaceLength} characters`);
    }
  });
  parser.on('opentag', (tag) => {
    if (++depth > nesting) throw pastLimit(`nests more than ${nesting} elements deep`);
    const element = elementOf(tag, attributes > 0, open, text.lastIndexOf('<', here()));
    attributes = 0;
    open?.children.push(element);
    root ??= element;
    open = element;
  });
  parser.on('closetag', () => {
    depth--;
    open = open?.parent;
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text.slice(skipped)).close();
  if (!root) throw malformed('it has no root element');
  return root;
}

function elementOf(tag: SaxesTagNS, hasAttributes: boolean, parent: Element | undefined, start: number): Element {
  const attributes: Attribute[] = [];
  let declarations: Map<string, string> | undefined;
  for (const { local, prefix, uri, value } of hasAttributes ? Object.values(tag.attributes) : []) {
    if (uri === declarationNamespace) (declarations ??= new Map()).set(prefix === '' ? '' : local, value.trim());
    else attributes.push({ name: local, namespace: uri, prefix, value });
  }
  return {
    name: tag.local,
    namespace: tag.uri,
    prefix: tag.prefix,
    attributes,
    declarations,
    children: [],
    parent,
    start,
  };
}
