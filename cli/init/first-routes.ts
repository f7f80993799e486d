// Proposes routes: one for each type of event in the samples, and one for the rest.
import { isFields, type Value } from '../../lib/values/value.ts';

export interface FirstRoute {
  name: string;
  when?: string;
}

const maxTypes = 8;

/** In order of preference. Each matches only names that CEL can select without quotes. */
const typeFields = [/^(event_?)?type$/i, /^([a-z_]\w*)?(type|kind|category)$/i, /^(event|action|status)$/i];

const isTypeName = (value: Value | undefined): value is string =>
  typeof value === 'string' && /^[\p{L}\d][\p{L}\p{M}\w .:/-]{0,49}$/u.test(value);

const slug = (text: string): string =>
  (
    text
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .replaceAll('ß', 'ss')
      .replace(/(?<=[a-z])(?=[A-Z])/g, '-')
      .match(/[A-Za-z\d]+/g) ?? []
  )
    .join('-')
    .toLowerCase()
    .slice(0, 58)
    .replace(/-$/, '');

/** `taken` are the names that a route must not have, because its topic would be one of the flow's others. */
export function firstRoutes(events: readonly Value[], taken: readonly string[]): FirstRoute[] {
  const names = new Set(taken);
  function unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; names.has(name); count++) name = `${wanted}-${count}`;
    names.add(name);
    return name;
  }
  const [first] = events;
  const fields = isFields(first) ? [...first.keys()] : [];
  for (const field of typeFields.flatMap((pattern) => fields.filter((name) => pattern.test(name)))) {
    const types = [...new Set(events.map((event) => (isFields(event) ? event.get(field) : undefined)))];
    if (types.length > maxTypes || !types.every(isTypeName)) continue;
    const routes = types.map((type) => ({
      name: unique(slug(type) || 'type'),
      when: `has(event.${field}) && event.${field} == ${JSON.stringify(type)}`,
    }));
    return [...routes, { name: unique('other') }];
  }
  return [{ name: unique('all') }];
}
