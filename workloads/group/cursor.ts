import { pipelineCheckpoint, type PipelineCheckpoint } from '../../crds/checkpoints.ts';
import { Unavailable } from '../../crds/faults.ts';
import type { Kafka, KafkaRecord, OutgoingRecord, Reader, Transactor } from '../../lib/kafka/port.ts';
import { resume } from '../domain/resume.ts';
import type { StateTable } from '../state/state-table.ts';
import type { Tenure } from './share-partitions.ts';

export interface Reading {
  kafka: Kafka;
  state: StateTable;
  group: string;
  topic: string;
}

/** What a read found. With no records it passed only markers, which is committed too, or the group would seem to lag. */
export interface Stretch {
  records: KafkaRecord[];
  /** The checkpoint's fields once the records are dealt with. */
  moved: Pick<PipelineCheckpoint, 'position' | 'missed'>;
}

/** A group's place in one partition. It moves only in a transaction, with its checkpoint and whatever else is written. */
export class Cursor {
  readonly #reading: Reading;
  readonly #tenure: Tenure;
  readonly #transactor: Transactor;
  readonly #reader: Reader;
  #checkpoint: PipelineCheckpoint;

  /** The partition has a transactional id of its own: taking it fences the former owner, and only then is the place read. */
  static async open(reading: Reading, tenure: Tenure): Promise<Cursor> {
    const transactor = await reading.kafka.transactor(`${reading.group}.${reading.topic}.${tenure.partition}`);
    try {
      return new Cursor(reading, tenure, transactor, await startingPoint(reading, tenure));
    } catch (error) {
      transactor.close();
      throw error;
    }
  }

  private constructor(reading: Reading, tenure: Tenure, transactor: Transactor, checkpoint: PipelineCheckpoint) {
    this.#reading = reading;
    this.#tenure = tenure;
    this.#transactor = transactor;
    this.#reader = reading.kafka.reader({ topic: reading.topic, partition: tenure.partition });
    this.#checkpoint = checkpoint;
  }

  get checkpoint(): Readonly<PipelineCheckpoint> {
    return this.#checkpoint;
  }

  /** Undefined if there is nowhere to move to. */
  async read(waitMs: number): Promise<Stretch | undefined> {
    const { topic, partition, position, missed } = this.#checkpoint;
    const { signal, fetchBytes } = this.#tenure;
    const fetched = await this.#reader.read({ from: position, waitMs, maxBytes: fetchBytes(), signal });
    const { records, next, start, end } = fetched;
    if (position > end) {
      const message = `the position in ${topic} partition ${partition} is past its end; reset the group's offsets`;
      throw new Unavailable('PositionPastEnd', message);
    }
    if (Math.max(next, start) === position) return undefined;
    const expired = next === position ? start - position : 0;
    return { records, moved: { position: Math.max(next, start), missed: missed + expired } };
  }

  async commit(records: readonly OutgoingRecord[], changes: Partial<PipelineCheckpoint>): Promise<void> {
    const { state, group } = this.#reading;
    const after = { ...this.#checkpoint, ...changes };
    const { topic, partition, position } = after;
    await this.#transactor.commit({
      records: [...records, state.record(pipelineCheckpoint, pipelineCheckpoint.key(topic, partition), after)],
      consumed: { group, positions: [{ topic, partition, offset: position }] },
    });
    this.#checkpoint = after;
  }

  close(): void {
    this.#reader.close();
    this.#transactor.close();
  }
}

async function startingPoint(reading: Reading, { partition, signal }: Tenure): Promise<PipelineCheckpoint> {
  const { kafka, state, group, topic } = reading;
  const [committed, allBounds] = await Promise.all([
    kafka.resumeAt(group, { topic, partition }),
    kafka.bounds(topic),
    state.catchUp(signal),
  ]);
  const bounds = allBounds[partition];
  if (!bounds) throw new Unavailable('UnknownTopic', `${topic} has no partition ${partition}`);
  const checkpoint = state.get(pipelineCheckpoint, pipelineCheckpoint.key(topic, partition));
  return resume({ topic, partition }, { checkpoint, committed, bounds });
}
