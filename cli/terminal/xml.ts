// Shows an XML body to a person, in whatever encoding it came. It need not be well formed.
import type { Header } from '../../lib/kafka/port.ts';
import { decodeXml } from '../../workloads/formats/xml/charset.ts';

/** The text as a pipeline reads it, so that the lines are those that a dead letter names. Unset if it is not XML. */
export function xmlText(bytes: Buffer | null, headers: readonly Header[] = []): string | undefined {
  const text = bytes && decodeXml(bytes, headers);
  return typeof text === 'string' && /^[\s\x85]*<[\p{L}_?!]/u.test(text) ? text : undefined;
}

/** Without the declaration and the indentation. */
export const xmlLine = (text: string): string =>
  text
    .replace(/^[\s\x85]*(<\?xml\s[^>]*>)?/, '')
    .replace(/>[\s\x85]+</g, '><')
    .trim();

/** Leaves out the namespaces too, which would fill a short preview. */
export const xmlPreview = (text: string): string =>
  xmlLine(text).replace(/(?<!\s)\s+(xmlns(:[\w.-]+)?|\w+:(noNamespaceS|s)chemaLocation)=("[^"<]*"|'[^'<]*')/g, '');
