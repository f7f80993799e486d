import type { Route } from '../../../crds/route.ts';
import { Unavailable } from '../../../lib/faults.ts';
import type { InfoCondition } from '../../../lib/service/workload-contract.ts';
import { suggestion } from '../../../lib/values/nearest.ts';
import type { Table } from '../../plan/tables/table.ts';
import { categoryKey, Categories } from './categories.ts';

const namesShown = 5;
/** The routes are checked after each change of the table, which would take too long for a larger one. */
const maxNamesChecked = 20_000;

/** A route with a misspelt category takes nothing, and its clients go to a later route without any error. */
function missingCategories(topic: string, categories: Categories, routes: readonly Route[]): InfoCondition[] {
  const wanted = routes.flatMap((route) => (route.categories ?? []).map((name) => ({ route: route.name, name })));
  if (wanted.length === 0) return [];
  const names: string[] = [];
  for (const { value } of categories.entries()) if (names.push(value) > maxNamesChecked) return [];
  const keys = new Set(names.map(categoryKey));
  const missing = wanted.filter(({ name }) => !keys.has(categoryKey(name)));
  if (missing.length === 0) return [];
  const shown = missing
    .slice(0, namesShown)
    .map(({ route, name }) => `route ${route}: ${topic} has no category ${name}${suggestion(name, names)}`);
  const more = missing.length > namesShown ? [`${missing.length - namesShown} more are missing.`] : [];
  const message = [...shown, ...more, "Correct the route's categories, or add the category to the topic"].join(' ');
  return [{ type: 'MissingCategories', reason: 'NotInTable', message }];
}

export class CategoryTable extends Categories implements Table {
  readonly topic: string;
  readonly #routes: readonly Route[];

  constructor(topic: string, routes: readonly Route[]) {
    super();
    this.topic = topic;
    this.#routes = routes;
  }

  health(): ReturnType<Table['health']> {
    const { topic, unreadable } = this;
    const message = `rows of ${topic} without a readable id and category_name: ${unreadable?.count ?? 0}`;
    const conditions = unreadable ? [{ type: 'UnreadableCategories', reason: 'UnreadableRows', message }] : [];
    if (!this.empty) return { conditions: [...conditions, ...missingCategories(topic, this, this.#routes)] };
    // With an empty table, every event would become a dead letter.
    const fault = new Unavailable('NoCategories', `${topic} has no categories; events wait until it has one`);
    return { fault, conditions };
  }
}
