import { createHmac } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { stringify } from 'yaml';
import { resourcePath } from '../../operator/kube/paths.ts';
import { kubectl } from '../../sandbox/clients.ts';
import { testFolder } from '../support/cli.ts';
import { sharedCluster } from '../support/cluster.ts';
import { startKafkaPeer, type KafkaPeer } from '../support/kafka-peer.ts';
import { openMq, put } from '../support/mq-client.ts';
import { admin, installDefinitions, test } from '../support/operator-bench.ts';
import { sharedKafka, sharedMq, unique } from '../support/servers.ts';
import { kstatus } from '../support/status-invariants.ts';

let kafka: KafkaPeer;
beforeAll(async () => {
  [kafka] = await Promise.all([startKafkaPeer(), installDefinitions()]);
});
afterAll(() => kafka?.stop());

const example = 'examples/claims';
const read = (file: string) => readFile(join(example, file), 'utf8');

const replacing = (kind: string, fields: object) => ({
  target: { kind },
  patch: stringify(Object.entries(fields).map(([field, value]) => ({ op: 'replace', path: `/spec/${field}`, value }))),
});

test('the claims example goes from its queue to its topics', async ({ bench, expect, onTestFinished }) => {
  const [queue, raw, dlq, products, large, lines] = ['Q', 'raw', 'dlq', 'products', 'large', 'lines'].map(unique);
  await kafka.createTopic(products, { config: { 'cleanup.policy': 'compact' } });
  const rows = Object.entries(JSON.parse(await read('products.json')));
  await kafka.produce(
    products,
    rows.map(([key, row]) => ({ key, value: JSON.stringify(row) })),
  );

  // The overlay changes only addresses and names, because other tests share these brokers.
  const overlay = testFolder(onTestFinished);
  const topics = { 'lookups/0/topic': products, 'routes/1/topic': large, 'routes/2/topic': lines };
  const patches = [
    replacing('MqKafkaBridge', { kafka: sharedKafka(), mq: sharedMq(), queue, topic: raw }),
    replacing('EventPipeline', { kafka: sharedKafka(), inputTopic: raw, deadLetterTopic: dlq, ...topics }),
  ];
  const kustomization = { namespace: bench.namespace, resources: [relative(overlay, example)], patches };
  await writeFile(join(overlay, 'kustomization.yaml'), stringify(kustomization));
  await bench.start();
  await kubectl(sharedCluster(), ['apply', '-k', overlay]);

  const mq = openMq(sharedMq());
  onTestFinished(() => mq.close());
  const samples = await Promise.all(['large', 'small', 'trial'].map((name) => read(`samples/${name}.json`)));
  await put(mq, { queue }, [...samples, samples[0].replace('HOME', 'BOAT')]);

  const pipeline = () => admin.call({ path: resourcePath('EventPipeline', bench.namespace, 'claims') });
  const routes = [
    { name: 'trials', count: 1 },
    { name: 'large', count: 1 },
    { name: 'lines', count: 2 },
  ];
  await expect.poll(pipeline).toMatchObject({ status: { processed: 4, lag: 0, deadLettersPending: 1, routes } });
  await expect.poll(async () => kstatus(await pipeline())).toBe('Current');

  const records = (topic: string) => async () => (await kafka.consume(topic)).map(({ key, value }) => [key, value]);
  const email = createHmac('sha256', 'an-example-key-that-protects-nothing').update('ada@example.com').digest('hex');
  await expect
    .poll(records(large))
    .toEqual([
      ['P-1001', `{"claim_id":"C-1001","gross":14875.60,"holder":{"email":"${email}"},"product":"Home and contents"}`],
    ]);
  await expect
    .poll(records(lines))
    .toEqual(['GLASS', 'LABOUR'].map((code) => ['P-2002', `{"claim_id":"C-1002","code":"${code}"}`]));
});
