import { configMapKeyRefs } from '../../crds/config-map.ts';
import { pipelineKinds, type Pipeline } from '../../crds/pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { hasReason } from '../../lib/faults.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { resourceKey } from '../../operator/children/names.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import type { DryRun } from '../preview/dry-run.ts';
import type { Files } from '../resources/files.ts';
import { nameOf } from '../resources/names.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { readAll, readNewest, type TailedRecord } from '../tail/topic-tail.ts';
import { note } from '../terminal/output.ts';
import { differences } from './changes.ts';
import { printReport, type Compared } from './report.ts';
import { prepare, type Side } from './side.ts';
import { Summary } from './summary.ts';

interface DiffFlags extends Selection, OutputFlags {
  against?: string[];
  last: number;
  since?: number;
  values?: boolean;
}

const nothing: DryRun = () => Promise.resolve({ outcome: 'routed', routes: [] });

export async function diff(names: string[], flags: DiffFlags): Promise<void> {
  // As for kubectl diff, 1 means that there are differences, so no failure may end with it.
  process.exitCode = 2;
  if (flags.filename?.includes('-') && flags.against?.includes('-')) {
    throw new UsageError(
      'standard input cannot hold both the new spec and the live one',
      'Give one of them as a file.',
    );
  }
  if (flags.sandbox && !flags.against)
    throw new UsageError('--sandbox goes with --against', 'Add it, or leave --sandbox out.');
  const defaultNamespace = flags.against ? undefined : await contextNamespace(flags);
  const all: Compared[] = [];
  await withScope(names, { ...flags, defaultNamespace, sandbox: false }, async (files) => {
    const pipelines = await files.some(pipelineKinds);
    const compareAll = async (live: Scope, some: Pipeline[]): Promise<void> => {
      for (const pipeline of some) all.push(await compare(pipeline, files, live, flags));
    };
    // Files are read once, since they may come from standard input. A cluster is asked for one namespace at a time.
    if (flags.against)
      return withScope([], { ...flags, filename: flags.against }, (live) => compareAll(live, pipelines));
    for (const pipeline of pipelines) {
      const { namespace } = pipeline.metadata;
      await withScope([], { ...flags, filename: undefined, namespace }, (live) => compareAll(live, [pipeline]));
    }
  });
  printReport(all, flags.output);
  process.exitCode = all.some(({ created, summary }) => created || summary.changed > 0) ? 1 : 0;
}

async function contextNamespace(flags: Selection): Promise<string> {
  const { Cluster } = await import('../resources/cluster.ts');
  const cluster = new Cluster(flags);
  cluster.close();
  return cluster.defaultNamespace;
}

async function compare(pipeline: Pipeline, files: Scope, live: Scope, flags: DiffFlags): Promise<Compared> {
  const current = (await live.list([pipeline.kind])).find((each) => resourceKey(each) === resourceKey(pipeline));
  const name = nameOf(pipeline);
  if (!current) note(`warning: there is no ${name} ${live.origin.where}, so all that it would write is new`);
  const next = await newSide(pipeline, files, live);
  const old = current && (await liveSide(current, live));
  const [after, before = nothing] = (await prepare([next, ...(old ? [old] : [])], live.addresses)) as [DryRun, DryRun?];

  const {
    kafka,
    pipeline: {
      spec: { inputTopic: topic },
    },
  } = old ?? next;
  if (topic !== pipeline.spec.inputTopic) {
    note(
      `warning: ${name} would read ${pipeline.spec.inputTopic}, but both specs are compared on the records of ${topic}`,
    );
  }
  const summary = new Summary(flags.values ?? false);
  for await (const { partition, record } of recentInput(kafka, topic, flags)) {
    const { offset, timestamp } = record;
    const origin = { topic, partition, offset, timestamp };
    summary.add({ partition, offset }, differences(await before(record, origin), await after(record, origin)));
  }
  if (summary.compared === 0) note(`warning: ${topic} has no such records, so nothing was compared for ${name}`);
  return { pipeline, created: !current, topic, summary };
}

async function liveSide(pipeline: Pipeline, live: Scope): Promise<Side> {
  const [secrets, kafka] = [await live.secrets(pipeline), await live.kafka(pipeline)];
  return { which: 'live', pipeline: await live.inlined(pipeline), secrets, kafka };
}

/** Applying the files would leave the Secrets and ConfigMaps that they lack as they are, so the live ones stand in. */
async function newSide(pipeline: Pipeline, files: Scope, live: Scope): Promise<Side> {
  const given = await files.secrets(pipeline);
  const existing = await live.secrets(pipeline);
  const secrets: Secrets = (reference) => {
    try {
      return given(reference);
    } catch (error) {
      if (!hasReason(error, 'MissingSecret')) throw error;
      return existing(reference);
    }
  };
  const { manifests } = files.origin as Files;
  const hasConfigMaps = configMapKeyRefs(pipeline.spec).some(({ name }) =>
    manifests.data('ConfigMap', pipeline.metadata.namespace, name),
  );
  const inlined = await (hasConfigMaps ? files : live).inlined(pipeline);
  return { which: 'new', pipeline: inlined, secrets, kafka: live.brokers.kafka(pipeline, secrets) };
}

async function* recentInput(kafka: Kafka, topic: string, { last, since }: DiffFlags): AsyncGenerator<TailedRecord> {
  const bounds = await kafka.bounds(topic);
  const options = { kafka, topic, bounds, wanted: () => true, signal: new AbortController().signal };
  if (since === undefined) yield* await readNewest([options], last);
  else if (bounds.length > 0) {
    const starts = await kafka.offsetsAt(topic, Math.max(0, Date.now() - since));
    yield* readAll({
      ...options,
      bounds: bounds.map((each, partition) => ({ ...each, start: starts[partition] ?? 0 })),
    });
  }
}
