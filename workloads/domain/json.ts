import { isUtf8 } from 'node:buffer';
import { refuse, type Refusal } from './refusal.ts';

export function readJson(bytes: Buffer | null): { outcome: 'read'; json: unknown } | Refusal {
  if (bytes === null) return refuse('MalformedJson', 'there is no body');
  if (!isUtf8(bytes)) return refuse('UnreadableBody', 'the body is not valid UTF-8');
  try {
    return { outcome: 'read', json: JSON.parse(bytes.toString()) };
  } catch (error) {
    // The parser's own message quotes the text, so only the position is passed on.
    const position = / at position (\d+)( \(.*\))?$/.exec((error as Error).message)?.[1];
    return refuse('MalformedJson', `the body is not JSON${position ? ` (at character ${position})` : ''}`);
  }
}
