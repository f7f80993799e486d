import { topicBacklog } from '../backlogs.ts';
import { processor, type Options } from '../contenders.ts';
import { alternate, type Effort } from '../measure.ts';
import { printTable } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

const choices: Record<string, Options> = {
  usual: {},
  'when on every route': { when: 'client.client_category_id > 0' },
  ...Object.fromEntries(['Lz4', 'Snappy', 'Zstd', 'Gzip'].map((compression) => [compression, { compression }])),
};

/** What a pipeline's options cost. None changes its output, so all are held to the same. */
export async function options(rig: Rig, { scale }: Effort) {
  const run = await topicBacklog(rig, { ...usual, count: Math.ceil(800_000 * scale) });
  // Otherwise the first would pay for the broker's compiling.
  await run((flow) => [processor(rig, flow)]);
  const runs = Object.entries(choices).map(([name, chosen]) => [
    name,
    () => run((flow) => [processor(rig, flow, chosen)]),
  ]);
  printTable('Options of the pipeline', await alternate(1, Object.fromEntries(runs)));
}
