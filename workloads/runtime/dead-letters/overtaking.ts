import type { Kafka } from '../../../lib/kafka/port.ts';
import type { KeyHistory, KeyVersion, PlacedLetter } from './key-history.ts';
import { scanPacked } from './scan.ts';

/** `Unknown`: retention has removed some of the records that came after the dead letter. */
export type Overtaking = 'Overtaken' | 'Unknown';

export interface Versioned extends PlacedLetter {
  /** What the history's `ofDeadLetter` gave. */
  version: KeyVersion | undefined;
}

export interface Search<L> {
  history: KeyHistory;
  letters: readonly L[];
  /** By partition, where an earlier search ended. */
  from?: readonly number[];
  /** By partition, the offset below which records have been handled. A partition without one is not searched. */
  to: readonly (number | undefined)[];
  /** Whether a record became a dead letter that was not replayed. Such a record overtakes nothing. */
  undelivered?(partition: number, offset: number): Promise<boolean>;
  /** A quick form of `undelivered` that may miss some. It spares the search from decoding the records of a storm. */
  knownUndelivered?(partition: number, offset: number): boolean;
  /** Dead letters whose replay has been requested. They go first, but the topic does not show them yet. */
  underWay?: AsyncIterable<KeyVersion | undefined>;
  signal?: AbortSignal;
}

const slotOf = (entityKey: string, partition?: number): string => `${partition ?? ''}/${entityKey}`;

/** Finds the dead letters that a newer event with the same key has overtaken, or may have. */
export async function findOvertaken<L extends Versioned>(kafka: Kafka, search: Search<L>): Promise<Map<L, Overtaking>> {
  const { history, letters, signal } = search;
  // For each key, the order of its newest event that could overtake one of the dead letters.
  const newest = new Map<string, number>();
  for (const { version } of letters) {
    if (!version) continue;
    const slot = slotOf(version.entityKey, version.partition);
    newest.set(slot, Math.min(version.order, newest.get(slot) ?? Infinity));
  }
  const outdatedBy = ({ entityKey, partition, order }: KeyVersion): string[] =>
    [slotOf(entityKey, partition), slotOf(entityKey)].filter((slot) => order > (newest.get(slot) ?? Infinity));
  const see = (version: KeyVersion): void => outdatedBy(version).forEach((slot) => newest.set(slot, version.order));
  const found = new Map<L, Overtaking>();

  for await (const version of search.underWay ?? []) if (version) see(version);
  for (const [partition, { start }] of (await kafka.bounds(history.topic)).entries()) {
    const concerned = letters.filter((letter) => letter.version && history.after(letter, partition) !== undefined);
    const first = concerned.reduce((low, letter) => Math.min(low, history.after(letter, partition) ?? low), Infinity);
    const range = { from: Math.max(first, search.from?.[partition] ?? 0), to: search.to[partition] ?? 0 };
    let oldest: number | undefined;
    for await (const records of scanPacked(kafka, { topic: history.topic, partition }, range, { signal })) {
      oldest ??= records[0]?.timestamp;
      for (const record of records) {
        if (search.knownUndelivered?.(partition, record.offset)) continue;
        const unpacked = record.unpack();
        const preparing = history.prepare?.(unpacked);
        if (preparing) await preparing;
        const version = history.ofRecord(unpacked, partition);
        if (!version || outdatedBy(version).length === 0) continue;
        if (!(await search.undelivered?.(partition, record.offset))) see(version);
      }
    }
    if (range.from >= Math.min(start, range.to)) continue;
    for (const letter of concerned) {
      if (history.expired(letter, { offset: start, timestamp: oldest ?? Infinity })) found.set(letter, 'Unknown');
    }
  }
  for (const letter of letters) {
    const { version } = letter;
    if (version && version.order < (newest.get(slotOf(version.entityKey, version.partition)) ?? -Infinity)) {
      found.set(letter, 'Overtaken');
    }
  }
  return found;
}
