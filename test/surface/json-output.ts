// The keys in what the built command line prints with -o json.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lifeline, manifestFile, testFolder } from '../support/cli.ts';
import { eventually } from '../support/eventually.ts';
import { runUntil, sink } from '../support/sink.ts';
import { prefixed, valueFields } from './fields.ts';
import { fullEvent, fullMessage, notUtf8, type RunningFlow } from './flow.ts';

/** Other files of the snapshot cover a resource's spec and a pipeline's output. A sender names its own properties. */
const opaque = /^(items\[\]\.(spec|properties)|(outputs\[\]\.)?value|steps\[\]\.result|.*\.(before|after))$/;

const connectorProperties = `
name=clients
topic=raw
mq.queue=RAWTX
mq.queue.manager=QM1
mq.channel.name=APP.SVRCONN
mq.connection.name.list=127.0.0.1(1414)
`;

function fileWith(text: string): string {
  const path = join(testFolder(), 'input');
  writeFileSync(path, text);
  return path;
}

/** A command prints either one indented document or a document on each line. Some exit with an error on purpose. */
async function documentsOf(command: string, args: string[]): Promise<unknown[]> {
  const { stdout, stderr } = await lifeline([...command.split(' '), ...args, '-o', 'json']);
  if (!stdout) throw new Error(`"lifeline ${command}" printed no JSON:\n${stderr}`);
  return (stdout.startsWith('{\n') ? [stdout] : stdout.trim().split('\n')).map((text) => JSON.parse(text));
}

const namesIn = (command: string, documents: unknown[]) =>
  documents.flatMap((document) => prefixed(`${command}:`, valueFields(document, opaque)));

const keysOf = async (command: string, ...args: string[]) => namesIn(command, await documentsOf(command, args));

/** Each step changes what the next one prints. A replay is refused again, since the cause is still there. */
async function deadLetterKeys(file: string): Promise<string[]> {
  const pipeline = ['-f', file, 'clientpipeline'];
  return [
    ...(await keysOf('dlq replay', ...pipeline, '--key', 'bytes')),
    ...(await keysOf('dlq dismiss', ...pipeline, '--key', 'truncated')),
    ...(await keysOf('dlq list', ...pipeline, '--closed', '--bodies')),
    ...(await keysOf('dlq list', '-f', file, 'mqkafkabridge')),
  ];
}

async function browseKeys({ flow, jms }: RunningFlow, file: string): Promise<string[]> {
  const queue = `${flow.name}-browsed`;
  await jms.send(queue, [fullMessage(queue), { bytes: notUtf8 }]);
  await jms.rollBack(queue, 1, 1);
  return keysOf('browse', '-f', file, '--queue', queue);
}

async function tailKeys({ flow, kafka }: RunningFlow, file: string): Promise<string[]> {
  await kafka.produce(flow.a, [{ key: 'unreadable', value: notUtf8 }]);
  return keysOf('tail', '-f', file, '--from-beginning', '--no-follow');
}

/** Only the last line is kept, because what the earlier ones hold depends on timing. */
async function runKeys({ flow }: RunningFlow): Promise<string[]> {
  const name = `${flow.name}-run`;
  const file = manifestFile([flow.simulator({ events: 1, queue: name }, { name })]);
  return namesIn('run', (await documentsOf('run', ['-f', file])).slice(-1));
}

async function rewindKeys({ flow, returned }: RunningFlow): Promise<string[]> {
  const name = `${flow.name}-rewound`;
  const bridge = sink(flow, { topic: returned, queue: name }, { name });
  await runUntil(flow, bridge, { forwarded: 2 });
  const file = manifestFile([bridge]);
  // The group can keep its member for a moment after the connector has ended.
  return eventually(() => keysOf('rewind', '-f', file, '--to', 'Earliest', '--yes'));
}

async function eventKeys({ flow }: Pick<RunningFlow, 'flow'>): Promise<string[]> {
  const pipeline = flow.events({
    checks: [{ rule: 'event.amount > 0', reason: 'NoAmount' }],
    routing: 'All',
    routes: [
      { name: 'all', topic: flow.a, headers: { kind: '"claim"' }, output: { cloudEvents: 'Binary' } },
      { name: 'rest', drop: true },
    ],
  });
  const flags = ['--key', 'key', '-f', manifestFile([pipeline])];
  return [
    ...(await keysOf('check --event', fileWith('{"amount":1}'), ...flags)),
    ...(await keysOf('check --event', fileWith('{}'), ...flags)),
  ];
}

/** One event moves and changes, one stops being a dead letter, and one becomes one. */
async function diffKeys({ flow, kafka }: RunningFlow): Promise<string[]> {
  const inputTopic = `${flow.name}.compared`;
  await kafka.createTopic(inputTopic, { partitions: 1 });
  await kafka.produce(inputTopic, [{ value: '{"n":1}' }, { value: '{"n":2}' }, { value: '{"n":3}' }]);
  const spec = (name: string, rule: string, total: string) =>
    manifestFile([
      flow.events({
        inputTopic,
        checks: [{ rule, reason: 'Unwanted' }],
        routes: [{ name, topic: flow.a, fields: { total } }],
      }),
    ]);
  const live = spec('old', 'event.n != 2', 'event.n');
  return keysOf('diff', '-f', spec('new', 'event.n != 3', 'event.n + 1'), '--against', live, '--values');
}

async function offlineKeys({ flow }: RunningFlow, file: string): Promise<string[]> {
  const invalid = flow.pipeline({ routes: [{ name: 'all', topic: flow.a, when: 'client.' }] });
  return [
    ...(await keysOf('check', '-f', manifestFile([flow.bridge(), invalid]), '--offline')),
    ...(await keysOf('check --acls', '-f', file)),
    ...(await keysOf('check --event', fileWith(fullEvent), '-f', file)),
    ...(await keysOf('check --event', fileWith('not JSON'), '-f', file)),
    ...(await eventKeys({ flow })),
    ...(await keysOf('import', fileWith(connectorProperties))),
  ];
}

/** The first test file fails, and the second cannot be run. */
async function adoptionKeys({ flow }: RunningFlow): Promise<string[]> {
  const name = `${flow.name}-sent`;
  const folder = join(testFolder(), 'flow');
  const sample = fileWith('{"email":"ada@example.com"}');
  const init = await keysOf('init', 'flow', '--dir', folder, '--sample', sample);
  writeFileSync(join(folder, 'a.test.yaml'), 'cases: [{ name: a, input: { text: x }, expect: { outputs: [] } }]');
  writeFileSync(join(folder, 'b.test.yaml'), 'cases: none');
  const file = manifestFile([flow.bridge({ queue: name }), flow.pipeline({ inputTopic: name })]);
  return [
    ...init,
    ...(await keysOf('test', folder)),
    ...(await keysOf('send', 'mqkafkabridge', sample, '-f', file)),
    ...(await keysOf('send', 'clientpipeline', sample, '-f', file)),
  ];
}

export async function jsonOutputNames(running: RunningFlow): Promise<string[]> {
  const file = manifestFile(running.manifests);
  const names = await Promise.all([
    keysOf('status', '-f', file),
    deadLetterKeys(file),
    browseKeys(running, file),
    tailKeys(running, file),
    runKeys(running),
    rewindKeys(running),
    diffKeys(running),
    offlineKeys(running, file),
    adoptionKeys(running),
  ]);
  return names.flat();
}
