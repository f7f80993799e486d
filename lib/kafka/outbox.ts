import { Misconfigured } from '../../crds/faults.ts';
import { encodeBatch, type EncodedBatch, type Producer } from './batch-encoder.ts';
import type { Compressor } from './compressors.ts';
import { partitionFor } from './partitioner.ts';
import type { OutgoingRecord, Position, TopicPartition } from './port.ts';

/** Readers hold a batch whole, so ours stay modest even where a topic allows more. */
const BATCH_BYTES = 1024 * 1024;
const SEQUENCES = 2 ** 31;

export interface Destination {
  partitions: number;
  maxBatchBytes: number;
}

/** What one commit has for one partition. */
export interface Lane extends TopicPartition {
  records: OutgoingRecord[];
  /** Where each record went, filled in as the broker answers. */
  positions: Position[];
  /** Encoded once, so that a retry is the same bytes under the same sequence numbers. Removed when stored. */
  batches: EncodedBatch[];
  stored: number;
}

/** Sorts one producer's records into numbered batches. A new epoch needs a new one. */
export class Outbox {
  readonly #producer: Producer;
  readonly #compressor: Compressor | undefined;
  readonly #sequences = new Map<string, number>();
  /** Moves keyless records on to another partition with each commit. */
  #turn = Math.floor(Math.random() * 2 ** 16);

  constructor(producer: Producer, compressor?: Compressor) {
    this.#compressor = compressor;
    this.#producer = producer;
  }

  /** `positions` matches `records`, and its offsets are set as the lanes are stored. */
  pack(
    records: readonly OutgoingRecord[],
    destinations: ReadonlyMap<string, Destination>,
  ): { lanes: Lane[]; positions: Position[] } {
    const turn = this.#turn++;
    const topics = new Map(
      Array.from(destinations, ([topic, to]) => [topic, { ...to, lanes: new Map<number, Lane>() }]),
    );
    const positions = records.map((record) => {
      const { topic, key } = record;
      const { partitions, lanes } = topics.get(topic) as Destination & { lanes: Map<number, Lane> };
      const partition = record.partition ?? (key === null ? turn % partitions : partitionFor(key, partitions));
      let lane = lanes.get(partition);
      if (!lane)
        lanes.set(partition, (lane = { topic, partition, records: [], positions: [], batches: [], stored: 0 }));
      const position = { topic, partition, offset: -1 };
      lane.records.push(record);
      lane.positions.push(position);
      return position;
    });
    for (const { lanes, maxBatchBytes } of topics.values()) {
      for (const lane of lanes.values()) this.#encode(lane, maxBatchBytes);
    }
    return { lanes: [...topics.values()].flatMap(({ lanes }) => [...lanes.values()]), positions };
  }

  #encode({ topic, partition, records, batches }: Lane, limit: number): void {
    const name = `${topic} ${partition}`;
    const stamp = { ...this.#producer, sequence: this.#sequences.get(name) ?? 0, timestamp: Date.now() };
    for (let first = 0; first < records.length;) {
      const batch = encodeBatch(records, first, Math.min(limit, BATCH_BYTES), stamp, this.#compressor);
      if (batch.bytes.length > limit) {
        const sizes = `a record of ${batch.bytes.length} bytes is over the ${limit} that topic ${topic} accepts`;
        throw new Misconfigured('RecordTooLarge', `${sizes}: raise its max.message.bytes`);
      }
      batches.push(batch);
      first += batch.count;
      stamp.sequence = (stamp.sequence + batch.count) % SEQUENCES;
    }
    this.#sequences.set(name, stamp.sequence);
  }
}
