// Decodes chosen parts of the document that was scanned last.
import { Decimal } from '../../../lib/values/decimal.ts';
import type { Value } from '../../../lib/values/value.ts';
import { readValue } from '../../formats/json/read.ts';
import { document, type Span } from './scanner.ts';

/** Without `members`, the span is decoded whole. */
export interface Projection {
  span: Span;
  members?: Projection[];
}

export function projectionOf(span: Span, paths: readonly (readonly string[])[]): Projection {
  if (paths.some((path) => path.length === 0)) return { span };
  const members = [...new Set(paths.map(([first]) => first as string))].map((name) => {
    const inner = paths.filter(([first]) => first === name).map((path) => path.slice(1));
    return projectionOf(span.member(name), inner);
  });
  return { span, members };
}

export function project({ span, members }: Projection): Value {
  if (!members || !span.isObject) return valueOf(span);
  const fields = new Map<string, Value>();
  for (const member of members) if (member.span.present) fields.set(member.span.name, project(member));
  return fields;
}

function valueOf({ start, end }: Span): Value {
  switch (String.fromCharCode(document[start] as number)) {
    case '"': {
      const text = textAt(start + 1, end - 1);
      return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text;
    }
    case 'n':
      return null;
    case 't':
      return true;
    case 'f':
      return false;
    case '{':
    case '[': {
      const read = readValue(document.subarray(start, end));
      if (read.outcome === 'dead') throw new Error(`the scanner accepted what is not JSON: ${read.message}`);
      return read.value;
    }
    default:
      return new Decimal(textAt(start, end));
  }
}

/** Up to this length, a loop decodes ASCII faster than a call into the runtime does. */
const shortText = 12;

function textAt(start: number, end: number): string {
  if (end - start > shortText) return document.toString('utf8', start, end);
  let text = '';
  for (let at = start; at < end; at++) {
    const byte = document[at] as number;
    if (byte > 0x7f) return document.toString('utf8', start, end);
    text += String.fromCharCode(byte);
  }
  return text;
}
