import { z } from 'zod';
import type { Content } from '../../../lib/kafka/port.ts';
import { readDocument } from './document.ts';
import { Rows, type RowFormat } from '../../plan/tables/rows.ts';
import type { Row } from '../../plan/tables/stored-row.ts';

export const standardCategories = new Map([
  [1, 'Personal'],
  [2, 'VIP'],
  [3, 'Employee'],
  [4, 'Business'],
]);

export type CategoryNames = Pick<Categories, 'name'>;

/** Routes match a category's name in any letter case and any Unicode composition. */
export const categoryKey = (name: string): string => name.trim().toLowerCase().normalize();

const categoryValue = z.object({ category_name: z.string().min(1) });

export function categoryRecord(id: number, name: string, updatedTime: number): Content {
  const key = Buffer.alloc(4);
  key.writeInt32BE(id);
  return { key, value: Buffer.from(JSON.stringify({ id, category_name: name, updatedTime })), headers: [] };
}

/** A key is decimal text, which may be padded or quoted, or else a 4-byte big-endian integer. */
function categoryId(key: Buffer): number | undefined {
  const digits = /^ *("?)(\d{1,10})\1[ \r\n]*$/.exec(key.toString('latin1'))?.[2];
  if (digits) return Number(digits);
  return key.length === 4 ? key.readInt32BE() : undefined;
}

function categoryName(value: Buffer): string | undefined {
  const body = readDocument(value);
  return body.outcome === 'read' ? categoryValue.safeParse(body.json).data?.category_name : undefined;
}

const noName = Buffer.alloc(0);

const slotOf = ({ partition, recordKey }: Row): string => `${partition}/${recordKey?.toString('hex')}`;

/** Only the name is kept. An id has several rows only if it was written with two forms of its key or to two partitions. */
const rowFormat: RowFormat<string> = {
  read(key, value) {
    const id = key ? categoryId(key) : undefined;
    const name = categoryName(value);
    return {
      key: id === undefined ? null : Buffer.from(String(id)),
      // Unlike UTF-8, JSON keeps half a surrogate pair.
      value: name === undefined ? noName : Buffer.from(JSON.stringify(name)),
      readable: id !== undefined && name !== undefined,
    };
  },
  decode: (value) => JSON.parse(value.toString()) as string,
  heapBytes: (name) => 24 + name.length,
  winsTie: (row, other) => slotOf(row).localeCompare(slotOf(other)) < 0,
};

/** The category topic as a table. */
export class Categories extends Rows<string> {
  constructor() {
    super(rowFormat);
  }

  name(id: number): string | undefined {
    return this.get(String(id));
  }

  /** Sorted by id. */
  list(): { id: number; name: string; timestamp: number }[] {
    return [...this.entries()]
      .map(({ key, value, timestamp }) => ({ id: Number(key), name: value, timestamp }))
      .sort((a, b) => a.id - b.id);
  }

  /** Whether the id has a row, readable or not. */
  has(id: number): boolean {
    return this.hasRow(String(id));
  }
}

/** Returns a test of whether a route with these `categories` takes a category, which is given as its `categoryKey`. */
export function categoryFilter(names: readonly string[] | undefined): (key: string) => boolean {
  if (!names) return () => true;
  const keys = new Set(names.map(categoryKey));
  return (key) => keys.has(key);
}
