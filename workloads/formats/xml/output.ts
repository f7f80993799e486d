// Reads back the XML that a route wrote, without its schema.
import type { Value } from '../../../lib/values/value.ts';
import { Misfit } from './element.ts';
import { parseXml, XmlError } from './parse.ts';
import { readLoosely } from './reader.ts';

/** Every value is text, and only what repeats is a list. A document that fields cannot express is given whole. */
export function readXmlOutput(document: string): Value {
  try {
    return readLoosely(parseXml(document));
  } catch (error) {
    if (error instanceof Misfit || error instanceof XmlError) return document;
    throw error;
  }
}
