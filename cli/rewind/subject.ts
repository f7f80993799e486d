import type { ResourceOf } from '../../crds/resource.ts';
import { isPipeline, pipelineKinds, webhookRoutes } from '../../crds/pipeline.ts';
import { applicationId, webhookId } from '../../lib/state/identity.ts';
import type { TaskIds } from '../../workloads/runtime/checkpointed-partition.ts';
import { inputTaskIds, webhookTaskIds } from '../../workloads/runtime/task.ts';
import { UsageError } from '../errors.ts';
import { nameOf } from '../resources/names.ts';

export const rewindableKinds = ['MqKafkaBridge', ...pipelineKinds] as const;
export type Rewindable = ResourceOf<(typeof rewindableKinds)[number]>;

/** The consumer that a rewind moves: a resource's own, or one of its webhooks. */
export interface Subject {
  resource: Rewindable;
  /** Names the consumer in messages. */
  label: string;
  group: string;
  topic: string;
  taskIds(partition: number): TaskIds;
  /** Every group that the resource's pods join. */
  allGroups: string[];
  /** What the user should know before they agree. */
  consequences: string[];
}

export function subjectOf(resource: Rewindable, route: string | undefined): Subject {
  const name = nameOf(resource);
  const id = applicationId(resource);
  const webhooks = isPipeline(resource) ? webhookRoutes(resource) : [];
  const names = webhooks.map((each) => each.name);
  const shared = { resource, allGroups: [id, ...names.map((each) => webhookId(resource, each))] };
  const input = (topic: string, consequences: string[]): Subject => ({
    ...shared,
    label: name,
    group: id,
    topic,
    taskIds: (partition) => inputTaskIds(id, topic, partition),
    consequences,
  });

  if (route !== undefined) {
    const topic = webhooks.find((each) => each.name === route)?.topic;
    if (topic === undefined) {
      const next = names.length > 0 ? `Name one of ${names.join(', ')}.` : 'Leave --webhook out.';
      throw new UsageError(`${name} has no route ${route} with a webhook`, next);
    }
    return {
      ...shared,
      label: `the webhook ${route} of ${name}`,
      group: webhookId(resource, route),
      topic,
      taskIds: (partition) => webhookTaskIds(resource, { name: route, topic }, partition),
      consequences: ['Each request keeps its webhook-id, so a subscriber that deduplicates will skip it.'],
    };
  }
  if (isPipeline(resource)) {
    const tables = resource.kind === 'ClientPipeline' ? 'categories' : 'lookup tables';
    return input(resource.spec.inputTopic, [
      `The routes get these events again, under the current spec and ${tables}.`,
      'An event that now passes is routed, even if its dead letter was dismissed.',
      'An unchanged output keeps its CloudEvent id, so readers that deduplicate will skip it.',
      ...(names.length > 0
        ? [`The webhooks post the new records too, with a new webhook-id: ${names.join(', ')}.`]
        : []),
    ]);
  }
  if (resource.spec.direction !== 'KafkaToMq') {
    const next = 'Only a pipeline or a KafkaToMq bridge can be rewound.';
    throw new UsageError(`${name} reads from a queue broker, which keeps no message that was taken`, next);
  }
  return input(resource.spec.topic, [
    'Each message keeps its message id and lifeline_id, so readers that deduplicate will skip it.',
  ]);
}
