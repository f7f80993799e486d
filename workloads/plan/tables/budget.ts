// How much of a processor's memory its tables may take together.
import { Misconfigured, type Fault } from '../../../lib/faults.ts';
import { mebibyte } from '../../../lib/mq/memory.ts';

/** What a processor needs besides its tables, including batches in flight and garbage that is not yet collected. */
const reservedBytes = 192 * mebibyte;
/** The limit to ask for leaves the tables this much room to grow. */
const headroom = 1.2;
const limitStep = 64 * mebibyte;

export interface TableSize {
  topic: string;
  bytes: number;
}

/** A pod that is too small for the whole reserve can still run with small tables. */
export const tableBudget = (limit: number): number => Math.max(limit - reservedBytes, limit / 8);

export const totalBytes = (tables: readonly TableSize[]): number => tables.reduce((sum, { bytes }) => sum + bytes, 0);

const quantity = (bytes: number): string => `${Math.ceil(bytes / mebibyte)}Mi`;

/** Returns nothing if the tables fit. */
export function tableTooLarge(tables: readonly TableSize[], limit: number): Fault | undefined {
  const total = totalBytes(tables);
  if (total <= tableBudget(limit)) return undefined;
  const sizes = tables
    .toSorted((a, b) => b.bytes - a.bytes)
    .map(({ topic, bytes }) => `${topic} needs about ${quantity(bytes)}`);
  const wanted = Math.ceil((reservedBytes + total * headroom) / limitStep) * limitStep;
  const room = `a memory limit of ${quantity(limit)} leaves ${quantity(tableBudget(limit))} for tables`;
  const fix = `Set spec.pod.resources.limits.memory and requests.memory to ${quantity(wanted)}, or delete rows`;
  return new Misconfigured('TableTooLarge', `the table ${sizes.join(', ')}, and ${room}. ${fix}`);
}
