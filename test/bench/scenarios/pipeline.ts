import { topicBacklog } from '../backlogs.ts';
import { eventPipelineManifest as manifest, kafkaStreams, processor, processorOf } from '../contenders.ts';
import { alternate, type Effort } from '../measure.ts';
import { printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

export async function pipeline(rig: Rig, { scale, repeats }: Effort) {
  const count = Math.ceil(2_000_000 * scale);
  const run = await topicBacklog(rig, { ...usual, count });
  // Otherwise whoever went first would pay for the broker's compiling.
  await run((flow) => [processor(rig, flow)], { compare: ['bytes', 'JSON'] });
  const results = await alternate(repeats, {
    Streams: () => run((flow) => [kafkaStreams(rig, flow, 'throughput')]),
    Lifeline: () => run((flow) => [processor(rig, flow)]),
    // It writes the same fields in alphabetical order.
    EventPipeline: () => run((flow) => [processorOf(manifest(rig, flow))], { compare: ['JSON'], manifest }),
    // One for each partition, which is faster than one for each core.
    'Streams, 3 threads': () => run((flow) => [kafkaStreams(rig, flow, 'throughput', 3)]),
    'Lifeline, 3 replicas': () => run((flow) => [1, 2, 3].map(() => processor(rig, flow))),
  });
  printTable(`Pipeline: ${count} events`, results);
  for (const [ours, theirs] of [
    ['Lifeline', 'Streams'],
    ['EventPipeline', 'Streams'],
    ['Lifeline', 'Streams, 3 threads'],
    ['Lifeline, 3 replicas', 'Streams, 3 threads'],
  ]) {
    printTarget(`throughput of ${ours} over ${theirs}`, ratio(results, ours, theirs, 'per second'), { atLeast: 1.25 });
    printTarget('its CPU over theirs', ratio(results, ours, theirs, 'CPU µs each'), { atMost: 1 });
  }
}
