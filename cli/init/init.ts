import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { z } from 'zod';
import { kafkaConnection } from '../../crds/kafka.ts';
import { mqConnection } from '../../crds/mq.ts';
import { labelName, queueName, topicName } from '../../crds/names.ts';
import { typedName } from '../cli-command.ts';
import type { CopybookFlags, Framing } from '../copybooks/flags.ts';
import { refuseSettings } from '../copybooks/layouts.ts';
import { Failure, UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import type { QueueResource } from '../resources/brokers.ts';
import { readFiles, readSource, type Source } from '../resources/documents.ts';
import { Files } from '../resources/files.ts';
import { parseManifests } from '../resources/manifests.ts';
import { nameOf } from '../resources/names.ts';
import { Scope, withScope } from '../resources/scope.ts';
import { sandboxAddresses } from '../sandbox/borrow.ts';
import { quoted } from '../sandbox/shell.ts';
import { isData, note, print, printData } from '../terminal/output.ts';
import { counted, safe } from '../terminal/text.ts';
import { xmlText } from '../terminal/xml.ts';
import { runFile } from '../test/run-file.ts';
import { parseTestFile } from '../test/test-file.ts';
import { copybookSamples } from './copybook-samples.ts';
import { bridgeLines, folderFiles, maxKeptSamples, pipelineLines, testFileOf, textOf, type Flow } from './folder.ts';
import { headOfQueue, headOfTopic } from './head.ts';
import { jsonSamples } from './json-samples.ts';
import { personalPaths } from './personal.ts';
import type { Message, Sample, SampleFormat } from './sample-format.ts';

interface InitFlags extends Selection, OutputFlags, CopybookFlags {
  records?: Framing;
  sample?: string[];
  xsd?: string[];
  dir?: string;
  queue?: string;
  topic?: string;
  kafka?: string;
  amqp?: string;
  like?: string;
  limit: number;
}

function checked<T>(what: string, schema: z.ZodType, value: T): T {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (issue) throw new UsageError(`${what}: ${issue.message}`, 'Nothing was written.');
  return value;
}

function flowOf(name: string, flags: InitFlags): Flow {
  const { namespace, kafka = 'kafka:9092', amqp = 'amqp://artemis:5672', topic = `${name}-raw` } = flags;
  const queue = flags.queue ?? (flags.topic === undefined ? name.toUpperCase().replaceAll('-', '_') : undefined);
  const mq = checked('--amqp', mqConnection, { amqp: { url: amqp } });
  return {
    name: checked('the name', labelName, name),
    namespace: checked('-n', labelName.optional(), namespace),
    kafka: checked('--kafka', kafkaConnection, { bootstrapServers: kafka.split(',') }),
    topic: checked('--topic', topicName, topic),
    bridge: queue === undefined ? undefined : { mq, queue: checked('--queue', queueName, queue) },
  };
}

/** Gives the work the flow, and a scope whose one resource has the flow's connections. */
async function withConnections<T>(
  flow: Flow,
  flags: InitFlags,
  work: (flow: Flow, scope: Scope) => Promise<T>,
): Promise<T> {
  if (flags.like !== undefined) {
    return withScope(flags.like, flags, async (scope) => {
      const resource = await scope.one();
      const { spec, metadata } = resource;
      const mq = 'mq' in spec ? spec.mq : undefined;
      if (flow.bridge && !mq)
        throw new UsageError(`${nameOf(resource)} has no queue broker`, 'Name a bridge, or give --topic.');
      const bridge = flow.bridge && mq && { ...flow.bridge, mq };
      return work({ ...flow, namespace: metadata.namespace, kafka: spec.kafka, bridge }, scope);
    });
  }
  const lines = flow.bridge ? bridgeLines(flow) : pipelineLines(flow, { schemaFile: 'unused' }, [], []);
  const manifests = parseManifests([{ name: 'the new manifest', bytes: textOf(lines) }]);
  const addresses = flags.sandbox && !flags.sample ? await sandboxAddresses(manifests.resources) : flags.address;
  const scope = new Scope(new Files(manifests, ''), [], addresses);
  return work(flow, scope).finally(() => scope.close());
}

async function headOf({ bridge, topic }: Flow, scope: Scope, { copybook, limit }: InitFlags): Promise<Message[]> {
  const resource = await scope.one();
  if (!bridge) return headOfTopic(await scope.kafka(resource), topic, limit);
  const mq = await scope.mq(resource as QueueResource);
  return headOfQueue(mq, bridge.queue, limit, copybook === undefined ? 'Auto' : 'Bytes');
}

/** A queue or topic may hold stray messages, which need not keep anyone from starting. */
function samplesAmong(sources: readonly Message[], { bridge, topic }: Flow, format: SampleFormat): Sample[] {
  const samples = sources.flatMap((source) => {
    try {
      return format.message(source);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      note(`warning: leaving out ${error.message}`);
      return [];
    }
  });
  if (samples.length > 0) return samples;
  if (format.blank && sources.length === 0) return [format.blank()];
  const where = bridge ? `the queue ${bridge.queue}` : `the topic ${topic}`;
  throw new Failure(`${where} has no event to take as a sample`, 'Give files with --sample.');
}

async function refuseUsedFolder(folder: string): Promise<void> {
  const entries = await readdir(folder).catch((error: unknown) => {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? [] : undefined;
  });
  if (entries?.length === 0) return;
  throw new UsageError(
    `${folder} exists, and is not an empty folder`,
    'Nothing was written. Choose another with --dir.',
  );
}

/** Writes the files and records the test's expectations. After a failure, it removes the files that it wrote. */
async function write(folder: string, files: ReadonlyMap<string, Buffer>, testFile: string): Promise<void> {
  const written: string[] = [];
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      const made = await mkdir(dirname(path), { recursive: true });
      if (made) written.push(made);
      await writeFile(path, content, { flag: 'wx' });
      written.push(path);
    }
    await runFile(parseTestFile(await readSource(join(folder, testFile))), { update: true });
  } catch (error) {
    for (const path of written.reverse()) await rm(path, { recursive: true, force: true });
    const { code } = error as NodeJS.ErrnoException;
    throw code ? new Failure(`cannot write ${folder} (${code})`, 'Choose another folder with --dir.') : error;
  }
}

