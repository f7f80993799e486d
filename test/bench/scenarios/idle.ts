import { setTimeout as sleep } from 'node:timers/promises';
import { unique } from '../../support/servers.ts';
import { connector, processor } from '../contenders.ts';
import { alternate, coreShares, until, type Effort } from '../measure.ts';
import { figure, printTable, printTarget } from '../report.ts';
import { usual, type Rig } from '../rig.ts';
import { peakMb } from '../usage.ts';

export async function idle(rig: Rig, { scale, repeats }: Effort) {
  const input = unique('bridge');
  const run = { name: unique('pipeline'), input, categories: await rig.categoryTopic(usual.categories) };
  const starts = { connector: () => connector(rig, input), processor: () => processor(rig, run) };

  async function ready(start: typeof starts.connector) {
    const began = performance.now();
    const workload = await start();
    await until([workload], workload.ready, 20);
    return { workload, seconds: (performance.now() - began) / 1000 };
  }

  // The first start makes the topics, which later ones find.
  const resting = [await ready(starts.connector), await ready(starts.processor)];
  const pids = resting.map(({ workload }) => workload.pid);
  await sleep(10_000 * scale);
  const shares = await coreShares(pids, 20 * scale);
  const figures = (index: number) => ({
    'first start, s': resting[index].seconds,
    '% of a core': shares[index],
    'peak MB': peakMb(pids[index]),
  });
  const atRest = new Map(Object.keys(starts).map((name, index) => [name, [figures(index)]]));
  await Promise.all(resting.map(({ workload }) => workload.terminate()));

  const restart = (start: typeof starts.connector) => async () => {
    const { workload, seconds } = await ready(start);
    await workload.terminate();
    return { 'ready after s': seconds };
  };
  const restarts = await alternate(repeats, {
    connector: restart(starts.connector),
    processor: restart(starts.processor),
  });
  printTable('Idle', atRest);
  for (const name of atRest.keys()) {
    printTarget(`% of a core for the ${name}`, figure(atRest, name, '% of a core'), { atMost: 1 });
    printTarget('seconds until it is ready', figure(restarts, name, 'ready after s'), { atMost: 1.5 });
  }
}
