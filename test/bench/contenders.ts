// Each program that is measured, started under a name that its queue, topics and group take.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { resource } from '../../crds/resource.ts';
import { bundleOf, nodeFlags } from '../../runner/pod/image.ts';
import { clientPipeline, mqKafkaBridge } from '../support/manifests.ts';
import { startWorkload } from '../support/workload.ts';
import { startProgram, type Rig } from './rig.ts';

/** The Java programs have settings for each. Lifeline runs with its defaults throughout. */
type Favour = 'throughput' | 'latency';

export interface PipelineRun {
  name: string;
  input: string;
  categories: string;
}

export interface Options {
  when?: string;
  compression?: string;
  /** The folder of another build. By default, the working tree. */
  build?: string;
}

const programOf = (name: string, build?: string) => ({ program: [...nodeFlags, bundleOf(name, build)] });

export const outputsOf = (name: string) => [`${name}.a`, `${name}.b`, `${name}.dlq`];

export function pipelineManifest(
  { spec }: Rig,
  { name, input, categories }: PipelineRun,
  { when, compression }: Options = {},
) {
  const [a, b, deadLetterTopic] = outputsOf(name);
  const routes = [
    { name: 'business', categories: ['Business'], when, topic: b },
    { name: 'other', when, topic: a },
  ];
  const topics = { inputTopic: input, categoriesTopic: categories, deadLetterTopic };
  return clientPipeline({ kafka: { ...spec.kafka, compression }, applicationId: name, routes, ...topics }, { name });
}

export function eventPipelineManifest({ spec: { kafka } }: Rig, { name, input, categories }: PipelineRun) {
  const manifest = parse(readFileSync(new URL('event-pipeline.yaml', import.meta.url), 'utf8'));
  const { spec } = manifest;
  manifest.metadata.name = name;
  Object.assign(spec, { kafka, applicationId: name, inputTopic: input });
  spec.deadLetterTopic = `${name}.${spec.deadLetterTopic}`;
  spec.lookups[0].topic = categories;
  for (const route of spec.routes) route.topic = `${name}.${route.topic}`;
  return manifest;
}

export const processorOf = (manifest: object, build?: string) =>
  startWorkload(resource.parse(manifest), programOf('processor', build));

export const processor = (rig: Rig, run: PipelineRun, options?: Options) =>
  processorOf(pipelineManifest(rig, run, options), options?.build);

export const kafkaStreams = (rig: Rig, { name, input, categories }: PipelineRun, favour: Favour, threads = 1) =>
  rig.java('StreamsPipeline', [rig.kafkaAddress, input, categories, name, rig.directory, favour, String(threads)]);

export const bridgeManifest = ({ spec }: Rig, name: string) =>
  mqKafkaBridge({ ...spec, queue: name, topic: name }, { name });

export const connector = (rig: Rig, name: string, options?: Options) =>
  startWorkload(resource.parse(bridgeManifest(rig, name)), programOf('connector', options?.build));

export const jmsLoop = (rig: Rig, name: string, url: string, favour: Favour = 'throughput') =>
  rig.java('JmsLoop', [url, name, rig.kafkaAddress, name, favour]);

export const bareDrain = (rig: Rig, name: string) =>
  startProgram(process.execPath, [fileURLToPath(new URL('bare-drain.mjs', import.meta.url)), rig.amqpUrl, name]);
