// Private brokers, and the Java program that loads and judges them (java/Driver.java).
import { fileURLToPath } from 'node:url';
import { kafkaConnection } from '../../crds/kafka.ts';
import { resource } from '../../crds/resource.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { KafkaPool } from '../../operator/measure/kafka-pool.ts';
import { Measurer } from '../../operator/measure/measurer.ts';
import { startArtemis } from '../../sandbox/artemis.ts';
import { compileJava, jvmArguments, mavenJars } from '../../sandbox/java.ts';
import { startKafka } from '../../sandbox/kafka.ts';
import { startParts } from '../../runner/parts.ts';
import { scratchDirectory, tether } from '../../runner/tether.ts';
import { startJavaPeer } from '../support/java-peer.ts';
import { unique } from '../support/servers.ts';

const source = (name: string) => fileURLToPath(new URL(`java/${name}`, import.meta.url));

/** Both compilers, and the collector with the best throughput. */
const jvmTuning = (heap: string) => ['-XX:+UseParallelGC', `-Xms${heap}`, `-Xmx${heap}`];

export interface Shape {
  count: number;
  eventBytes: number;
  partitions: number;
  categories: number;
}

export const usual = { eventBytes: 315, partitions: 3, categories: 4 };

export type Digest = { count: number; hash: string };
/** As JSON, the order of an object's fields does not matter. */
export type Comparison = 'bytes' | 'JSON';
export type Rig = Awaited<ReturnType<typeof openRig>>;

export function startBrokers() {
  return startParts(undefined, async (parts) => {
    const [kafka, artemis] = await Promise.all([
      parts.add(startKafka({ jvmTuning: jvmTuning('1g'), properties: { 'log.segment.delete.delay.ms': 0 } })),
      // Room for the longest backlog, so that no run pages.
      parts.add(startArtemis({ jvmTuning: jvmTuning('3g'), syncJournal: true })),
    ]);
    return { kafkaAddress: kafka.bootstrapServers[0], amqpUrl: artemis.url };
  });
}

export async function openRig({ kafkaAddress, amqpUrl }: { kafkaAddress: string; amqpUrl: string }) {
  const jars = [await mavenJars('artemis'), await mavenJars('bench', {}, source('pom.xml'))];
  const programs = ['StreamsPipeline', 'JmsLoop', 'Queues'].map((name) => source(`${name}.java`));
  const classPath = await compileJava(programs, [await mavenJars('kafka'), ...jars]);
  const driver = await startJavaPeer('Driver', classPath, source('Driver.java'), jvmTuning('1g'));
  const call = <T = void>(method: string, params: object) => driver.call<T>(method, { kafka: kafkaAddress, ...params });
  const scratch = await scratchDirectory();

  const spec = { kafka: { bootstrapServers: [kafkaAddress] }, mq: { amqp: { url: amqpUrl } } };
  const options = { clientId: 'bench', secrets: () => '', log: createLog('bench') };
  const kafka = connectKafka(kafkaConnection.parse(spec.kafka), options);
  const mq = connectMq(spec.mq, options);

  return {
    kafkaAddress,
    amqpUrl,
    /** The same port, for Artemis's own protocol. */
    coreUrl: amqpUrl.replace('amqp:', 'tcp:'),
    spec,
    kafka,
    mq,
    directory: scratch.path,

    createTopics: (topics: string[], partitions: number) => call('createTopics', { topics, partitions }),
    deleteTopics: (topics: string[]) => call('deleteTopics', { topics }),
    /** Makes a topic of so many categories, of which every fourth is Business. */
    async categoryTopic(categories: number) {
      const topic = unique('categories');
      await call('createTopics', { topics: [topic], partitions: 1 });
      await call('loadCategories', { topic, categories });
      return topic;
    },
    /** Makes a topic of events, with the headers that a bridge gives them. */
    async eventTopic(shape: Shape) {
      const topic = unique('events');
      await call('createTopics', { topics: [topic], partitions: shape.partitions });
      await call('loadTopic', { topic, ...shape });
      return topic;
    },
    /** Writes the rows with the numbers from `from` and below `to`. Each has its key in the field `code`. */
    loadRows: (rows: { topic: string; from: number; to: number; rowBytes: number; version: number }) =>
      call('loadRows', rows),
    /** Writes events that name rows, and gives the digest of their outputs. The first `updated` rows have version 1. */
    loadLookups: (events: { topic: string; count: number; rows: number; updated: number; rowBytes: number }) =>
      call<Digest>('loadLookups', events),
    /** Sends persistent messages, and gives the digest of a topic that holds them all. */
    loadQueue: (url: string, queue: string, shape: Shape) => call<Digest>('loadQueue', { url, queue, ...shape }),
    /** Of each topic's committed keys and values, and their order within each key. */
    digest: (topics: string[], as: Comparison = 'bytes') => call<Digest[]>('digest', { topics, as }),
    /** What the operator would put in the resource's status. */
    async counts(manifest: object) {
      const measurer = new Measurer(new KafkaPool((connection) => connectKafka(connection, options)));
      const { measured, problem } = await measurer.measure(resource.parse(manifest), options.secrets);
      await measurer.close();
      if (problem) throw new Error(problem.message);
      return measured as Record<string, number>;
    },
    /** Sends at a steady rate, and gives each event's milliseconds until it was read, once, from one of the topics. */
    latencies: (run: Shape & { url: string; queue: string; topics: string[]; perSecond: number }) =>
      call<number[]>('latencies', run),

    java: (main: string, args: string[]) =>
      startProgram('java', [...jvmArguments(classPath, jvmTuning('256m')), main, ...args]),
    stop: () => Promise.all([driver.stop(), kafka.close(), mq.close(), scratch.remove()]),
  };
}

/** What a benchmark needs of a process. A workload has it too. */
export interface Program {
  pid: number;
  exited: Promise<number>;
  log(): string;
  kill(): Promise<unknown>;
}

export function startProgram(command: string, args: string[], env?: NodeJS.ProcessEnv): Program {
  const lines: string[] = [];
  const { child, exited, stop } = tether(command, args, { env, onLine: (line) => lines.push(line) });
  return { pid: child.pid, exited, log: () => lines.join('\n'), kill: () => stop() };
}
