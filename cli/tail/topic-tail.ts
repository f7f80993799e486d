import type { Bounds, Kafka, KafkaRecord, TopicPartition } from '../../lib/kafka/port.ts';
import { pause } from '../../lib/service/retry.ts';
import { scan } from '../../workloads/runtime/dead-letters/scan.ts';

const partitionCheckMs = 5_000;

export interface TailedRecord extends TopicPartition {
  record: KafkaRecord;
}

export interface TailOptions {
  kafka: Kafka;
  topic: string;
  /** The offsets when the command started. Records below `stable` already exist, and later ones are followed. */
  bounds: Bounds[];
  wanted: (record: KafkaRecord) => boolean;
  signal: AbortSignal;
}

/** Reads every existing record, one partition after another. */
export async function* readAll({ kafka, topic, bounds, wanted, signal }: TailOptions): AsyncGenerator<TailedRecord> {
  for (const [partition, { start, stable }] of bounds.entries()) {
    for await (const record of scan(kafka, { topic, partition }, { from: start, to: stable }, signal)) {
      if (wanted(record)) yield { topic, partition, record };
    }
  }
}

/**
 * Reads the last `count` records of each partition. Not every offset holds a wanted record, so it reads backwards in
 * growing steps until it has enough.
 */
async function readLast({ kafka, topic, bounds, wanted, signal }: TailOptions, count: number): Promise<TailedRecord[]> {
  const partitions = bounds.map(async ({ start, stable }, partition) => {
    let found: TailedRecord[] = [];
    for (let to = stable, span = 2 * count; to > start && found.length < count; to -= span, span *= 2) {
      const earlier: TailedRecord[] = [];
      for await (const record of scan(kafka, { topic, partition }, { from: Math.max(start, to - span), to }, signal)) {
        if (wanted(record)) earlier.push({ topic, partition, record });
      }
      found = [...earlier, ...found].slice(-count);
    }
    return found;
  });
  return (await Promise.all(partitions)).flat();
}

/** Reads the `count` records of these topics that have the latest timestamps, and returns them oldest first. */
export async function readNewest(topics: readonly TailOptions[], count: number): Promise<TailedRecord[]> {
  const all = (await Promise.all(topics.map((options) => readLast(options, count)))).flat();
  return all.sort((a, b) => a.record.timestamp - b.record.timestamp).slice(-count);
}

/** Passes each new record to `receive`, even from a partition or topic created later. It ends only by rejecting. */
export async function follow(options: TailOptions, receive: (found: TailedRecord) => Promise<void>): Promise<never> {
  const { kafka, topic, bounds, wanted, signal } = options;
  async function followPartition(partition: number): Promise<void> {
    const reader = kafka.reader({ topic, partition });
    try {
      for (let from = bounds[partition]?.stable ?? 0; ;) {
        const { records, next, start, end } = await reader.read({ from, waitMs: 2_000, maxBytes: 1 << 20, signal });
        for (const record of records.filter(wanted)) await receive({ topic, partition, record });
        from = from > end ? start : Math.max(next, start);
      }
    } finally {
      reader.close();
    }
  }

  return new Promise((_, reject) => {
    async function watchPartitions(): Promise<void> {
      for (let followed = 0; ;) {
        signal.throwIfAborted();
        const { length } = await kafka.bounds(topic);
        for (; followed < length; followed++) followPartition(followed).catch(reject);
        await pause(partitionCheckMs, signal);
      }
    }
    watchPartitions().catch(reject);
  });
}
