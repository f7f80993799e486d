// Writes the JSON Schema of an element, for those that derive one from an XSD or from samples.
import type { Value } from '../../../lib/values/value.ts';
import { textKey } from './content.ts';

export type Keywords = Map<string, Value>;

/** A child element or an attribute. */
export interface Member {
  name: string;
  namespace: string;
  attribute: boolean;
  list: boolean;
  required: boolean;
  schema: Keywords;
}

export interface Description {
  /** The element's own namespace, which its child elements need not repeat. */
  namespace: string;
  members: readonly Member[];
  /** The schema of its text, if it can have text. */
  text?: Keywords;
  nillable: boolean;
  /** Whether it may have members that are not listed. */
  open?: boolean;
}

export const typed = (type: string): Keywords => new Map([['type', type]]);

export const markup = (): Keywords => annotated(typed('string'), { markup: true });

export function orNull(schema: Keywords): Keywords {
  const type = schema.get('type');
  return typeof type === 'string' && type !== 'null' ? new Map([...schema, ['type', [type, 'null']]]) : schema;
}

/** Puts the keyword `xml` first, with what it already holds. */
function annotated(schema: Keywords, annotation: Record<string, string | boolean | undefined>): Keywords {
  const added = Object.entries(annotation).filter(
    (entry): entry is [string, string | boolean] => entry[1] !== undefined,
  );
  const xml = new Map([...added, ...((schema.get('xml') as Keywords | undefined) ?? [])]);
  return xml.size === 0 ? schema : new Map<string, Value>([['xml', xml], ...schema, ['xml', xml]]);
}

export const rootSchema = (name: string, namespace: string, schema: Keywords): Keywords =>
  new Map([['$schema', 'https://json-schema.org/draft/2020-12/schema'], ...annotated(schema, { name, namespace })]);

export function elementSchema({ namespace, members, text, nillable, open }: Description): Keywords {
  if (text && members.length === 0 && !open) return nillable ? orNull(text) : text;
  // A nil element keeps its attributes, beside a `value` that is null.
  const value = text ?? (nillable && members.some(({ attribute }) => attribute) ? typed('null') : undefined);
  const keys = keysOf(members, value ? [textKey] : []);
  const properties = new Map<string, Value>();
  const required: string[] = [];
  for (const member of members) {
    const { name, attribute, list } = member;
    const key = keys.get(member) ?? name;
    const schema = list ? new Map<string, Value>([...typed('array'), ['items', member.schema]]) : member.schema;
    const annotation = {
      name: key !== name || (name === textKey && !attribute) ? name : undefined,
      namespace: member.namespace === (attribute ? '' : namespace) ? undefined : member.namespace,
      attribute: attribute || undefined,
    };
    properties.set(key, annotated(schema, annotation));
    if (member.required && (attribute || !nillable)) required.push(key);
  }
  if (value) properties.set(textKey, nillable ? orNull(value) : value);
  const schema = typed('object');
  if (required.length > 0) schema.set('required', required);
  schema.set('properties', properties);
  if (open) schema.set('additionalProperties', true);
  return nillable ? orNull(schema) : schema;
}

/** Of several members with one local name, the first element has that name as its key. */
function keysOf(members: readonly Member[], reserved: string[]): Map<Member, string> {
  const names = new Set(members.map(({ name }) => name));
  const taken = new Set(reserved);
  const keys = new Map<Member, string>();
  for (const member of members.toSorted((a, b) => Number(a.attribute) - Number(b.attribute))) {
    const { name, attribute } = member;
    let key = name;
    for (let count = 1; taken.has(key) || (key !== name && names.has(key)); count++) {
      key = attribute ? `${name}_attribute${count > 1 ? count : ''}` : `${name}_${count + 1}`;
    }
    taken.add(key);
    keys.set(member, key);
  }
  return keys;
}

/** Merges two orders of the same element's children. A key that only the second has goes before its next known key. */
export function mergedOrder(first: Iterable<string>, second: Iterable<string>): string[] {
  const before = new Map([...first].map((key): [string, string[]] => [key, []]));
  let waiting: string[] = [];
  for (const key of second) {
    const place = before.get(key);
    if (place) {
      place.push(...waiting);
      waiting = [];
    } else waiting.push(key);
  }
  return [...[...before].flatMap(([key, earlier]) => [...earlier, key]), ...waiting];
}
