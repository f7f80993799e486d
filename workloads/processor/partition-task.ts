import { pipelineCheckpoint, type PipelineCheckpoint } from '../../crds/checkpoints.ts';
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { Unavailable } from '../../crds/faults.ts';
import { applicationId } from '../../crds/identity.ts';
import type { Fetched, Kafka, Reader, TopicPartition, Transactor } from '../../lib/kafka/port.ts';
import type { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import type { ReplayDesk } from '../dead-letters/replay-desk.ts';
import { addRoutes, countRoutes, routeBatch, routeRecord } from '../domain/pipeline-batch.ts';
import type { PipelineBatch, Routing } from '../domain/pipeline-batch.ts';
import { resume } from '../domain/resume.ts';
import { topicNeeds } from '../domain/topic-needs.ts';
import type { Tenure } from '../group/share-partitions.ts';
import type { Outputs } from '../state/outputs.ts';
import type { StateTable } from '../state/state-table.ts';
import type { CategoryTable } from './category-table.ts';

const waitMs = 2_000;

/** What the partitions of one processor share. */
export interface Processing {
  pipeline: ClientPipeline;
  kafka: Kafka;
  state: StateTable;
  outputs: Outputs;
  categories: CategoryTable;
  desk: ReplayDesk;
  flow: FlowMetrics;
}

/**
 * Processes one input partition until something fails or the signal aborts. The partition has a transactional id of
 * its own: taking it fences the former owner, and only then is the position read.
 */
export async function processPartition(shared: Processing, tenure: Tenure): Promise<void> {
  const { partition, activity, signal, fetchBytes } = tenure;
  const { pipeline, kafka } = shared;
  const source = { topic: pipeline.spec.inputTopic, partition };
  await kafka.ensureTopics(topicNeeds(pipeline));
  const transactor = await kafka.transactor(`${applicationId(pipeline)}.${source.topic}.${partition}`);
  const reader = kafka.reader(source);
  try {
    const task = new PartitionTask(shared, { transactor, reader, signal }, await startingPoint(shared, source, signal));
    // The first read does not wait, so that an idle processor is ready at once.
    for (let wait = 0; !signal.aborted; wait = waitMs) {
      await task.step(wait, fetchBytes());
      activity.progressed();
    }
  } finally {
    reader.close();
    transactor.close();
  }
}

async function startingPoint(
  { pipeline, kafka, state, outputs, categories }: Processing,
  { topic, partition }: TopicPartition,
  signal: AbortSignal,
): Promise<PipelineCheckpoint> {
  const [committed, allBounds] = await Promise.all([
    kafka.resumeAt(applicationId(pipeline), { topic, partition }),
    kafka.bounds(topic),
    state.catchUp(signal),
    categories.catchUp(signal),
    outputs.measure(),
  ]);
  const bounds = allBounds[partition];
  if (!bounds) throw new Unavailable('UnknownTopic', `${topic} has no partition ${partition}`);
  const checkpoint = state.get(pipelineCheckpoint, pipelineCheckpoint.key(topic, partition));
  return resume({ topic, partition }, { checkpoint, committed, bounds });
}

interface Channel {
  transactor: Transactor;
  reader: Reader;
  signal: AbortSignal;
}

class PartitionTask {
  readonly #shared: Processing;
  readonly #channel: Channel;
  readonly #routing: Routing;
  #checkpoint: PipelineCheckpoint;

  constructor(shared: Processing, channel: Channel, checkpoint: PipelineCheckpoint) {
    this.#shared = shared;
    this.#channel = channel;
    this.#routing = { categories: shared.categories, routes: shared.pipeline.spec.routes, to: shared.outputs };
    this.#checkpoint = checkpoint;
  }

  async step(waitMs: number, maxBytes: number): Promise<void> {
    const { reader, signal } = this.#channel;
    const from = this.#checkpoint.position;
    await this.#consume(await reader.read({ from, waitMs, maxBytes, signal }));
    if (await this.#shared.desk.requests.hasFrom(this.#checkpoint.nextRequest)) await this.#serveRequests();
  }

  /** A read that found only markers is committed too, or the group would seem to lag for ever. */
  async #consume({ records, next, start, end }: Fetched): Promise<void> {
    const { topic, partition, position, processed, deadLetters, missed } = this.#checkpoint;
    if (position > end) {
      const message = `the position in ${topic} partition ${partition} is past its end; reset the group's offsets`;
      throw new Unavailable('PositionPastEnd', message);
    }
    if (Math.max(next, start) === position) return;
    let batch = routeBatch(records, { topic, partition }, this.#routing);
    if (await this.#refresh(batch)) batch = routeBatch(records, { topic, partition }, this.#routing);
    await this.#commit(batch, {
      position: Math.max(next, start),
      missed: missed + (next === position ? start - position : 0),
      processed: processed + records.length,
      deadLetters: deadLetters + batch.dead.length,
    });
    this.#shared.flow.committed(records[0]?.timestamp);
  }

  /** Nothing is condemned on stale knowledge: the category may have just been written, or the size limit raised. */
  async #refresh({ dead }: PipelineBatch): Promise<boolean> {
    const { categories, outputs } = this.#shared;
    const refreshes: Promise<void>[] = [];
    if (dead.includes('UnknownCategory')) refreshes.push(categories.catchUp(this.#channel.signal));
    if (dead.includes('TooLarge')) refreshes.push(outputs.measure());
    return (await Promise.all(refreshes)).length > 0;
  }

  async #serveRequests(): Promise<void> {
    const { partition, position, nextRequest, deadLettersClosed } = this.#checkpoint;
    const { signal } = this.#channel;
    await this.#shared.categories.catchUp(signal);
    const round = await this.#shared.desk.round({
      owner: partition,
      nextRequest,
      replay: ({ original }) => routeRecord(original, this.#routing),
      handled: [...Array<undefined>(partition), position],
      signal,
    });
    await this.#commit(
      { records: round.records, routed: countRoutes(round.sent), dead: [] },
      { nextRequest: round.nextRequest, deadLettersClosed: deadLettersClosed + round.closed },
    );
  }

  async #commit({ records, routed, dead }: PipelineBatch, changes: Partial<PipelineCheckpoint>): Promise<void> {
    const { pipeline, state, flow } = this.#shared;
    const after = { ...this.#checkpoint, ...changes, routes: addRoutes(this.#checkpoint.routes, routed) };
    const { topic, partition, position } = after;
    await this.#channel.transactor.commit({
      records: [...records, state.record(pipelineCheckpoint, pipelineCheckpoint.key(topic, partition), after)],
      consumed: { group: applicationId(pipeline), positions: [{ topic, partition, offset: position }] },
    });
    this.#checkpoint = after;
    for (const [route, count] of routed) flow.delivered(count, route);
    flow.died(dead);
  }
}
