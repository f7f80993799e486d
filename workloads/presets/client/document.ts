// Reads a ClientPipeline's JSON into plain objects. An EventPipeline reads with `formats/json/read.ts`, which keeps numbers exact.
import { decodeText, maxNesting, oversized } from '../../formats/body-text.ts';
import { parseJson, type ReadJson } from '../../formats/json.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';

/** A string, a number or a bracket. An unclosed string runs to the end, so that scanning stays linear. */
const token = /"[^"\\]*(?:\\[^]?[^"\\]*)*"?|-?\d[\d.eE+-]*|[[\]{}]/g;
const loneSurrogate = /\p{Cs}/u;

export type ReadDocument = (ReadJson & { text: string }) | Refusal;

export function readDocument(bytes: Buffer | null): ReadDocument {
  if (bytes === null) return refuse('MalformedJson', 'there is no body');
  const text = oversized(bytes) ?? decodeText(bytes, '{');
  if (typeof text !== 'string') return text;
  if (nestsTooDeep(text)) return refuse('InvalidEvent', `the body nests more than ${maxNesting} levels deep`);
  const body = parseJson(text);
  if (body.outcome === 'dead') return body;
  // Half of a surrogate pair is valid JSON, but would become a replacement character in a key or in Avro.
  if (text.includes('\\u') && hasLoneSurrogate(body.json)) {
    return refuse('UnreadableBody', 'the body is not valid text: it escapes half of a surrogate pair');
  }
  return { outcome: 'read', json: body.json, text };
}

/** Parses JSON, turning each integer that is too long for a double into a string of its digits. */
export function withExactIntegers(text: string): unknown {
  return JSON.parse(text.replace(token, (found) => found.replace(/^(-?\d{16,})(?:\.0+)?$/, '"$1"')));
}

function nestsTooDeep(text: string): boolean {
  if (occurrences(text, '{') + occurrences(text, '[') <= maxNesting) return false;
  let depth = 0;
  for (const [found] of text.matchAll(token)) {
    if (found === '}' || found === ']') depth--;
    else if ((found === '{' || found === '[') && ++depth > maxNesting) return true;
  }
  return false;
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function hasLoneSurrogate(json: unknown): boolean {
  if (typeof json === 'string') return loneSurrogate.test(json);
  return typeof json === 'object' && json !== null && Object.values(json).some(hasLoneSurrogate);
}
