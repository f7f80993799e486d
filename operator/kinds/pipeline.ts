import { pipelineCheckpoint, type PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import type { PipelineStatus } from '../../crds/pipeline-fields.ts';
import { webhookRoutes, type Pipeline, type WebhookRoute } from '../../crds/pipeline.ts';
import { applicationId, webhookId } from '../../lib/state/identity.ts';
import type { InfoCondition } from '../../lib/service/workload-contract.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { podSelector } from '../children/names.ts';
import { deadLetterCounts, type DeadLetterCounts } from './dead-letter-counts.ts';
import { backlog, missedConditions, recreatedConditions, truncatedConditions, type Backlog } from './input-backlog.ts';
import { checkPipeline } from './check-pipeline.ts';
import { total, type Kind } from './kind.ts';
import { mostlyDeadConditions } from './mostly-dead-letters.ts';
import { blockedConditions, type OpenTransactions } from './open-transactions.ts';

type WebhookCounts = NonNullable<PipelineStatus['webhooks']>[number];

interface PipelineCounts extends Backlog, DeadLetterCounts {
  processed: number;
  routes: PipelineCheckpoint['routes'];
  tombstonesDropped?: number;
  webhooks?: WebhookCounts[];
  /** For each route, how many offsets retention removed from its topic before the webhook had posted them. */
  unposted?: { name: string; missed: number; missedLongAgo?: boolean }[];
}

/** Lists the spec's routes in order, and then routes that were removed from it, so that the counts still add up. */
function routeCounts({ spec }: Pipeline, partitions: PipelineCheckpoint[]): PipelineCounts['routes'] {
  const counts = new Map<string, PipelineCounts['routes'][number]>(
    spec.routes.map(({ name }) => [name, { name, count: 0 }]),
  );
  for (const route of partitions.flatMap(({ routes }) => routes)) {
    const { name } = route;
    const { count = 0, empty = 0 } = counts.get(name) ?? {};
    const empties = empty + (route.empty ?? 0);
    counts.set(name, { name, count: count + route.count, ...(empties > 0 && { empty: empties }) });
  }
  return [...counts.values()];
}

async function measureWebhook(
  pipeline: Pipeline,
  { name, topic }: WebhookRoute,
  checkpoints: PipelineCheckpoint[],
  kafka: Kafka,
  transactions: OpenTransactions,
): Promise<
  { counts: WebhookCounts } & Pick<Backlog, 'missed' | 'missedLongAgo' | 'recreated' | 'truncated' | 'blockedAt'>
> {
  const own = checkpoints.filter(({ webhook }) => webhook === name);
  const { lag, missed, missedLongAgo, recreated, truncated, blockedAt } = await backlog(
    kafka,
    webhookId(pipeline, name),
    topic,
    own,
    transactions,
  );
  const delivered = total(own, ({ processed }) => processed);
  return {
    counts: { name, delivered, lag, deadLetters: total(own, ({ deadLetters }) => deadLetters) },
    missed: missed + total(own, (each) => each.missed),
    missedLongAgo,
    blockedAt,
    recreated,
    truncated,
  };
}

function unpostedConditions({ unposted = [] }: PipelineCounts): InfoCondition[] {
  const losses = unposted
    .filter(({ missed, missedLongAgo }) => missed > 0 && !missedLongAgo)
    .map(({ name, missed }) => `${missed} of route ${name}`);
  if (losses.length === 0) return [];
  const message = `retention removed offsets before a webhook had posted them: ${losses.join(', ')}`;
  return [{ type: 'WebhookMissedRecords', reason: 'RetentionOvertook', message }];
}

/** Both kinds of pipeline run on one engine, and differ only in how their specs are checked. */
export const pipelineKind: Kind<Pipeline, PipelineCounts> = {
  workload: 'processor',
  podsMayOverlap: true,
  replicas: ({ spec }) => spec.replicas,
  checkpointPrefix: () => pipelineCheckpoint.prefix,
  check: checkPipeline,

  async measure(pipeline, state, kafka, transactions) {
    const all = [...state.all(pipelineCheckpoint).values()];
    const inputs = all.filter(({ webhook }) => webhook === undefined);
    const [input, webhooks] = await Promise.all([
      backlog(kafka, applicationId(pipeline), pipeline.spec.inputTopic, inputs, transactions, pipeline.spec.startFrom),
      Promise.all(webhookRoutes(pipeline).map((route) => measureWebhook(pipeline, route, all, kafka, transactions))),
    ]);
    const recreated = [...new Set([input, ...webhooks].flatMap((each) => each.recreated ?? []))];
    const truncated = [input, ...webhooks].flatMap((each) => each.truncated ?? []);
    const blockedAt = [input, ...webhooks].flatMap((each) => each.blockedAt ?? []);
    const tombstonesDropped = total(inputs, (each) => each.tombstonesDropped ?? 0);
    return {
      ...input,
      ...(tombstonesDropped > 0 && { tombstonesDropped }),
      ...(blockedAt.length > 0 && { blockedAt }),
      ...(recreated.length > 0 && { recreated }),
      ...(truncated.length > 0 && { truncated }),
      processed: total(inputs, ({ processed }) => processed),
      missed: total([input, ...inputs], ({ missed }) => missed),
      routes: routeCounts(pipeline, inputs),
      ...(webhooks.length > 0 && {
        webhooks: webhooks.map(({ counts }) => counts),
        unposted: webhooks.map(({ counts: { name }, missed, missedLongAgo }) => ({ name, missed, missedLongAgo })),
      }),
      ...(await deadLetterCounts(pipeline, all, kafka)),
    };
  },

  statusFields(pipeline, { measured, pods }) {
    const {
      missed,
      missedLongAgo,
      unposted,
      waitingSince,
      recreated,
      truncated,
      blockedAt,
      mostlyDead,
      ...counts
    }: Partial<PipelineCounts> = measured ?? {};
    return {
      ...counts,
      ...(missed !== undefined && { missedOffsets: missed }),
      ...(unposted && { webhookMissedOffsets: total(unposted, (each) => each.missed) }),
      ...(pods !== undefined && { replicas: pods }),
      selector: podSelector(pipeline),
    };
  },

  waitingSince: ({ waitingSince }) => waitingSince,
  infoConditions: (measured) => [
    ...mostlyDeadConditions(measured),
    ...missedConditions(measured),
    ...unpostedConditions(measured),
    ...recreatedConditions(measured),
    ...truncatedConditions(measured),
    ...blockedConditions(measured),
  ],
};
