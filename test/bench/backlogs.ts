// One contender through one backlog, with its output checked.
import assert from 'node:assert/strict';
import { unique } from '../support/servers.ts';
import { bridgeManifest, outputsOf, pipelineManifest, type PipelineRun } from './contenders.ts';
import { sum, timeBacklog } from './measure.ts';
import type { Comparison, Digest, Program, Rig, Shape } from './rig.ts';

/** Only a workload has a report, and only a workload keeps counts. */
const isLifeline = (program: Program) => 'report' in program;

interface Judging {
  /** A run's outputs must equal those of the first run that was compared in the same way. */
  compare?: Comparison[];
  /** The resource whose counts are checked. */
  manifest?: (rig: Rig, run: PipelineRun) => object;
}

/** Loads a topic once. Every run over it must route all of it, and by default to the same bytes as the first. */
export async function topicBacklog(rig: Rig, shape: Shape) {
  const [input, categories] = await Promise.all([rig.eventTopic(shape), rig.categoryTopic(shape.categories)]);
  const expected: Partial<Record<Comparison, Digest[]>> = {};
  return async (
    start: (run: PipelineRun) => (Program | Promise<Program>)[],
    { compare = ['bytes'], manifest = pipelineManifest }: Judging = {},
  ) => {
    const name = unique('pipeline');
    const run = { name, input, categories };
    const outputs = outputsOf(name);
    await rig.createTopics(outputs, shape.partitions);
    const done = async () => sum((await rig.kafka.committed(name, input)).values());
    const programs = await Promise.all(start(run));
    const figures = await timeBacklog(programs, shape.count, done);
    const invalid = Math.floor(shape.count / 1000);
    for (const comparison of compare) {
      const digests = await rig.digest(outputs, comparison);
      assert.equal(sum(digests.map(({ count }) => count)), shape.count, 'the output is not complete');
      assert.equal(digests[2].count, invalid, 'the dead letters are not the invalid events');
      assert.deepEqual(digests, (expected[comparison] ??= digests), `the outputs differ as ${comparison}`);
    }
    if (programs.some(isLifeline)) {
      const { processed, deadLetters } = await rig.counts(manifest(rig, run));
      assert.deepEqual([processed, deadLetters], [shape.count, invalid], 'the counts are wrong');
    }
    await rig.deleteTopics(outputs);
    return figures;
  };
}

interface Draining {
  start(rig: Rig, name: string, url: string): Program | Promise<Program>;
  /** Messages are sent in the protocol that they are read in, so that the broker converts none. */
  url?: string;
  discards?: boolean;
}

/** Loads a queue, which the contender must copy to the topic of the same name. */
export async function queueBacklog(rig: Rig, shape: Shape, { start, url = rig.amqpUrl, discards }: Draining) {
  const name = unique('bridge');
  await rig.createTopics([name], shape.partitions);
  const sent = await rig.loadQueue(url, name, shape);
  const done = async () => shape.count - (await rig.mq.depth(name));
  const program = await start(rig, name, url);
  const figures = await timeBacklog([program], shape.count, done);
  if (!discards) assert.deepEqual(await rig.digest([name]), [sent], 'the topic is not what was sent');
  if (isLifeline(program)) {
    assert.equal((await rig.counts(bridgeManifest(rig, name))).forwarded, shape.count, 'the count is wrong');
  }
  await rig.deleteTopics([name]);
  return figures;
}
