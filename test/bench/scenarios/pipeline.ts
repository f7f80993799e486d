import { topicBacklog } from '../backlogs.ts';
import { kafkaStreams, processor } from '../contenders.ts';
import { alternate, type Effort } from '../measure.ts';
import { printTable, printTarget, ratio } from '../report.ts';
import { usual, type Rig } from '../rig.ts';

export async function pipeline(rig: Rig, { scale, repeats }: Effort) {
  const count = Math.ceil(2_000_000 * scale);
  const run = await topicBacklog(rig, { ...usual, count });
  const results = await alternate(repeats, { Lifeline: () => run(processor), Streams: () => run(kafkaStreams) });
  printTable(`Pipeline: ${count} events`, results);
  printTarget('throughput over that of Streams', ratio(results, 'Lifeline', 'Streams', 'per second'), {
    atLeast: 1.25,
  });
  printTarget('CPU over that of Streams', ratio(results, 'Lifeline', 'Streams', 'CPU µs each'), { atMost: 1 });
}
