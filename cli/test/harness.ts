// Runs inputs through a pipeline's plan and the processor's routing, with tables and a registry in memory.
import type { Decoding } from '../../crds/event-formats.ts';
import { topicRoutes, type Pipeline } from '../../crds/pipeline.ts';
import type { KafkaRecord, OutgoingRecord } from '../../lib/kafka/port.ts';
import { codingHeaders } from '../../lib/mq/coding.ts';
import type { Fields, Value } from '../../lib/values/value.ts';
import { suggestion } from '../../lib/values/nearest.ts';
import type { Decoder } from '../../workloads/formats/format.ts';
import type { Schemas } from '../../workloads/formats/schemas.ts';
import { schemaIdOf } from '../../workloads/formats/wire-format.ts';
import { compilePlan } from '../../workloads/plan/compile.ts';
import type { Plan } from '../../workloads/plan/plan.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { schemasInMemory } from '../../workloads/plan/schemas-in-memory.ts';
import type { Table } from '../../workloads/plan/tables/table.ts';
import { categoryRecord, standardCategories } from '../../workloads/presets/client/categories.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import { routeRecord, type Routing } from '../../workloads/processor/routing.ts';
import type { Sent } from '../../workloads/runtime/dead-letters/replay.ts';
import { Failure, UsageError } from '../errors.ts';
import { readOwnRecord, routeDecoders } from '../preview/output-record.ts';
import { rowRecords, tablesOf } from '../resources/rows.ts';
import { inCodePage, valueWriter } from '../resources/value-writer.ts';
import type { Input, Outcome, Output } from './test-file.ts';

export type Body = { value: Value } | { bytes: Buffer };

export interface Rows {
  table: string;
  rows: Fields;
}

/** Each call starts from empty tables, and applies the rows in order. */
export type Harness = (input: Input, body: Body, rows: readonly Rows[]) => Promise<Outcome>;

interface Settings {
  pseudonymKey: string | undefined;
  /** The text of each writer's schema, by `event` or a lookup's name. */
  schemas: ReadonlyMap<string, string>;
}

const bytesOf = (text: string | null | undefined): Buffer | null =>
  typeof text === 'string' ? Buffer.from(text) : null;

async function apply(table: Table, content: Omit<KafkaRecord, 'offset' | 'timestamp'>): Promise<void> {
  const record = { ...content, offset: 0, timestamp: 0 };
  await table.prepare?.(record);
  table.apply(record, 0);
}

export async function openHarness(pipeline: Pipeline, { pseudonymKey, schemas }: Settings): Promise<Harness> {
  const openSchemas = schemasInMemory();
  const key = bytesOf(pseudonymKey);
  const options = { openSchemas, secrets: key ? () => key : undefined };
  const plan: Plan = await (pipeline.kind === 'EventPipeline'
    ? compilePlan(pipeline.spec, options)
    : clientPreset(pipeline.spec, options));
  const routing = { ...(await prepareRouting(pipeline, plan)), to: { limit: () => Infinity } };
  const decoders = await routeDecoders(topicRoutes(pipeline));
  const lookups = tablesOf(pipeline);
  const asWritten = <D extends Partial<Decoding>>(name: string, decoding: D): D => {
    const text = schemas.get(name);
    return text === undefined ? decoding : { ...decoding, schema: { text } };
  };
  const topic = pipeline.spec.inputTopic;
  const events = asWritten('event', { ...(pipeline.kind === 'EventPipeline' && pipeline.spec.input), topic });

  async function load({ table: name, rows }: Rows): Promise<void> {
    const index = lookups.findIndex((lookup) => lookup.name === name);
    const [lookup, table] = [lookups[index], plan.tables[index]];
    if (!lookup || !table) {
      const names = lookups.map((each) => each.name);
      throw new UsageError(`the pipeline has no lookup ${name}${suggestion(name, names)}`, 'Check `tables`.');
    }
    for (const record of await rowRecords(asWritten(name, lookup), rows, openSchemas)) await apply(table, record);
  }

  async function valueOf(body: Body, { headers }: Input): Promise<Buffer | null> {
    if ('value' in body && body.value === null) return null;
    if ('bytes' in body && (!events.registry || schemaIdOf(body.bytes) === undefined)) return body.bytes;
    const { prefix, write } = await valueWriter(
      inCodePage(events, headers?.[codingHeaders.ccsid]),
      'input',
      openSchemas,
    );
    if ('value' in body) return write(body.value, 'the input');
    // The id in a captured record means nothing to the registry in memory, so it becomes that of the writer's schema.
    return prefix ? Buffer.concat([prefix, body.bytes.subarray(prefix.length)]) : body.bytes;
  }

  return async (input, body, rows) => {
    for (const table of plan.tables) table.clear();
    if (pipeline.kind === 'ClientPipeline') await addStandardCategories(plan.tables);
    for (const each of rows) await load(each);
    const value = await valueOf(body, input);
    if (value) await plan.prepare?.(value);
    const headers = Object.entries(input.headers ?? {}).map(([name, text]) => [name, bytesOf(text)] as const);
    const { partition = 0, offset = 0 } = input;
    const origin = { topic, partition, offset, timestamp: input.timestamp ? Date.parse(input.timestamp) : 0 };
    const sent = routeRecord({ key: bytesOf(input.key), value, headers }, origin, routing);
    return sent.outcome === 'dead'
      ? { reason: sent.reason, message: sent.message }
      : outcomeOf(sent, routing, decoders);
  };
}

/** Their keys are text, as a case's are, so that a case's row replaces one. */
async function addStandardCategories([table]: readonly Table[]): Promise<void> {
  for (const [id, name] of standardCategories) {
    if (table) await apply(table, { ...categoryRecord(id, name, 0), key: Buffer.from(String(id)) });
  }
}

async function outcomeOf(
  { records, routes = [] }: Sent,
  routing: Routing<never>,
  decoders: ReadonlyMap<string, Decoder>,
): Promise<Outcome> {
  const outputs: Output[] = [];
  let dropped: string | undefined;
  for (const { name, count } of routes) {
    const output = routing.routes.find((route) => route.name === name)?.output;
    if (!output) dropped = name;
    for (const record of output ? records.slice(outputs.length, outputs.length + count) : []) {
      outputs.push(await outputOf(name, record, output?.registry, decoders.get(name)));
    }
  }
  return { outputs, dropped };
}

async function outputOf(route: string, record: OutgoingRecord, registry?: Schemas, decoder?: Decoder): Promise<Output> {
  const read = await readOwnRecord(record, registry, decoder);
  if ('outcome' in read) throw new Failure(`route ${route}: cannot read its record: ${read.message}`);
  const { cloudEvent: attributes, value, hex, unread } = read;
  const own = record.headers.filter(([name]) => !attributes || !/^(ce_|content-type$)/.test(name));
  return {
    route,
    topic: record.topic,
    key: record.key?.toString() ?? null,
    headers: Object.fromEntries(own.map(([name, value]) => [name, value?.toString() ?? null])),
    cloudEvent:
      attributes && Object.fromEntries(Object.entries(attributes).map(([name, text]) => [name, String(text)])),
    value: unread === undefined ? value : undefined,
    hex,
  };
}