function nextCommands({ name }: Flow, folder: string, { like }: InitFlags): string[] {
  const path = quoted(folder.startsWith('-') ? `./${folder}` : folder);
  // The sandbox has no TLS, login or IBM MQ, so copied connections are tried where they lead.
  const commands =
    like === undefined
      ? [`run -f ${path} --sandbox`, `send ${name} ${path}/samples/* -f ${path} --sandbox`, `tail -f ${path} --sandbox`]
      : [`check -f ${path} --offline`];
  return [`test ${path}`, ...commands].map((command) => `${typedName()} ${command}`);
}

async function formatOf(
  flags: InitFlags,
  files: readonly Source[] | undefined,
  head: readonly Message[],
): Promise<SampleFormat> {
  if (flags.copybook !== undefined) return copybookSamples(flags.copybook, flags, files);
  if (flags.records !== undefined) throw new UsageError('--records goes with --copybook', 'Add it, or leave that out.');
  refuseSettings(flags);
  const messages: readonly Message[] = files ?? head;
  const documents = messages.filter(({ bytes, headers }) => xmlText(bytes, headers) !== undefined);
  if (!flags.xsd && 2 * documents.length <= messages.length) return jsonSamples;
  return (await import('./xml-samples.ts')).xmlSamples(flags.xsd, messages);
}

export async function init(name: string, flags: InitFlags): Promise<void> {
  const { sample, dir: folder = name, output } = flags;
  const namesSource = flags.queue !== undefined || flags.topic !== undefined;
  if (!sample && !namesSource && flags.copybook === undefined && !flags.xsd) {
    throw new UsageError('there are no samples to start from', 'Give --sample, or --queue or --topic to read some.');
  }
  if (flags.filename && flags.like === undefined)
    throw new UsageError('-f goes with --like', 'Give samples with --sample.');
  const planned = flowOf(name, flags);
  await refuseUsedFolder(folder);
  const given = sample && (await readFiles(sample, 'Check --sample.'));
  const { flow, head } = await withConnections(planned, flags, async (flow, scope) => ({
    flow,
    head: namesSource && !given ? await headOf(flow, scope, flags) : [],
  }));
  const format = await formatOf(flags, given, head);
  const samples = given?.flatMap((source) => format.file(source)) ?? samplesAmong(head, flow, format);
  const personal = personalPaths(samples.map(({ event }) => event));
  const files = folderFiles(flow, format, samples, personal);
  await write(folder, files, testFileOf(flow));

  const paths = personal.map((path) => path.join('.'));
  const next = nextCommands(flow, folder, flags);
  const shown = [...files.keys()].filter((file) => !file.startsWith('.')).map((file) => `  ${file}`);
  const kept = samples.length > maxKeptSamples ? `, of which it keeps the first ${maxKeptSamples}` : '';
  if (isData(output)) printData({ folder, files: [...files.keys()], personal: paths, next }, output);
  else print([`Wrote ${folder} from ${counted(samples.length, 'sample')}${kept}:`, ...shown].map(safe));
  if (paths.length > 0)
    note(`These fields look personal, and pipeline.yaml shows how to hide them: ${paths.join(', ')}`);
  note(`warning: the samples and ${testFileOf(flow)} may hold personal data. Replace it before you commit them.`);
  if (isData(output)) return;
  const terminals = next.length > 2 ? ' (`run` keeps running, so type the last two in a second terminal)' : '';
  print(['', `Next${terminals}:`, ...next.map((command) => `  ${safe(command)}`)]);
}
