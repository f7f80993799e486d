// What a route hides with `mask` and `pseudonym`, as far as its source shows.
import type { EventRoute } from '../../crds/event-route.ts';

const literalOrComment = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*/g;
const hidingCall = /\b(mask|pseudonym)(?=\s*\()/g;
/** The fields of a path, without the method that may be called on it. */
const eventPath = /(?<![\w.?])event((?:\.\??\w+\b(?!\s*\())+)/g;

const codeOf = (source: string): string => source.replace(literalOrComment, '');

export const hidingFunctions = (source: string): string[] => codeOf(source).match(hidingCall) ?? [];

/** The fields of the event that a name in `set` hides, and that the record would still hold under their own paths. */
export function leftInClear({ set = {}, omit = [] }: EventRoute): { name: string; exposed: string }[] {
  const changed = [...Object.keys(set), ...omit];
  const isChanged = (path: string): boolean =>
    changed.some((other) => `${path}.`.startsWith(`${other}.`) || other.startsWith(`${path}.`));
  return Object.entries(set).flatMap(([name, source]) => {
    if (hidingFunctions(source).length === 0) return [];
    const paths = [...codeOf(source).matchAll(eventPath)].map(([, fields = '']) => fields.replaceAll('?', '').slice(1));
    // An expression that reads its own field replaces it. The others that it reads are only its conditions or its salt.
    return paths.includes(name)
      ? []
      : [...new Set(paths)].flatMap((exposed) => (isChanged(exposed) ? [] : { name, exposed }));
  });
}
