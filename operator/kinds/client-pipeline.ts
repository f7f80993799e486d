import { pipelineCheckpoint, type PipelineCheckpoint } from '../../crds/checkpoints.ts';
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { applicationId } from '../../crds/identity.ts';
import { podSelector } from '../children/names.ts';
import { deadLetterCounts, type DeadLetterCounts } from './dead-letter-counts.ts';
import { backlog, type Backlog } from './input-backlog.ts';
import { total, type Kind } from './kind.ts';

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

export const clientPipeline: Kind<ClientPipeline, PipelineCounts> = {
  workload: 'processor',
  podsMayOverlap: true,
  replicas: ({ spec }) => spec.replicas,
  checkpointPrefix: () => pipelineCheckpoint.prefix,

  async measure(pipeline, checkpoints, kafka) {
    const partitions = [...checkpoints.values()].map((bytes) => pipelineCheckpoint.decode(bytes));
    const { lag, missed } = await backlog(kafka, applicationId(pipeline), pipeline.spec.inputTopic, partitions);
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
