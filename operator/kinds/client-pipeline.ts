import { pipelineCheckpoint, type PipelineCheckpoint } from '../../crds/checkpoints.ts';
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { applicationId } from '../../crds/identity.ts';
import { waiting } from '../../lib/kafka/lag.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { podSelector } from '../children/names.ts';
import { deadLetterCounts, type DeadLetterCounts } from './dead-letter-counts.ts';
import { total, type Kind } from './kind.ts';

interface Backlog {
  lag: number;
  /** Input offsets that retention removed unread. */
  missed: number;
}

interface PipelineCounts extends Backlog, DeadLetterCounts {
  processed: number;
  routes: { name: string; count: number }[];
}

/** The spec's routes in its order, then any that have been removed from it, so that the counts still add up. */
function routeCounts({ spec }: ClientPipeline, partitions: PipelineCheckpoint[]): PipelineCounts['routes'] {
  const counts = new Map(spec.routes.map(({ name }) => [name, 0]));
  for (const { name, count } of partitions.flatMap(({ routes }) => routes)) {
    counts.set(name, (counts.get(name) ?? 0) + count);
  }
  return [...counts].map(([name, count]) => ({ name, count }));
}

async function backlog(pipeline: ClientPipeline, checkpoints: PipelineCheckpoint[], kafka: Kafka): Promise<Backlog> {
  const topic = pipeline.spec.inputTopic;
  // Bounds come first: a position read before them could seem to lie below a log start that it has since passed.
  const partitions = await kafka.bounds(topic);
  if (partitions.length === 0) return { lag: 0, missed: 0 };
  const committed = await kafka.committed(applicationId(pipeline), topic);
  const stored = new Map(checkpoints.filter((each) => each.topic === topic).map((each) => [each.partition, each]));
  const backlogs = await Promise.all(
    partitions.map(async (bounds, partition) => {
      const offset = committed.get(partition) ?? stored.get(partition)?.position ?? bounds.start;
      const lag = await waiting(kafka, { topic, partition }, offset, bounds);
      return { lag, missed: Math.max(0, bounds.start - offset) };
    }),
  );
  return { lag: total(backlogs, ({ lag }) => lag), missed: total(backlogs, ({ missed }) => missed) };
}

export const clientPipeline: Kind<ClientPipeline, PipelineCounts> = {
  workload: 'processor',
  podsMayOverlap: true,
  replicas: ({ spec }) => spec.replicas,
  checkpointPrefix: () => pipelineCheckpoint.prefix,

  async measure(pipeline, checkpoints, kafka) {
    const partitions = [...checkpoints.values()].map((bytes) => pipelineCheckpoint.decode(bytes));
    const { lag, missed } = await backlog(pipeline, partitions, kafka);
    return {
      processed: total(partitions, ({ processed }) => processed),
      lag,
      missed: missed + total(partitions, (partition) => partition.missed),
      routes: routeCounts(pipeline, partitions),
      ...deadLetterCounts(partitions),
    };
  },

  figures(pipeline, { measured, pods }) {
    const { missed, ...counts } = measured ?? { missed: 0 };
    return { ...counts, ...(pods !== undefined && { replicas: pods }), selector: podSelector(pipeline) };
  },

  notices({ missed }) {
    if (missed === 0) return [];
    const message = `retention removed ${missed} input offsets before they were read`;
    return [{ type: 'MissedEvents', reason: 'RetentionOvertook', message }];
  },
};
