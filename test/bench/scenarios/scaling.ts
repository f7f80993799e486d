import { queueBacklog, topicBacklog } from '../backlogs.ts';
import { connector, processor } from '../contenders.ts';
import { alternate, type Effort, type Results } from '../measure.ts';
import { figure, printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

const changes = {
  usual: {},
  '48 partitions': { partitions: 48 },
  'ten times the size': { eventBytes: usual.eventBytes * 10 },
  '10,000 categories': { categories: 10_000 },
};

/** A rate holds if it keeps three quarters of the usual one: in records or, where those are larger, in bytes. */
function report(title: string, results: Results): void {
  printTable(title, results);
  for (const name of [...results.keys()].slice(1)) {
    const size = (changes[name].eventBytes ?? usual.eventBytes) / usual.eventBytes;
    const kept = ratio(results, name, 'usual', 'per second').map((share) => share * size);
    printTarget(`${name}: ${size > 1 ? 'bytes' : 'records'} a second over the usual`, kept, { atLeast: 0.75 });
    printTarget('peak MB', figure(results, name, 'peak MB'), { atMost: 150 });
  }
}

export async function scaling(rig: Rig, { scale }: Effort) {
  const shapeOf = (name: string, count: number) => {
    const shape = { ...usual, ...changes[name] };
    return { ...shape, count: Math.ceil((shape.eventBytes > usual.eventBytes ? count / 4 : count) * scale) };
  };
  async function each(names: string[], run) {
    // Otherwise the usual input would pay for the brokers' compiling, and flatter the others.
    await run('usual');
    return alternate(1, Object.fromEntries(names.map((name) => [name, () => run(name)])));
  }
  const names = Object.keys(changes);
  const routed = await each(names, async (name) =>
    (await topicBacklog(rig, shapeOf(name, 800_000)))((run) => [processor(rig, run)]),
  );
  report('Scaling of the pipeline', routed);
  const bridging = names.filter((name) => !changes[name].categories);
  report(
    'Scaling of the bridge',
    await each(bridging, (name) => queueBacklog(rig, shapeOf(name, 120_000), { start: connector })),
  );
}
