// The loop of every task that reads a Kafka partition: the processor's, a webhook's and the KafkaToMq connector's.
import type { Fault } from '../../lib/faults.ts';
import type { Kafka, KafkaRecord } from '../../lib/kafka/port.ts';
import { pipelineCheckpoint, type PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import { webhookId, type Application } from '../../lib/state/identity.ts';
import type { StateTable } from '../../lib/state/state-table.ts';
import type { Refusal } from '../formats/refusal.ts';
import { CheckpointedPartition, type TaskIds } from './checkpointed-partition.ts';
import type { AssignedPartition } from './consumer-group.ts';
import { deadLetterRecord } from './dead-letters/dead-letter.ts';
import type { Replayer, ReplayOptions, ReplayRound } from './dead-letters/replayer.ts';
import { Rereading } from './dead-letters/rereading.ts';
import { settleLetters } from './dead-letters/settle-letters.ts';
import type { FlowMetrics } from './flow-metrics.ts';
import type { Outputs } from './outputs.ts';

const pollMs = 2_000;

/** What the tasks of one workload share. */
export interface TaskContext {
  kafka: Kafka;
  state: StateTable;
  outputs: Outputs;
  replayer: Replayer;
  flow: FlowMetrics;
}

export type TaskReplayOptions = Pick<ReplayOptions, 'replay'> & Partial<ReplayOptions>;

export interface Task {
  /** Why the last poll could not go on, if the task can still serve replay requests. The process is then not ready. */
  readonly fault?: Fault | undefined;
  /** Reads, handles and commits once. With nothing to do, it waits for at most `waitMs`. */
  poll(waitMs: number): Promise<void>;
  /** Called only when replay requests are waiting. The defaults cover the task's partition up to its position. */
  replayOptions(): TaskReplayOptions | Promise<TaskReplayOptions>;
  /** Adds the task's own counts to the round, and commits it. */
  commitReplay(round: ReplayRound): Promise<void>;
}

/** The ids of the task that reads one partition of a resource's input topic. */
export const inputTaskIds = (group: string, topic: string, partition: number): TaskIds => ({
  source: { topic, partition },
  group,
  transactionalId: `${group}.${topic}.${partition}`,
  checkpointKey: pipelineCheckpoint.key(topic, partition),
});

/** The ids of the task that posts one partition of a route's topic. */
export function webhookTaskIds(
  pipeline: Application,
  route: { name: string; topic: string },
  partition: number,
): TaskIds {
  const { name, topic } = route;
  const group = webhookId(pipeline, name);
  const checkpointKey = pipelineCheckpoint.key(`${name}@${topic}`, partition);
  return { source: { topic, partition }, group, transactionalId: `${group}.${partition}`, checkpointKey };
}

/** Fences the partition's previous owner, and then polls until something fails or the partition is revoked. */
export async function runTask(
  context: TaskContext,
  ids: TaskIds,
  { partition, activity, signal }: AssignedPartition,
  createTask: (input: CheckpointedPartition) => Task | Promise<Task>,
): Promise<void> {
  const input = await CheckpointedPartition.open({ ...ids, kafka: context.kafka, state: context.state, signal });
  try {
    input.rereading = await Rereading.open(context, input.checkpoint, { signal, progressed: () => activity.blocked() });
    const task = await createTask(input);
    const options = async (): Promise<ReplayOptions> => ({
      owner: partition,
      handledTo: new Map([[partition, Math.max(input.checkpoint.position, input.checkpoint.readTo ?? 0)]]),
      signal,
      ...(await task.replayOptions()),
    });
    // The first poll does not wait, so that an idle workload is ready at once.
    let waitMs = 0;
    while (!signal.aborted) {
      await task.poll(waitMs);
      signal.throwIfAborted();
      const round = await context.replayer.prepare(input.checkpoint, options);
      if (round) await task.commitReplay(round);
      if (task.fault) activity.failed(task.fault);
      else activity.progressed();
      // More requests may be waiting behind this round, and idle input must not delay them.
      waitMs = round ? 0 : pollMs;
    }
  } finally {
    input.close();
  }
}

/** Commits a batch that was delivered outside Kafka, with a dead letter for each refused record that has none. */
export async function commitDeliveries(
  { outputs, flow }: TaskContext,
  input: CheckpointedPartition,
  results: readonly { record: KafkaRecord; refusal?: Refusal }[],
  changes: Partial<PipelineCheckpoint>,
): Promise<void> {
  const { topic, partition, processed } = input.checkpoint;
  const refused = results.flatMap(({ record, refusal }) => (refusal ? { record, refusal } : []));
  if (refused.length > 0) await outputs.loadLimits();
  const handled = input.rereading ? results.map(({ record }) => record) : [];
  const failed = refused.map(({ record }) => record.offset);
  const { repeated, outcomes, counts } = await settleLetters(outputs, input, handled, failed);
  const dead = refused.filter(({ record }) => !repeated.has(record.offset));
  const records = dead.map(({ record, refusal }) =>
    deadLetterRecord(record, refusal, { topic, partition, offset: record.offset }, outputs),
  );
  await input.commit([...records, ...outcomes], {
    ...changes,
    ...counts,
    processed: processed + results.length - refused.length,
  });
  flow.deadLettered(dead.map(({ refusal }) => refusal.reason));
}
