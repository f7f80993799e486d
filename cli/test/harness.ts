// Runs inputs through a pipeline's plan and the processor's routing, with tables and a registry in memory.
import type { Decoding } from '../../crds/event-formats.ts';
import type { Pipeline } from '../../crds/pipeline.ts';
import type { KafkaRecord } from '../../lib/kafka/port.ts';
import { codingHeaders } from '../../lib/mq/coding.ts';
import type { Fields, Value } from '../../lib/values/value.ts';
import { suggestion } from '../../lib/values/nearest.ts';
import { schemaIdOf } from '../../workloads/formats/wire-format.ts';
import { compilePlan } from '../../workloads/plan/compile.ts';
import type { Plan } from '../../workloads/plan/plan.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { schemasInMemory } from '../../workloads/plan/schemas-in-memory.ts';
import type { Table } from '../../workloads/plan/tables/table.ts';
import { categoryRecord, standardCategories } from '../../workloads/presets/client/categories.ts';
import { UsageError } from '../errors.ts';
import { dryRun, type Taken } from '../preview/dry-run.ts';
import type { OutputRecord } from '../preview/output-record.ts';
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
  const run = await dryRun(pipeline, plan);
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
    const headers = Object.entries(input.headers ?? {}).map(([name, text]) => [name, bytesOf(text)] as const);
    const { partition = 0, offset = 0 } = input;
    const origin = { topic, partition, offset, timestamp: input.timestamp ? Date.parse(input.timestamp) : 0 };
    const result = await run({ key: bytesOf(input.key), value, headers }, origin);
    return result.outcome === 'dead' ? { reason: result.reason, message: result.message } : outcomeOf(result.routes);
  };
}

/** Their keys are text, as a case's are, so that a case's row replaces one. */
async function addStandardCategories([table]: readonly Table[]): Promise<void> {
  for (const [id, name] of standardCategories) {
    if (table) await apply(table, { ...categoryRecord(id, name, 0), key: Buffer.from(String(id)) });
  }
}

function outcomeOf(routes: readonly Taken[]): Outcome {
  const outputs = routes.flatMap(({ route, topic = '', records }) => records.map((one) => outputOf(route, topic, one)));
  return { outputs, dropped: routes.find(({ topic }) => topic === undefined)?.route };
}

function outputOf(
  route: string,
  topic: string,
  { key, headers, cloudEvent, value, hex, unread }: OutputRecord,
): Output {
  const own = headers.filter(({ name }) => !cloudEvent || name !== 'content-type');
  return {
    route,
    topic,
    key,
    headers: Object.fromEntries(own.map(({ name, value }) => [name, value])),
    cloudEvent:
      cloudEvent && Object.fromEntries(Object.entries(cloudEvent).map(([name, text]) => [name, String(text)])),
    value: unread === undefined ? value : undefined,
    hex,
  };
}
