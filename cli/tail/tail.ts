import { once } from 'node:events';
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import type { Route } from '../../crds/route.ts';
import type { KafkaRecord } from '../../lib/kafka/port.ts';
import { shutdownSignal, untilStopped } from '../../lib/service/shutdown.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { openSchemas } from '../../workloads/formats/open-schemas.ts';
import type { Schemas } from '../../workloads/formats/schemas.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import { nameOf } from '../resources/names.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { jsonLine, note, print } from '../terminal/output.ts';
import { paint, safe } from '../terminal/text.ts';
import { follow, readLast, readAll, type TailedRecord } from './topic-tail.ts';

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
  const pipeline = await scope.one(['ClientPipeline']);
  const topics = [...new Set(chosenRoutes(pipeline, flags.route).map(({ topic }) => topic))];
  const kafka = await scope.kafka(pipeline);
  const registry = pipeline.spec.output?.registry;
  const open = openSchemas(await scope.secrets(pipeline), signal, scope.addresses);
  const schemas = registry && (await open(registry, 'output.registry'));
  const wanted = ({ key }: KafkaRecord): boolean => flags.key === undefined || key?.toString() === flags.key;
  const tails = await Promise.all(
    topics.map(async (topic) => ({ kafka, topic, bounds: await kafka.bounds(topic), wanted, signal })),
  );
  for (const { topic, bounds } of tails) if (bounds.length === 0) note(`The topic ${topic} does not exist yet.`);

  async function receive(found: TailedRecord): Promise<void> {
    print(await lineOf(found, schemas, flags.output === 'json'));
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain', { signal });
  }

  if (flags.fromBeginning) {
    for (const options of tails) for await (const found of readAll(options)) await receive(found);
  } else {
    const all = (await Promise.all(tails.map((options) => readLast(options, flags.last)))).flat();
    all.sort((a, b) => a.record.timestamp - b.record.timestamp);
    for (const found of all.slice(-flags.last)) await receive(found);
  }
  if (!flags.follow) return;
  note(`Following ${topics.join(', ')}. Ctrl-C stops.`);
  await Promise.all(tails.map((options) => follow(options, receive)));
}

function chosenRoutes(pipeline: ClientPipeline, names: readonly string[] | undefined): Route[] {
  const { routes } = pipeline.spec;
  const known = routes.map(({ name }) => name);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown === undefined) return routes.filter(({ name }) => names?.includes(name) ?? true);
  throw new UsageError(`${nameOf(pipeline)} has no route ${unknown}`, `Its routes are ${known.join(', ')}.`);
}

async function lineOf(found: TailedRecord, schemas: Schemas | undefined, json: boolean): Promise<string> {
  const { topic, partition, record } = found;
  const decoded = await decodeOutput(record, schemas);
  const time = new Date(record.timestamp).toJSON();
  const key = record.key?.toString() ?? null;
  if (json) {
    const place = { topic, partition, offset: record.offset, time, key };
    if (decoded.outcome === 'dead') return jsonLine({ ...place, error: decoded.message });
    return `${jsonLine({ ...place, cloudEvent: decoded.attributes }).slice(0, -1)},"value":${safe(writeValue(decoded.value))}}`;
  }
  const content = safe(decoded.outcome === 'dead' ? `(unreadable: ${decoded.message})` : writeValue(decoded.value));
  return `${paint('dim', `${time} ${topic}/${partition}@${record.offset}`)} ${paint('cyan', safe(key ?? '-'))} ${content}`;
}
