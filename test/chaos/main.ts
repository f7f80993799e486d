// `npm run chaos`, which docs/chaos.md describes.
import { Command, InvalidArgumentError, Option } from 'commander';
import { faultKinds } from './faults.ts';
import { runChaos } from './run.ts';
import { startServers } from './servers.ts';
import type { Blow } from './verdict.ts';

function whole(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

const { rate, ...options } = new Command('npm run chaos --')
  .description('Pushes events through faults on private brokers, and has the Java consumer judge what arrives.')
  .option('--seed <number>', 'decides the events and the faults', whole, 1)
  .option('--events <count>', 'the least number of events', whole, 200_000)
  .option('--faults <count>', 'the number of faults', whole, 5 * faultKinds.length)
  .option('--rate <count>', 'events a second', whole, 1_000)
  .addOption(new Option('--kinds <kind...>', 'only these faults').choices(faultKinds))
  .option('--long', 'every pause outlasts the timeout that it threatens')
  .option('--logs <directory>', "where the workloads' logs are left", 'chaos-logs')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse()
  .opts<{ seed: number; events: number; faults: number; rate: number; logs: string }>();

const seconds = (ms: number) => Math.round(ms / 100) / 10;
const progress = (line: string) => console.log(`${new Date().toISOString().slice(11, 21)} ${line}`);

const summary = (blows: Blow[]) => ({
  faults: blows.length,
  flowing: blows.filter(({ flowing }) => flowing).length,
  overlapped: blows.filter(({ overlapped }) => overlapped).length,
  'longest recovery (s)': seconds(Math.max(...blows.map(({ recoveryMs }) => recoveryMs))),
});

progress('starting three Kafka brokers, Artemis and Apicurio');
const servers = await startServers();
try {
  const outcome = await runChaos(servers, { ...options, ratePerSecond: rate, progress });
  const { events, blows, streams, findings, longestWaitMs } = outcome;
  const kinds = faultKinds.map((kind) => [kind, blows.filter((blow) => blow.kind === kind)] as const);
  const rows = [...kinds.filter(([, some]) => some.length > 0), ['all', blows] as const];
  console.table(Object.fromEntries(rows.map(([kind, some]) => [kind, summary(some)])));
  console.table(streams, ['expected', 'read', 'lost', 'repeated', 'outOfOrder', 'wrong']);
  console.log(`Seed ${options.seed}: ${events} events and ${blows.length} faults in ${seconds(performance.now())} s.`);
  console.log(`The longest that an event was seen waiting in the pipeline's input was ${seconds(longestWaitMs)} s.`);
  console.log(findings.join('\n') || "Every promise held, and status equals the judge's counts.");
  process.exitCode = findings.length > 0 ? 1 : 0;
} finally {
  await servers.stop();
}
