import type { Value } from '../../../lib/values/value.ts';
import { decodeText, leadingPadding, maxNesting, oversized, placeAfter } from '../body-text.ts';
import { refuse, type Refusal } from '../refusal.ts';
import { knownMistake } from './mistakes.ts';
import { JsonError, parseValue } from './parser.ts';

export type ReadValue = { outcome: 'read'; value: Value } | Refusal;

/** Far deeper than a route can nest what it copies, and far from the end of the stack. */
export const maxOutputNesting = 500;

/** Reads an event or a row, keeping the order of its keys and the spelling of its numbers. */
export const readValue = (bytes: Buffer): ReadValue => oversized(bytes) ?? read(bytes, maxNesting);

/** Reads what a route wrote, which may be larger and deeper than an input. */
export const readOutput = (bytes: Buffer): ReadValue => read(bytes, maxOutputNesting);

function read(bytes: Buffer, nesting: number): ReadValue {
  const text = decodeText(bytes, '{[');
  if (typeof text !== 'string') return knownMistake(bytes, undefined) ?? text;
  try {
    return { outcome: 'read', value: parseValue(text, nesting) };
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    // A place is given instead of a path, because keys can be personal data too.
    const padding = bytes.toString('latin1', 0, leadingPadding(bytes)).replaceAll('\0', '');
    const place = placeAfter(padding + text.slice(0, error.index));
    const mistake = error.reason === 'MalformedJson' ? knownMistake(bytes, text) : undefined;
    return mistake ?? refuse(error.reason, `the body ${error.message} (at ${place})`);
  }
}
