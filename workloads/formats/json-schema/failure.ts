// Says why a value fails its schema, with the path and without any of the value's data.
import type { ErrorObject } from 'ajv';
import { isFields, isList, type Value } from '../../../lib/values/value.ts';
import { anyKey, pathText, shownKey, type Path } from '../path.ts';
import { stepsOf } from './well-formed.ts';

export type Subject = 'the event' | 'the output';

/** An alternative that fails on one of these was probably not the one that the sender meant. */
const discriminating = new Set(['type', 'const', 'anyOf', 'oneOf']);

/** `names` are the fields that the schema mentions. Any other key may be data. */
export function failureText(errors: ErrorObject[], value: Value, names: ReadonlySet<string>, subject: Subject): string {
  function locate({ instancePath }: ErrorObject): { path: Path; part: Value | undefined } {
    let part: Value | undefined = value;
    const path = stepsOf(instancePath).map((step) => {
      const parent = part;
      part = isList(parent) ? parent[Number(step)] : isFields(parent) ? parent.get(step) : undefined;
      return isList(parent) ? Number(step) : names.has(step) ? step : anyKey;
    });
    return { path, part };
  }

  function describe(error: ErrorObject): string {
    const { path, part } = locate(error);
    const params = error.params as Partial<Record<string, string>>;
    const at = (...steps: Path): string => pathText([...path, ...steps], subject);
    const extra = params.additionalProperty ?? params.unevaluatedProperty;
    if (extra !== undefined) {
      const isSafe = names.has(extra) || (subject === 'the output' && shownKey(extra) === extra);
      if (isSafe) return `${at(extra)} is not allowed by the schema`;
      const ordinal = isFields(part) ? [...part.keys()].indexOf(extra) + 1 : 0;
      return `${at()} has a field that the schema does not allow (its field number ${ordinal})`;
    }
    if (params.missingProperty !== undefined) return `${at(params.missingProperty)} is missing`;
    return `${at()} ${predicate(error)}`;
  }

  // The last error is the one that ended the validation. Those before it say why each of its alternatives failed.
  const last = errors.at(-1);
  if (!last) return `${subject} does not fit the schema`;
  const causes = fitsNone(last) ? errors.slice(0, -1) : [];
  const rank = ({ instancePath, keyword }: ErrorObject): number =>
    stepsOf(instancePath).length - (discriminating.has(keyword) ? 0.5 : 0);
  const nearest = causes.reduce((best, error) => (rank(error) > rank(best) ? error : best), causes[0] ?? last);
  return nearest === last ? describe(last) : `${describe(last)}; in the nearest, ${describe(nearest)}`;
}

const fitsNone = ({ keyword, params }: ErrorObject): boolean =>
  keyword === 'anyOf' || (keyword === 'oneOf' && !params.passingSchemas);

function predicate(error: ErrorObject): string {
  if (fitsNone(error)) return `fits none of the alternatives of ${error.keyword}`;
  switch (error.keyword) {
    case 'oneOf':
      return 'fits more than one alternative of oneOf';
    case 'type':
      return `must be of type ${String(error.params.type).replaceAll(',', ' or ')}`;
    case 'not':
    case 'false schema':
      return 'is not allowed by the schema';
    case 'propertyNames':
      return 'has a key that propertyNames does not allow';
    default:
      return error.message?.replace('NOT', 'not') ?? 'does not fit the schema';
  }
}
