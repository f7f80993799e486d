// Makes a resource of each kind, with unique names, runs their workloads and measures them. It needs no test runner.
import { resource } from '../../crds/resource.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { secretsFromEnv } from '../../lib/service/settings.ts';
import { KafkaPool } from '../../operator/measure/kafka-pool.ts';
import { Measurer } from '../../operator/measure/measurer.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge, simulatorRun } from './manifests.ts';
import { sharedKafka, sharedMq, unique } from './servers.ts';
import { startWorkload, type Workload, type WorkloadOptions } from './workload.ts';

const log = createLog('test');

export function createFlow({ kafka = sharedKafka(), mq = sharedMq(), secrets = secretsFromEnv({}) } = {}) {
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
  const meters = new Map<string, Measurer>();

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
    events: kind(eventPipeline, {
      inputTopic: names.raw,
      deadLetterTopic: names.dlq,
      routes: [{ name: 'all', topic: names.a }],
    }),

    /** Runs the resource's workload until the test ends. */
    async start(subject, options?: WorkloadOptions) {
      const workload = await startWorkload(subject, options);
      workloads.push(workload);
      return workload;
    },

    /** What the operator measures in Kafka for the resource's status. */
    async figures(subject) {
      const key = `${subject.kind}/${subject.metadata.name}`;
      const measurer = meters.get(key) ?? new Measurer(pool);
      meters.set(key, measurer);
      const { measured, problem } = await measurer.measure(subject, secrets);
      return measured ?? { problem };
    },

    logs: () => workloads.map((workload) => workload.log()).join('\n'),
    stop: () =>
      Promise.all([...workloads.map(({ kill }) => kill()), ...[...meters.values()].map((one) => one.close())]),
  };
}

export type Flow = ReturnType<typeof createFlow>;
