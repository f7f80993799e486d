// What the examples' `run` scripts share: it starts an example's flow on local brokers, and stops both afterwards.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const patienceMs = 180_000;

const argumentsOf = (command) => ['lifeline', ...command.split(' ')];
const lifeline = (command, ...stdio) =>
  execFileSync(process.execPath, argumentsOf(command), { stdio: ['ignore', ...stdio], encoding: 'utf8' });

/** Runs a command that lists something, and returns its items. */
export const itemsOf = (command) => JSON.parse(lifeline(`${command} -o json`, 'pipe', 'pipe')).items;

/** Prints a command, and runs it. */
export function type(command) {
  console.log(`\n$ ./lifeline ${command}`);
  lifeline(command, 'inherit', 'inherit');
}

let interrupted = false;

export async function until(what, isDone) {
  const deadline = Date.now() + patienceMs;
  while (!isDone()) {
    if (interrupted || Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await delay(500);
  }
}

async function whileRunning(flow, resources, show) {
  console.log(`\n$ ./lifeline run ${flow} &`);
  const run = spawn(process.execPath, argumentsOf(`run ${flow}`), { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(run, 'exit');
  let log = '';
  run.stdout.on('data', (text) => (log += text));
  try {
    await until('the flow to start', () => {
      if (run.exitCode !== null) throw new Error('the flow has stopped');
      return resources.every((name) => new RegExp(`${name} +True +Running`).test(log));
    });
    await show(flow);
  } catch (error) {
    if (!interrupted) process.stderr.write(log);
    throw error;
  } finally {
    // Ctrl-C reaches the flow too, and a second signal would kill it.
    if (!interrupted) run.kill('SIGINT');
    else setTimeout(() => run.kill('SIGTERM'), 5000).unref();
    await ended;
  }
}

/** Calls `show` once the resources are running, with the flags that point a command at them. */
export async function tour(folder, resources, show) {
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (interrupted = true));
  try {
    type(`check -f ${folder} --offline`);
    const wasUp = spawnSync(process.execPath, argumentsOf('sandbox env')).status === 0;
    try {
      if (!wasUp) lifeline('sandbox up', 'ignore', 'inherit');
      await whileRunning(`-f ${folder} --sandbox`, resources, show);
    } finally {
      if (!wasUp) lifeline('sandbox down', 'ignore', 'inherit');
    }
  } catch (error) {
    if (!interrupted) console.error(`error: ${error.message}`);
    process.exitCode = interrupted ? 130 : 1;
  }
}
