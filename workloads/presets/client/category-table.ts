import { Unavailable } from '../../../lib/faults.ts';
import type { Table } from '../../plan/tables/table.ts';
import type { Categories } from './categories.ts';

export function categoryTable(topic: string, categories: Categories): Table {
  return {
    topic,
    apply: (record, partition) => categories.apply(record, partition),
    clear: () => categories.clear(),
    missReason: 'UnknownCategory',
    health() {
      const { size, unreadable } = categories;
      const message = `rows of ${topic} without a readable id and category_name: ${unreadable}`;
      const conditions = unreadable > 0 ? [{ type: 'UnreadableCategories', reason: 'UnreadableRows', message }] : [];
      if (size > 0) return { conditions };
      // With an empty table, every event would become a dead letter.
      const fault = new Unavailable('NoCategories', `${topic} has no categories; events wait until it has one`);
      return { fault, conditions };
    },
  };
}
