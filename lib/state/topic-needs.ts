import { deadLetterTopic, replayTopic, stateTopic } from './identity.ts';
import { isPipeline, tableTopics, topicRoutes } from '../../crds/pipeline.ts';
import type { Resource } from '../../crds/resource.ts';
import type { TopicNeed } from '../kafka/port.ts';

/** The topics that a resource writes its output to, not counting the dead-letter topic. */
export function outputTopics(resource: Resource): string[] {
  if (resource.kind === 'SimulatorRun') return [];
  if (resource.kind === 'MqKafkaBridge') return resource.spec.direction === 'KafkaToMq' ? [] : [resource.spec.topic];
  return [...new Set(topicRoutes(resource).map(({ topic }) => topic))];
}

/** Every topic that a resource uses. */
export function topicNeeds(resource: Resource): TopicNeed[] {
  const needs: TopicNeed[] = [{ name: stateTopic(resource), use: 'state' }];
  if (resource.kind === 'SimulatorRun') needs.push({ name: resource.spec.categoriesTopic, use: 'table' });
  if (isPipeline(resource)) {
    for (const name of tableTopics(resource)) needs.push({ name, use: 'table' });
    needs.push({ name: resource.spec.inputTopic, use: 'stream' });
  }
  if (resource.kind === 'MqKafkaBridge' && resource.spec.direction === 'KafkaToMq') {
    needs.push({ name: resource.spec.topic, use: 'stream' });
  }
  if (resource.kind !== 'SimulatorRun') {
    needs.push({ name: deadLetterTopic(resource), use: 'kept' }, { name: replayTopic(resource), use: 'requests' });
  }
  return needs.concat(outputTopics(resource).map((name) => ({ name, use: 'stream' })));
}
