// The benchmarks of docs/performance.md.
import { cpus, totalmem } from 'node:os';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { wholeNumber } from '../../cli/flags.ts';
import { openRig, startBrokers } from './rig.ts';
import { bridge } from './scenarios/bridge.ts';
import { idle } from './scenarios/idle.ts';
import { latency } from './scenarios/latency.ts';
import { memory } from './scenarios/memory.ts';
import { operator } from './scenarios/operator.ts';
import { options } from './scenarios/options.ts';
import { pipeline } from './scenarios/pipeline.ts';
import { release } from './scenarios/release.ts';
import { scaling } from './scenarios/scaling.ts';
import { table } from './scenarios/table.ts';

/** The operator is last, since its 550 topics would weigh on the broker. */
const scenarios = { pipeline, bridge, memory, table, scaling, options, latency, idle, release, operator };

const between = (least: number, most: number) => (given: string | number) => {
  if (Number(given) >= least && Number(given) <= most) return Number(given);
  throw new InvalidArgumentError(`It must be from ${least} to ${most}.`);
};

const command = new Command('npm run bench --')
  .addArgument(new Argument('[scenario...]', 'by default all').choices(Object.keys(scenarios)))
  .option('--repeats <count>', 'rounds of each comparison', (text) => between(1, 20)(wholeNumber(text)), 3)
  .option('--scale <factor>', 'multiplies backlogs and waits', between(0.05, 4), 1)
  .parse();
if (process.platform !== 'linux') command.error('The benchmarks read /proc, so they need Linux.');

const memoryGb = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memoryGb} GiB, Node ${process.versions.node}`);
console.log('Each figure is a median, with the least and the greatest in brackets.');

const brokers = await startBrokers();
const rig = await openRig(brokers);
try {
  for (const [name, run] of Object.entries(scenarios)) {
    if (command.args.length === 0 || command.args.includes(name)) await run(rig, command.opts());
  }
} finally {
  await rig.stop();
  await brokers.stop();
}
