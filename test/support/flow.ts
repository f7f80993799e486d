// A `test` whose fixtures are the Java clients, one of each a file, and a flow with names of its own on the shared brokers.
import { test as base } from 'vitest';
import { resource } from '../../crds/resource.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { secretsFromEnv } from '../../lib/service/settings.ts';
import { KafkaPool } from '../../operator/measure/kafka-pool.ts';
import { Meter } from '../../operator/measure/meter.ts';
import { startJmsPeer, type JmsPeer } from './jms-peer.ts';
import { startKafkaPeer, type KafkaPeer } from './kafka-peer.ts';
import { clientPipeline, mqKafkaBridge, simulatorRun } from './manifests.ts';
import { sharedKafka, sharedMq, unique } from './servers.ts';
import { startWorkload, type Workload, type WorkloadOptions } from './workload.ts';

const secrets = secretsFromEnv({});
const log = createLog('test');

/** A client event in the reference system's format. */
export function clientEvent(id: string, category: number, person: object = {}): string {
  const insuredPerson = { id: 2, code: 'P02', first_name: 'Test', last_name: 'Person', ...person };
  const payload = { id, code: 'C02', client_category_id: category, insuredPerson };
  return JSON.stringify({ txid: id, type: 'ClientUpdated', timestamp: 1700000000000, payload });
}

/** A record of the category topic. */
export function categoryRow(id: number, name: string | null) {
  const key = Buffer.alloc(4);
  key.writeInt32BE(id);
  return { key, value: name && JSON.stringify({ id, category_name: name, updatedTime: 1 }) };
}

export const standardRows = ['Personal', 'VIP', 'Employee', 'Business'].map((name, i) => categoryRow(i + 1, name));

export function createFlow({ kafka = sharedKafka(), mq = sharedMq() } = {}) {
  const name = unique('flow');
  const names = {
    queue: name,
    raw: `${name}.raw`,
    rawDlq: `${name}.raw-dlq`,
    categories: `${name}.categories`,
    a: `${name}.a`,
    b: `${name}.b`,
    dlq: `${name}.dlq`,
  };
  const routes = [
    { name: 'business', categories: ['Business'], topic: names.b },
    { name: 'other', topic: names.a },
  ];
  const kind =
    (manifest, usual) =>
    (spec = {}, metadata = {}) =>
      resource.parse(manifest({ kafka, ...usual, ...spec }, { name, ...metadata }));
  const workloads: Workload[] = [];
  const pool = new KafkaPool((connection) => connectKafka(connection, { clientId: 'test', secrets, log }));
  const meters = new Map<string, Meter>();

  return {
    name,
    ...names,
    simulator: kind(simulatorRun, { mq, queue: names.queue, categoriesTopic: names.categories }),
    bridge: kind(mqKafkaBridge, { mq, queue: names.queue, topic: names.raw, deadLetterTopic: names.rawDlq }),
    pipeline: kind(clientPipeline, {
      inputTopic: names.raw,
      categoriesTopic: names.categories,
      deadLetterTopic: names.dlq,
      routes,
    }),

    /** Runs the resource's workload until the test ends. */
    async start(subject, options?: WorkloadOptions) {
      const workload = await startWorkload(subject, options);
      workloads.push(workload);
      return workload;
    },

    /** What the operator measures in Kafka for the resource's status. */
    async figures(subject) {
      const meter = meters.get(subject.kind) ?? new Meter(pool);
      meters.set(subject.kind, meter);
      const { measured, problem } = await meter.measure(subject, secrets);
      return measured ?? { problem };
    },

    logs: () => workloads.map((workload) => workload.log()).join('\n'),
    stop: () =>
      Promise.all([...workloads.map(({ kill }) => kill()), ...[...meters.values()].map((one) => one.close())]),
  };
}

export type Flow = ReturnType<typeof createFlow>;

const perFile = (start: () => Promise<{ stop(): Promise<void> }>) => [
  // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
  async ({}, use) => {
    const peer = await start();
    await use(peer);
    await peer.stop();
  },
  { scope: 'file' },
];

export const test = base.extend<{ kafka: KafkaPeer; jms: JmsPeer; flow: Flow }>({
  kafka: perFile(startKafkaPeer),
  jms: perFile(startJmsPeer),
  async flow({ onTestFailed }, use) {
    const flow = createFlow();
    onTestFailed(() => console.error(flow.logs()));
    await use(flow);
    await flow.stop();
  },
});
