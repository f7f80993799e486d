import type { Route } from '../../../crds/route.ts';
import type { Literal } from '../../formats/literal.ts';
import type { Plan } from '../../plan/plan.ts';
import { categoryFilter, categoryKey, type CategoryNames } from './categories.ts';
import { categoryPart, maxCategoryPartBytes, scanEvent, scannedKey, scannedOutput } from './fast-path-event.ts';
import { showsWholeClient } from './route-view.ts';

interface Category {
  name: string;
  key: string;
  part: Literal;
}

const maxCachedCategories = 1 << 14;
const cache = new Map<number, Category>();

/** The fast path serves the routes that have no `when` and write the whole client. It never refuses an event. */
export function createFastPath(spec: readonly Route[], categories: CategoryNames): Plan['fastPath'] {
  const routes = spec.map((route) => ({
    takes: categoryFilter(route.categories),
    eligible: !route.when && showsWholeClient(route),
  }));
  if (!routes.some(({ eligible }) => eligible)) return undefined;
  return (input) => {
    const bytes = input.value();
    const id = (bytes && scanEvent(bytes)) ?? 0;
    const name = id > 0 ? categories.name(id) : undefined;
    if (name === undefined) return undefined;
    const { key, part } = categoryOf(id, name);
    const route = routes.findIndex(({ takes }) => takes(key));
    if (route < 0 || !routes[route]?.eligible || part.length > maxCategoryPartBytes) return undefined;
    return { route, key: scannedKey(), value: scannedOutput(part) };
  };
}

function categoryOf(id: number, name: string): Category {
  let category = cache.get(id);
  if (category?.name !== name) {
    if (cache.size === maxCachedCategories) cache.clear();
    cache.set(id, (category = { name, key: categoryKey(name), part: categoryPart(id, name) }));
  }
  return category;
}
