// Takes the payload out of a SOAP 1.1 or 1.2 envelope.
import { elementsIn, isBlank, isElement, Misfit, namespacesAt, type Element } from './element.ts';

const envelopeNamespaces = ['http://schemas.xmlsoap.org/soap/envelope/', 'http://www.w3.org/2003/05/soap-envelope'];

/** Any other code, and a fault's text, may hold data. */
const standardCode = /^(?:\w+:)?(VersionMismatch|MustUnderstand|DataEncodingUnknown|Client|Server|Sender|Receiver)\b/;

/** Returns the element in the body as a root of its own, or the root if it is no envelope. Throws `Misfit`. */
export function payloadOf(root: Element): Element {
  if (root.name !== 'Envelope' || !envelopeNamespaces.includes(root.namespace)) return root;
  const isSoap = (element: Element, name: string): boolean =>
    element.name === name && element.namespace === root.namespace;
  const bodies = elementsIn(root).filter((element) => isSoap(element, 'Body'));
  const [body] = bodies;
  if (!body || bodies.length > 1)
    throw new Misfit(root, `is a SOAP envelope with ${bodies.length} bodies instead of one`);
  const elements = elementsIn(body);
  const fault = elements.find((element) => isSoap(element, 'Fault'));
  if (fault) throw new Misfit(root, `is a SOAP fault${codeOf(fault)}`, { reason: 'SoapFault' });
  const [payload] = elements;
  if (!payload || elements.length > 1) {
    throw new Misfit(root, `is a SOAP envelope whose body has ${elements.length} elements instead of one`);
  }
  if (body.children.some((child) => !isElement(child) && !isBlank(child))) {
    throw new Misfit(root, 'is a SOAP envelope whose body has text beside its element');
  }
  return Object.assign(payload, { declarations: namespacesAt(payload), parent: undefined });
}

function codeOf(fault: Element): string {
  const code = elementsIn(fault).find(({ name }) => name === 'faultcode' || name === 'Code');
  const [text] = (code && (elementsIn(code)[0] ?? code).children) ?? [];
  const standard = typeof text === 'string' ? standardCode.exec(text.trim())?.[1] : undefined;
  return standard ? ` with the code ${standard}` : '';
}
