import { queueBacklog } from '../backlogs.ts';
import { bareDrain, connector, jmsLoop } from '../contenders.ts';
import { alternate, type Effort } from '../measure.ts';
import { printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

export async function bridge(rig: Rig, { scale, repeats }: Effort) {
  // A shorter backlog is over before the JVM has compiled its loop.
  const shape = { ...usual, count: Math.ceil(400_000 * scale) };
  // Otherwise whoever went first would pay for the brokers' compiling.
  await queueBacklog(rig, shape, { start: connector });
  const results = await alternate(repeats, {
    'bare drain': () => queueBacklog(rig, shape, { start: bareDrain, discards: true }),
    Lifeline: () => queueBacklog(rig, shape, { start: connector }),
    'Java loop': () => queueBacklog(rig, shape, { start: jmsLoop }),
    'Java loop on CORE': () => queueBacklog(rig, shape, { start: jmsLoop, url: rig.coreUrl }),
  });
  printTable(`Bridge: ${shape.count} messages`, results);
  for (const [other, atLeast] of Object.entries({ 'Java loop': 1, 'Java loop on CORE': 1, 'bare drain': 0.85 })) {
    printTarget(`throughput over that of the ${other}`, ratio(results, 'Lifeline', other, 'per second'), { atLeast });
  }
}
