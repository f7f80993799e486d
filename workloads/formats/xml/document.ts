// Reads a body as far as its tree, and turns whatever is wrong with it into a refusal that has the place.
import type { Header } from '../../../lib/kafka/port.ts';
import { oversized, placeAfter } from '../body-text.ts';
import { refuse, type Refusal } from '../refusal.ts';
import { decodeXml } from './charset.ts';
import { Misfit, type Element } from './element.ts';
import { parseXml, XmlError } from './parse.ts';
import { payloadOf } from './soap.ts';

/** Gives `read` the root element, or the element in a SOAP body. It may throw `Misfit`. */
export function readXml<T>(
  bytes: Buffer,
  headers: readonly Header[],
  read: (root: Element) => T,
): { outcome: 'read'; value: T } | Refusal {
  const text = oversized(bytes) ?? decodeXml(bytes, headers);
  if (typeof text !== 'string') return text;
  const first = /[^ \t\r\n\x85]/.exec(text)?.[0];
  if (first !== '<') return refuse('MalformedXml', `the body ${whatItIs(first)}`);
  const at = (index: number): string => `(at ${placeAfter(text.slice(0, index))})`;
  try {
    return { outcome: 'read', value: read(payloadOf(parseXml(text))) };
  } catch (error) {
    if (error instanceof XmlError) return refuse(error.reason, `the body ${error.message} ${at(error.index)}`);
    if (!(error instanceof Misfit)) throw error;
    return refuse(error.reason ?? 'InvalidEvent', `${error.sentence('the event')} ${at(error.element.start)}`);
  }
}

function whatItIs(first: string | undefined): string {
  if (first === undefined) return 'is empty';
  if (first === '{' || first === '[') return 'looks like JSON, not XML';
  return 'does not start with <, so it is not XML, or is not in the encoding that it is said to be in';
}
