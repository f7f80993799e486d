// Runs one event through an EventPipeline, with the rows from the user's files or from the real tables.
import type { EventPipeline, Lookup } from '../../crds/event-pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { hasReason } from '../../lib/faults.ts';
import type { Content } from '../../lib/kafka/port.ts';
import { codingHeaders } from '../../lib/mq/coding.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { headerText } from '../../workloads/formats/headers.ts';
import { readValue } from '../../workloads/formats/json/read.ts';
import type { OpenSchemas } from '../../workloads/formats/open-schemas.ts';
import { compilePlan } from '../../workloads/plan/compile.ts';
import type { Table } from '../../workloads/plan/tables/table.ts';
import { faultOf, markedHex } from '../copybooks/shown-record.ts';
import { Failure, UsageError } from '../errors.ts';
import { dryRun } from '../preview/dry-run.ts';
import { eventPreview, type EventPreview } from '../preview/event-preview.ts';
import { lacksPseudonymKey, loadTables, readOnlySchemas, realSchemas } from '../preview/plan.ts';
import { shownStep, type ShownStep } from '../preview/steps.ts';
import { readSource } from '../resources/documents.ts';
import { nameOf } from '../resources/names.ts';
import { parseRows, rowRecords } from '../resources/rows.ts';
import type { Scope } from '../resources/scope.ts';
import { inCodePage, valueWriter } from '../resources/value-writer.ts';
import { exactLine } from '../terminal/exact.ts';
import { note } from '../terminal/output.ts';

export interface ExplainFlags {
  timestamp?: number;
  rows?: [lookup: string, path: string][];
  online?: boolean;
}

type EventFile = Content & { value: Buffer; file: string };

const noRegistry = (): OpenSchemas =>
  readOnlySchemas((_, field) => (id) => {
    throw new UsageError(`the event names the schema ${id}, which only ${field} has`, 'Add --online to fetch it.');
  });

export async function explainEvent(
  scope: Scope,
  pipeline: EventPipeline,
  event: EventFile,
  { rows = [], online, timestamp = Date.now() }: ExplainFlags,
): Promise<EventPreview> {
  const { spec } = pipeline;
  const { lookups = [] } = spec;
  refuseUnknownLookups(pipeline, rows);
  const openSchemas = online ? realSchemas(await scope.secrets(pipeline), scope.addresses) : noRegistry();
  const steps: ShownStep[] = [];
  const secrets = await pseudonymSecrets(scope, pipeline);
  const plan = await compilePlan(spec, { secrets, openSchemas, explain: (step) => steps.push(shownStep(step)) });

  const pathsOf = ({ name }: Lookup): string[] => rows.flatMap(([lookup, path]) => (lookup === name ? path : []));
  const tables = lookups.map((lookup, index) => ({ lookup, table: plan.tables[index] as Table }));
  const unfilled = tables.filter(({ lookup }) => pathsOf(lookup).length === 0);
  for (const { lookup, table } of tables) await fill(table, lookup, pathsOf(lookup), openSchemas);
  if (online)
    await loadTables(
      unfilled.map(({ table }) => table),
      await scope.kafka(pipeline),
    );

  const run = await dryRun(pipeline, plan);
  const value = await valueOf(pipeline, event, openSchemas);
  const result = await run({ ...event, value }, { topic: spec.inputTopic, partition: 0, offset: 0, timestamp });
  if (!online) refuseMissingRows(steps, new Set(unfilled.map(({ lookup }) => lookup.name)));
  const preview = eventPreview(result, steps, deadLetterTopic(pipeline));
  const isInputFault = result.outcome === 'dead' && result.reason === 'InvalidEvent' && result.field;
  return isInputFault && preview.outcome === 'dead' ? { ...preview, hex: markedHex(faultOf(result, value)) } : preview;
}

function refuseUnknownLookups(pipeline: EventPipeline, rows: NonNullable<ExplainFlags['rows']>): void {
  const names = pipeline.spec.lookups?.map(({ name }) => name) ?? [];
  const [unknown] = rows.find(([name]) => !names.includes(name)) ?? [];
  if (unknown === undefined) return;
  const next = names.length > 0 ? `Its lookups are ${names.join(', ')}.` : 'Leave --rows out.';
  throw new UsageError(`${nameOf(pipeline)} has no lookup ${unknown}`, next);
}

/** A miss in a table that nobody filled says nothing about the event, so it must not pass for a result. */
function refuseMissingRows(steps: readonly ShownStep[], unfilled: ReadonlySet<string>): void {
  const step = steps.find(
    ({ type, name = '', result = null }) => type === 'lookup' && unfilled.has(name) && result !== null,
  );
  if (!step?.name) return;
  const key = exactLine((step.result as string | boolean).toString());
  throw new UsageError(
    `lookup ${step.name} needs the row whose key is ${key}`,
    `Add --rows ${step.name}=FILE, with a file such as {${key}: {...}}, or add --online to read the real table.`,
  );
}

/** The event can be followed without the real key, which the user may have no right to read. */
async function pseudonymSecrets(scope: Scope, pipeline: EventPipeline): Promise<Secrets | undefined> {
  if (!pipeline.spec.pseudonymKey) return undefined;
  const secrets = await scope.secrets(pipeline).catch((error: unknown) => {
    if (!(error instanceof Failure) && !hasReason(error, 'MissingSecret')) throw error;
  });
  if (secrets && !lacksPseudonymKey(pipeline, secrets)) return secrets;
  note("warning: the Secret of pseudonymKey is not available, so these pseudonyms are not the pipeline's own");
  return undefined;
}

async function fill(table: Table, lookup: Lookup, paths: readonly string[], openSchemas: OpenSchemas): Promise<void> {
  let offset = 0;
  for (const path of paths) {
    for (const content of await rowRecords(lookup, parseRows(await readSource(path, 'Check --rows.')), openSchemas)) {
      const record = { ...content, offset, timestamp: offset++ };
      await table.prepare?.(record);
      table.apply(record, 0);
    }
  }
  for (const { message } of table.health().conditions) note(`warning: ${message}`);
}

/** Nobody writes Avro by hand, so a .json file is encoded in the input's format. Any other holds the exact bytes. */
async function valueOf(
  { spec }: EventPipeline,
  { value, file, headers }: EventFile,
  openSchemas: OpenSchemas,
): Promise<Buffer> {
  if ((spec.input?.format ?? 'Json') === 'Json' || !/\.json$/i.test(file)) return value;
  const read = readValue(value);
  if (read.outcome === 'dead') throw new UsageError(`${file}: ${read.message}`, 'Correct the event.');
  const input = inCodePage({ ...spec.input, topic: spec.inputTopic }, headerText({ headers }, codingHeaders.ccsid));
  const writer = await valueWriter(input, 'input', openSchemas);
  return writer.write(read.value, file);
}
