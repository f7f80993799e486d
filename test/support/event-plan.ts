// An EventPipeline's plan on the engine's pure core, without Kafka.
import { eventPipeline as schema } from '../../crds/event-pipeline.ts';
import { compilePlan, type PlanOptions } from '../../workloads/plan/compile.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import { routeRecord } from '../../workloads/processor/routing.ts';
import { eventPipeline } from './manifests.ts';

export const eventOrigin = { topic: 'raw', partition: 2, offset: 7, timestamp: 1_700_000_000_000 };

const bytesOf = (body: unknown) =>
  body === null || Buffer.isBuffer(body) ? body : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));

/** The value is bytes, text, null, or anything else as JSON. */
export const inputOf = (value: unknown, key: unknown = null, headers: Record<string, unknown> = {}) => ({
  key: bytesOf(key),
  value: bytesOf(value),
  headers: Object.entries(headers).map(([name, text]) => [name, bytesOf(text)] as const),
});

/** `rows` has each lookup's rows by key, in the order of the lookups. */
export async function planOf(spec: object, { rows = [], ...options }: PlanOptions & { rows?: object[] } = {}) {
  const pipeline = schema.parse(eventPipeline(spec));
  const plan = await compilePlan(pipeline.spec, options);
  for (const [index, table] of rows.entries()) {
    for (const [offset, [key, row]] of Object.entries(table).entries()) {
      plan.tables[index].apply({ ...inputOf(row, key), offset, timestamp: 0 }, 0);
    }
  }
  const to = { author: { resource: 'r', applicationId: 'id' }, deadLetterTopic: 'dlq', limit: () => 1 << 20 };
  const routing = { ...(await prepareRouting(pipeline, plan)), to };

  /** The refusal, or the counts and the records as text. */
  function route(...input: Parameters<typeof inputOf>) {
    const result = routeRecord(inputOf(...input), eventOrigin, routing);
    if (result.outcome === 'dead') return result;
    const records = result.records.map(({ topic, key, value, headers }) => ({
      topic,
      key: key && String(key),
      value: value && String(value),
      headers: headers.map(([name, text]) => [name, text && String(text)]),
    }));
    return { ...result, records };
  }
  return { plan, routing, route };
}
