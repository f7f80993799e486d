// Functions that hide personal data. Null stays null, so a field that may be null needs no test.
import { createHmac } from 'node:crypto';
import { spend } from '../runtime/cost.ts';
import { Problem } from '../runtime/datum.ts';
import { utf8 } from './conversions.ts';
import { func, nothing, parsed, string, whole, type Overload } from './overload.ts';
import { codePoints } from './strings.ts';

/** A string that is no longer than the part to keep is hidden whole, since it would otherwise be shown whole. */
function mask(text: string | null, keep = 0, filler = '*'): string | null | Problem {
  if (keep < 0) return new Problem('mask() cannot keep a negative number of characters');
  if (text === null) return null;
  const characters = codePoints(text);
  const hidden = characters.length > keep ? characters.length - keep : characters.length;
  return filler.repeat(hidden) + characters.slice(hidden).join('');
}

const character = parsed((text) => (/^.$/su.test(text) ? text : new Problem('the filler must be one character')));

export const maskFunctions: Overload[] = [string, nothing].flatMap((text) => [
  func<[string | null]>('mask', [text], 'string', mask),
  func<[string | null, number]>('mask', [text, whole], 'string', mask),
  func<[string | null, number, string]>('mask', [text, whole, character], 'string', mask),
]);

export function pseudonymFunctions(key: Uint8Array): Overload[] {
  const pseudonym = (text: string): string | Problem => {
    spend(60);
    const bytes = utf8(text);
    return bytes instanceof Problem ? bytes : createHmac('sha256', key).update(bytes).digest('hex');
  };
  return [func('pseudonym', [string], 'string', pseudonym), func('pseudonym', [nothing], 'string', () => null)];
}
