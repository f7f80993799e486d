import { queueBacklog, topicBacklog } from '../backlogs.ts';
import { connector, processor } from '../contenders.ts';
import { alternate, type Effort } from '../measure.ts';
import { figure, printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

/** Once each, since a peak varies little. */
export async function memory(rig: Rig, { scale }: Effort) {
  const shape = (count: number) => ({ ...usual, count: Math.ceil(count * scale) });
  const results = await alternate(1, {
    processor: async () => (await topicBacklog(rig, shape(300_000)))((run) => [processor(rig, run)]),
    'processor, ten times': async () => (await topicBacklog(rig, shape(3_000_000)))((run) => [processor(rig, run)]),
    connector: () => queueBacklog(rig, shape(50_000), { start: connector }),
    'connector, ten times': () => queueBacklog(rig, shape(500_000), { start: connector }),
  });
  printTable('Memory: a backlog, and one ten times as long', results);
  for (const name of ['processor', 'connector']) {
    const longer = `${name}, ten times`;
    printTarget(`peak MB of the ${name}`, figure(results, longer, 'peak MB'), { atMost: 150 });
    printTarget('over that of the shorter backlog', ratio(results, longer, name, 'peak MB'), { atMost: 1.1 });
  }
}
