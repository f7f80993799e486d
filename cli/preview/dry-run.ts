// Routes single records with the processor's own code, and returns what it would write.
import { topicRoutes, type Pipeline } from '../../crds/pipeline.ts';
import type { Content } from '../../lib/kafka/port.ts';
import type { Refusal } from '../../workloads/formats/refusal.ts';
import type { Plan } from '../../workloads/plan/plan.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import { routeRecord } from '../../workloads/processor/routing.ts';
import type { RecordOrigin } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { readOwnRecord, routeDecoders, type OutputRecord } from './output-record.ts';

/** A route that takes the event. */
export interface Taken {
  route: string;
  /** A route without one drops the event. */
  topic?: string;
  webhook: boolean;
  format?: string;
  /** The text of the schema that the route registers. */
  schema?: string;
  records: OutputRecord[];
}

/** No route takes a tombstone that is dropped. */
export type Result = { outcome: 'routed'; routes: Taken[] } | Refusal;

export type DryRun = (input: Content, origin: RecordOrigin) => Promise<Result>;

/** The plan's registries must be read-only. `limits` has the largest record that each topic accepts. */
export async function dryRun(pipeline: Pipeline, plan: Plan, limits = new Map<string, number>()): Promise<DryRun> {
  const to = { limit: (topic: string): number => limits.get(topic) ?? Infinity };
  const routing = { ...(await prepareRouting(pipeline, plan)), to };
  const specs = new Map(topicRoutes(pipeline).map((route) => [route.name, route]));
  const outputs = new Map(plan.routes.map(({ name, output }) => [name, output]));
  const decoders = await routeDecoders([...specs.values()]);

  return async (input, origin) => {
    if (input.value) await plan.prepare?.(input.value);
    const sent = routeRecord(input, plan.usesTimestamp ? origin : { ...origin, timestamp: undefined }, routing);
    if (sent.outcome === 'dead') return sent;
    const routes: Taken[] = [];
    let next = 0;
    for (const { name, count } of sent.routes ?? []) {
      const [spec, output] = [specs.get(name), outputs.get(name)];
      const records: OutputRecord[] = [];
      for (const record of output ? sent.records.slice(next, (next += count)) : []) {
        const read = await readOwnRecord(record, output?.registry, decoders.get(name));
        if ('outcome' in read) return read;
        records.push(read);
      }
      const format = spec && (spec.output?.format ?? 'Json');
      const schema = output?.registered?.schema;
      routes.push({ route: name, topic: spec?.topic, webhook: spec?.webhook !== undefined, format, schema, records });
    }
    return { outcome: 'routed', routes };
  };
}
