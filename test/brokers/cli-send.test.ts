import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf, manifestFile, startLifeline, testFolder } from '../support/cli.ts';
import { test } from '../support/flow.ts';
import { sharedKafka, sharedMq } from '../support/servers.ts';

async function succeeds(...args: string[]) {
  const { code, stdout, stderr } = await lifelineInProcess(...args);
  if (code !== 0) throw new Error(stderr);
  return { stdout, stderr };
}

test('each file arrives as a record of its own, byte for byte, through a bridge or straight', async ({
  flow,
  kafka,
  expect,
}) => {
  const bytes = Buffer.from('\uFEFF{"a":"é"}\r\n', 'utf16le');
  const file = join(folderOf({ 'a.json': bytes }), 'a.json');
  const manifests = manifestFile([flow.events(), flow.bridge()]);
  const flags = ['-f', manifests, '--key', 'K-1', '-H', 'region=a=b'];
  const { stdout } = await succeeds('send', flow.name, file, file, ...flags);
  expect(stdout).toContain(`Sent 2 messages to the queue ${flow.queue}, which mqkafkabridge/${flow.name} reads.`);
  await succeeds('send', flow.name, file, ...flags);
  await succeeds('send', `epipe/${flow.name}`, file, ...flags);
  await flow.start(flow.bridge());
  await expect.poll(() => kafka.consume(flow.raw)).toHaveLength(4);
  for (const record of await kafka.consume(flow.raw)) {
    expect(record).toMatchObject({ key: 'K-1', headers: { region: 'a=b' }, raw: { value: bytes } });
  }
});

test('the claims example runs, with its rows and samples sent as its kustomization says', async ({
  flow,
  kafka,
  expect,
  onTestFinished,
}) => {
  // The example has fixed names, and the brokers are shared.
  const own = (text: string) =>
    text
      .replace(/(opic|queue): ([\w-]+)/g, `$1: ${flow.name}.$2`)
      .replace('kind: Kustomization', `$&\nnamespace: ${flow.name}`)
      .replace('kafka:9092', sharedKafka().bootstrapServers[0])
      .replace('amqp://artemis:5672', sharedMq().amqp.url);
  const example = 'examples/claims';
  const names = readdirSync(example).filter((name) => name !== 'samples');
  const folder = folderOf(
    Object.fromEntries(names.map((name) => [name, own(readFileSync(join(example, name), 'utf8'))])),
  );
  const samples = readdirSync(join(example, 'samples')).map((name) => join(example, 'samples', name));
  const rows = await succeeds('send', 'claims', join(example, 'products.json'), '--lookup', 'product', '-f', folder);
  expect(rows.stdout).toContain(`Sent 2 rows to the topic ${flow.name}.products`);
  await succeeds('send', 'claims', ...samples, '-f', folder);
  const run = startLifeline(['run', '-f', folder]);
  onTestFinished(run.kill);
  await run.printed(/eventpipeline\/claims +True +Running +3 processed/);
  const values = async (topic: string) => (await kafka.consume(`${flow.name}.${topic}`)).map(({ value }) => value);
  await expect
    .poll(() => values('claims-large'))
    .toEqual([expect.stringMatching(/"gross":14875.60,.*"product":"Home and contents"/)]);
  await expect.poll(() => values('claim-lines')).toHaveLength(2);
  await run.interrupt();
});

test('init takes its samples from a queue or a topic, and consumes nothing', async ({ flow, jms, kafka, expect }) => {
  const bodies = ['{"id":1}', 'stray', '{"id":2}', '{"id":3}'];
  await jms.send(
    flow.queue,
    bodies.map((text) => ({ text })),
  );
  await kafka.createTopic(flow.raw, { partitions: 1 });
  await kafka.produce(
    flow.raw,
    bodies.map((value) => ({ value })),
  );
  const sources = [
    ['--queue', flow.queue, '--amqp', sharedMq().amqp.url],
    ['--topic', flow.raw, '--like', flow.name, '-f', manifestFile([flow.events()])],
  ];
  for (const source of sources) {
    const folder = testFolder();
    const { stderr } = await succeeds('init', 'claims', '--dir', folder, '--limit', '3', ...source);
    expect(stderr).toMatch(/leaving out (message|record) 2/);
    const samples = readdirSync(join(folder, 'samples')).map((name) =>
      readFileSync(join(folder, 'samples', name), 'utf8'),
    );
    expect(samples).toEqual(['{"id":1}', '{"id":2}']);
  }
  expect(await jms.depth(flow.queue)).toBe(4);
});

test('init tells XML in a topic, and its test keeps the code page that the header names', async ({
  flow,
  kafka,
  expect,
}) => {
  await kafka.createTopic(flow.raw, { partitions: 1 });
  const value = Buffer.from('<order><name>Müller</name></order>', 'latin1');
  await kafka.produce(flow.raw, [{ value, headers: { 'mq.ccsid': '819' } }]);
  const folder = testFolder();
  const source = ['--topic', flow.raw, '--like', flow.name, '-f', manifestFile([flow.events()])];
  await succeeds('init', 'orders', '--dir', folder, ...source);
  expect(readFileSync(join(folder, 'orders.test.yaml'), 'utf8')).toContain('name: Müller');
  await succeeds('test', folder);
});
