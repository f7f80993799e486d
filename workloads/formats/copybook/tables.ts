// Moves a cursor through a table's elements, for reading and for writing.
import { Fault, type Cursor } from './cursor.ts';
import { childrenOf, type Item, type Table } from './layout.ts';
import { maxTableValues } from './limits.ts';

/** A table within the element pays for its own elements. */
const valuesIn = (item: Item): number =>
  childrenOf(item).reduce((sum, child) => sum + (child.table ? 1 : valuesIn(child)), 1);

export type Walk = (cursor: Cursor, count: number, visit: (index: number) => Fault | undefined) => Fault | undefined;

/** The walk visits the first `count` elements, and then leaves the cursor after the table. */
export function tableWalk(item: Item): Walk {
  const { size, anchor, end } = item;
  const { start, elementEnd, max, slides } = item.table as Table;
  const values = valuesIn(item);
  const tooMany = `brings the record's tables to more than ${maxTableValues} values`;
  return (cursor, count, visit) => {
    const { shifts, indexes } = cursor;
    if ((cursor.allowance -= count * values) < 0)
      return Fault.at(item, cursor, tooMany, { reason: 'TooLarge', whole: true });
    let shift = shifts[start.index] as number;
    for (let index = 0; index < count; index++) {
      shifts[anchor.index] = shift;
      indexes[anchor.index] = index;
      const fault = visit(index);
      if (fault) return fault;
      shift = (shifts[elementEnd.index] as number) + size;
    }
    if (end !== start) shifts[end.index] = shift - (slides ? max : count) * size;
    return undefined;
  };
}
