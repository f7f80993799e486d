import type { Categories } from './categories.ts';
import { categoryPart, plainKey, plainOutput, scanPlainEvent } from './plain-event.ts';
import { categoryKey, type RouteTest } from './verdict.ts';

export interface PlainRoute extends RouteTest {
  /** It has no `when`, and writes the whole client as bare JSON. */
  plain: boolean;
}

interface Category {
  name: string;
  key: string;
  part: Buffer;
}

const categoriesKept = 1 << 14;
const prepared = new Map<number, Category>();

/** The route and output of a plain event on a plain route. Anything else, and every refusal, is left to `decide`. */
export function routePlainly<R extends PlainRoute>(
  bytes: Buffer | null,
  categories: Pick<Categories, 'name'>,
  routes: readonly R[],
): { route: R; key: Buffer; value: Buffer } | undefined {
  if (!bytes || !routes.some(({ plain }) => plain)) return undefined;
  const id = scanPlainEvent(bytes) ?? 0;
  const name = id > 0 ? categories.name(id) : undefined;
  if (name === undefined) return undefined;
  const { key, part } = categoryOf(id, name);
  const route = routes.find((one) => one.categories?.has(key) !== false);
  return route?.plain ? { route, key: plainKey(bytes), value: plainOutput(bytes, part) } : undefined;
}

function categoryOf(id: number, name: string): Category {
  let category = prepared.get(id);
  if (category?.name !== name) {
    if (prepared.size === categoriesKept) prepared.clear();
    prepared.set(id, (category = { name, key: categoryKey(name), part: categoryPart(id, name) }));
  }
  return category;
}
