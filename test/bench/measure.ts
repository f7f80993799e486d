import { setTimeout as sleep } from 'node:timers/promises';
import type { Program } from './rig.ts';
import { cpuMs, machineCpuMs, peakMb } from './usage.ts';

const limitMs = 300_000;

export type Figures = Record<string, number>;

/** How large and how often. A scale below 1 checks the harness, and its figures mean little. */
export interface Effort {
  scale: number;
  repeats: number;
}

export const sum = (values: Iterable<number>) => [...values].reduce((total, value) => total + value, 0);

/** Waits for a condition, and fails with the programs' last lines if one ends or it takes too long. */
export async function until(programs: Program[], condition: () => Promise<unknown>, everyMs = 50) {
  let ended = false;
  for (const { exited } of programs) void exited.then(() => (ended = true));
  const deadline = performance.now() + limitMs;
  while (!(await condition())) {
    if (ended || performance.now() > deadline) {
      const logs = programs.map((program) => program.log().slice(-3000));
      throw new Error(`a contender ${ended ? 'ended' : 'did not finish'}:\n${logs.join('\n')}`);
    }
    await sleep(everyMs);
  }
}

/** Follows programs through a backlog, and ends them. Rates are from 20% to 95%, which leaves out start and warm-up. */
export async function timeBacklog(programs: Program[], total: number, done: () => Promise<number>): Promise<Figures> {
  const samples: { count: number; ms: number; cpu: number; machine: number }[] = [];
  const used = (usage: (pid: number) => number) => sum(programs.map(({ pid }) => usage(pid)));
  try {
    await until(programs, async () => {
      const count = await done();
      if (count !== samples.at(-1)?.count) {
        samples.push({ count, ms: performance.now(), cpu: used(cpuMs), machine: machineCpuMs() });
      }
      return count >= total;
    });
    const last = samples.findIndex(({ count }) => count >= total * 0.95);
    const first = Math.min(
      last - 1,
      samples.findIndex(({ count }) => count >= total * 0.2),
    );
    const change = (field: string) => samples[last][field] - samples[first]?.[field];
    return {
      'per second': (change('count') / change('ms')) * 1000,
      'CPU µs each': (change('cpu') / change('count')) * 1000,
      'with the brokers': (change('machine') / change('count')) * 1000,
      'peak MB': used(peakMb),
    };
  } finally {
    await Promise.all(programs.map((program) => program.kill()));
  }
}

export type Results = Map<string, Figures[]>;

/** Runs each contender once a round. The order turns round each time, so that drift favours none. */
export async function alternate(repeats: number, contenders: Record<string, () => Promise<Figures>>): Promise<Results> {
  const names = Object.keys(contenders);
  const results: Results = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < repeats; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) results.get(name).push(await contenders[name]());
  }
  return results;
}

/** How much of a core each process uses over a time, in per cent. */
export async function coreShares(pids: number[], seconds: number): Promise<number[]> {
  const before = pids.map(cpuMs);
  await sleep(seconds * 1000);
  return pids.map((pid, index) => (cpuMs(pid) - before[index]) / (seconds * 10));
}

export const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
