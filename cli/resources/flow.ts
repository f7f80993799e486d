// Works out what each resource reads and writes, and from that the order of the resources in a flow.
import { isPipeline, tableTopics } from '../../crds/pipeline.ts';
import type { Resource } from '../../crds/resource.ts';
import { outputTopics } from '../../lib/state/topic-needs.ts';

/** A queue or topic. Endpoints are compared by type and name, whichever broker they are on. */
export interface Endpoint {
  type: 'queue' | 'mq topic' | 'topic';
  name: string;
}

const topic = (name: string): Endpoint => ({ type: 'topic', name });

/** What a resource reads and writes, apart from its dead-letter topic. */
export function endpointsOf(resource: Resource): { from: Endpoint | undefined; to: Endpoint[] } {
  if (isPipeline(resource)) return { from: topic(resource.spec.inputTopic), to: outputTopics(resource).map(topic) };
  const { kind, spec } = resource;
  switch (kind) {
    case 'SimulatorRun':
      return { from: undefined, to: [{ type: 'queue', name: spec.queue }] };
    case 'MqKafkaBridge': {
      const mqTopic = (spec.subscription ?? spec.publication)?.topic;
      const mq: Endpoint = { type: mqTopic === undefined ? 'queue' : 'mq topic', name: mqTopic ?? spec.queue ?? '' };
      const kafka = topic(spec.topic);
      return spec.direction === 'KafkaToMq' ? { from: kafka, to: [mq] } : { from: mq, to: [kafka] };
    }
  }
}

function feeds(upstream: Resource, downstream: Resource): boolean {
  const read = [endpointsOf(downstream).from, ...(isPipeline(downstream) ? tableTopics(downstream).map(topic) : [])];
  return endpointsOf(upstream).to.some(({ type, name }) =>
    read.some((from) => type === from?.type && name === from.name),
  );
}

/** The position that this kind usually has in a flow. It orders resources that are not connected. */
function usualPlace({ kind, spec }: Resource): number {
  if (kind === 'MqKafkaBridge') return spec.direction === 'KafkaToMq' ? 3 : 1;
  return kind === 'SimulatorRun' ? 0 : 2;
}

/** Groups resources into stages, sources first. A resource comes after all that feed it, unless they form a cycle. */
export function stagesOf(resources: readonly Resource[]): Resource[][] {
  if (resources.length === 0) return [];
  const unfed = resources.filter((each) => !resources.some((other) => other !== each && feeds(other, each)));
  const candidates = unfed.length > 0 ? unfed : resources;
  const first = Math.min(...candidates.map(usualPlace));
  const stage = candidates.filter((each) => usualPlace(each) === first);
  return [stage, ...stagesOf(resources.filter((each) => !stage.includes(each)))];
}
