import type { PipelineCheckpoint } from '../../crds/checkpoints.ts';
import type { Route } from '../../crds/client-pipeline.ts';
import type { Reason } from '../../crds/dead-letters.ts';
import type { Content, KafkaRecord, OutgoingRecord, TopicPartition } from '../../lib/kafka/port.ts';
import { recordBytes } from '../../lib/kafka/record-size.ts';
import type { Categories } from './categories.ts';
import { fitDeadLetter, label } from './dead-letter.ts';
import type { Destinations } from './destinations.ts';
import { tooLarge, type Refusal } from './refusal.ts';
import type { Sent } from './replay.ts';
import { decide } from './verdict.ts';

export interface Routing {
  categories: Pick<Categories, 'name'>;
  routes: readonly Route[];
  to: Destinations;
}

/** What one transaction of a pipeline writes, beside its checkpoint. */
export interface PipelineBatch {
  records: OutgoingRecord[];
  routed: Map<string, number>;
  dead: Reason[];
}

/** Who sent an event and which trace it is in. Other headers may hold what a subscriber must not see. */
const carriedHeaders = new Set(['traceparent', 'tracestate', 'mq.userId']);

export function routeRecord({ value, headers }: Content, { categories, routes, to }: Routing): Sent | Refusal {
  const verdict = decide({ value, headers }, categories, routes);
  if (verdict.outcome === 'dead') return verdict;
  const { route, client } = verdict;
  const record = {
    topic: route.topic,
    key: Buffer.from(client.client_id),
    value: Buffer.from(JSON.stringify(client)),
    headers: headers.filter(([name]) => carriedHeaders.has(name)),
  };
  const bytes = recordBytes(record);
  if (bytes > to.limit(route.topic)) return tooLarge(bytes, route.topic, to.limit(route.topic));
  return { outcome: 'sent', record, route: route.name };
}

/** Every input gives exactly one record: an output or a dead letter. */
export function routeBatch(inputs: readonly KafkaRecord[], source: TopicPartition, routing: Routing): PipelineBatch {
  const { author, deadLetterTopic } = routing.to;
  const sent: Sent[] = [];
  const dead: Reason[] = [];
  const records = inputs.map((input) => {
    const result = routeRecord(input, routing);
    if (result.outcome === 'sent') {
      sent.push(result);
      return result.record;
    }
    dead.push(result.reason);
    const about = label(author, result, { ...source, offset: input.offset });
    return { topic: deadLetterTopic, ...fitDeadLetter(input, about, routing.to.limit(deadLetterTopic)) };
  });
  return { records, routed: countRoutes(sent), dead };
}

export function countRoutes(sent: readonly Sent[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { route } of sent) if (route) counts.set(route, (counts.get(route) ?? 0) + 1);
  return counts;
}

/** A route that has left the spec keeps its count, in case it comes back. */
export function addRoutes(before: PipelineCheckpoint['routes'], routed: Map<string, number>): typeof before {
  const counts = new Map(before.map(({ name, count }) => [name, count]));
  for (const [name, count] of routed) counts.set(name, (counts.get(name) ?? 0) + count);
  return [...counts].map(([name, count]) => ({ name, count }));
}
