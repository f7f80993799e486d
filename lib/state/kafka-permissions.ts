// The Kafka ACLs that a resource needs. They also cover status, `dlq` and `rewind`, which use its credentials.
import { isExclusive } from '../../crds/bridge-traits.ts';
import { applicationId, deadLetterTopic, replayTopic, stateTopic, webhookId } from './identity.ts';
import type { Resource } from '../../crds/resource.ts';
import { tableTopics, webhookRoutes } from '../../crds/pipeline.ts';
import type { Permission } from '../kafka/port.ts';
import { outputTopics } from './topic-needs.ts';

interface Uses {
  reads: string[];
  writes: string[];
  groups: string[];
}

function usesOf(resource: Resource): Uses {
  const state = stateTopic(resource);
  if (resource.kind === 'SimulatorRun') {
    const topics = [state, resource.spec.categoriesTopic];
    return { reads: topics, writes: topics, groups: [] };
  }
  const own = [state, replayTopic(resource), deadLetterTopic(resource)];
  const writes = [...own, ...outputTopics(resource)];
  const id = applicationId(resource);
  if (resource.kind === 'MqKafkaBridge') {
    // A replay searches the bridge's output for a later message with the same key.
    return { reads: [...own, resource.spec.topic], writes, groups: isExclusive(resource.spec) ? [] : [id] };
  }
  const webhooks = webhookRoutes(resource);
  return {
    reads: [...own, resource.spec.inputTopic, ...tableTopics(resource), ...webhooks.map(({ topic }) => topic)],
    writes,
    groups: [id, ...webhooks.map(({ name }) => webhookId(resource, name))],
  };
}

/** Lists every permission except creating topics. The transactional id is a prefix. */
export function kafkaPermissions(resource: Resource): Permission[] {
  const { reads, writes, groups } = usesOf(resource);
  return [
    ...[...new Set(reads)].map((name): Permission => ({ resource: 'topic', name, operation: 'Read' })),
    ...[...new Set(writes)].flatMap((name): Permission[] => [
      { resource: 'topic', name, operation: 'Write' },
      // A producer reads the topic's maximum record size.
      { resource: 'topic', name, operation: 'DescribeConfigs' },
    ]),
    ...groups.map((name): Permission => ({ resource: 'group', name, operation: 'Read' })),
    { resource: 'transactionalId', name: `${applicationId(resource)}.`, operation: 'Write' },
  ];
}
