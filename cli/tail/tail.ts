import { once } from 'node:events';
import { needsItsSchema } from '../../crds/event-formats.ts';
import { pipelineKinds, registries, topicRoutes, type Pipeline, type TopicRoute } from '../../crds/pipeline.ts';
import type { KafkaRecord } from '../../lib/kafka/port.ts';
import { shutdownSignal, untilStopped } from '../../lib/service/shutdown.ts';
import type { Decoder } from '../../workloads/formats/format.ts';
import { openSchemas, type OpenSchemas } from '../../workloads/formats/open-schemas.ts';
import type { Schemas } from '../../workloads/formats/schemas.ts';
import { faultOf, recordText } from '../copybooks/shown-record.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import { readRecord, routeDecoders, textOf } from '../preview/output-record.ts';
import { nameOf } from '../resources/names.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { exactLine } from '../terminal/exact.ts';
import { note, print } from '../terminal/output.ts';
import { paint, safe } from '../terminal/text.ts';
import { follow, readAll, readNewest, type TailedRecord } from './topic-tail.ts';

interface TailFlags extends Selection, OutputFlags {
  route?: string[];
  key?: string;
  last: number;
  fromBeginning?: boolean;
  follow: boolean;
}

export async function tail(name: string | undefined, flags: TailFlags): Promise<void> {
  // A failure in one partition must stop the readers of the other partitions.
  const ending = new AbortController();
  shutdownSignal().addEventListener('abort', () => ending.abort());
  await withScope(name, flags, (scope) => untilStopped(show(scope, flags, ending.signal), ending.signal)).finally(() =>
    ending.abort(),
  );
}

async function show(scope: Scope, flags: TailFlags, signal: AbortSignal): Promise<void> {
  const pipeline = await scope.one(pipelineKinds);
  const topics = [...new Set(chosenRoutes(pipeline, flags.route).map(({ topic }) => topic))];
  const kafka = await scope.kafka(pipeline);
  const open = openSchemas(await scope.secrets(pipeline), signal, scope.addresses);
  const schemas = await registriesOf(pipeline, topics, open);
  const decoders = await decodersOf(scope, pipeline, flags.route);
  const wanted = ({ key }: KafkaRecord): boolean => flags.key === undefined || textOf(key) === flags.key;
  const tails = await Promise.all(
    topics.map(async (topic) => ({ kafka, topic, bounds: await kafka.bounds(topic), wanted, signal })),
  );
  for (const { topic, bounds } of tails) if (bounds.length === 0) note(`The topic ${topic} does not exist yet.`);

  async function receive(found: TailedRecord): Promise<void> {
    print(await lineOf(found, schemas.get(found.topic), decoders.get(found.topic) ?? [], flags.output === 'json'));
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain', { signal });
  }

  if (flags.fromBeginning) {
    for (const options of tails) for await (const found of readAll(options)) await receive(found);
  } else {
    for (const found of await readNewest(tails, flags.last)) await receive(found);
  }
  if (!flags.follow) return;
  note(`Following ${topics.join(', ')}. Ctrl-C stops.`);
  await Promise.all(tails.map((options) => follow(options, receive)));
}

function chosenRoutes(pipeline: Pipeline, names: readonly string[] | undefined): TopicRoute[] {
  const routes = topicRoutes(pipeline);
  const known = routes.map(({ name }) => name);
  if (routes.length === 0) throw new UsageError(`every route of ${nameOf(pipeline)} drops its events`);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown === undefined) return routes.filter(({ name }) => names?.includes(name) ?? true);
  if (pipeline.spec.routes.some(({ name }) => name === unknown)) {
    throw new UsageError(`route ${unknown} drops its events`, `The routes that write records are ${known.join(', ')}.`);
  }
  throw new UsageError(`${nameOf(pipeline)} has no route ${unknown}`, `Its routes are ${known.join(', ')}.`);
}

/** By topic, the registry of the first route that writes to it with one. A topic's subscribers can use only one too. */
async function registriesOf(
  pipeline: Pipeline,
  topics: readonly string[],
  open: OpenSchemas,
): Promise<Map<string, Schemas>> {
  const opened = new Map<string, Schemas>();
  for (const { field, connection } of registries(pipeline)) {
    for (const { topic, output } of topicRoutes(pipeline)) {
      if (output?.registry !== connection || !topics.includes(topic) || opened.has(topic)) continue;
      opened.set(topic, await open(connection, field));
    }
  }
  return opened;
}

/** By topic, the decoders of its routes whose records do not show their format. */
async function decodersOf(scope: Scope, pipeline: Pipeline, names?: string[]): Promise<Map<string, Decoder[]>> {
  const byTopic = new Map<string, Decoder[]>();
  if (!chosenRoutes(pipeline, names).some(({ output }) => output && needsItsSchema(output))) return byTopic;
  const routes = chosenRoutes(await scope.inlined(pipeline), names);
  const decoders = await routeDecoders(routes);
  for (const { name, topic } of routes) {
    const decoder = decoders.get(name);
    if (decoder) byTopic.set(topic, [...(byTopic.get(topic) ?? []), decoder]);
  }
  return byTopic;
}

/** Routes may share a topic, and an earlier spec may have written JSON to it. If nothing fits, the first says why. */
async function readAny(
  record: KafkaRecord,
  schemas: Schemas | undefined,
  [decoder, ...others]: readonly Decoder[],
): ReturnType<typeof readRecord> {
  const read = await readRecord(record, schemas, decoder);
  if (!decoder || !('outcome' in read)) return read;
  const other = await readAny(record, schemas, others);
  return 'outcome' in other ? read : other;
}

async function lineOf(
  found: TailedRecord,
  schemas: Schemas | undefined,
  decoders: readonly Decoder[],
  json: boolean,
): Promise<string> {
  const { topic, partition, record } = found;
  const read = await readAny(record, schemas, decoders);
  const fault = 'outcome' in read && decoders.length > 0 && record.value ? faultOf(read, record.value) : undefined;
  const time = new Date(record.timestamp).toJSON();
  const key = textOf(record.key);
  if (json) {
    const content = 'outcome' in read ? { error: read.message, fault } : read;
    return exactLine({ topic, partition, offset: record.offset, time, key, ...content });
  }
  const content =
    'outcome' in read
      ? safe(recordText({ fault }) ?? `(unreadable: ${read.message})`)
      : read.tombstone
        ? '(tombstone)'
        : exactLine(read.value);
  return `${paint('dim', `${time} ${topic}/${partition}@${record.offset}`)} ${paint('cyan', safe(key ?? '-'))} ${content}`;
}
