import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { statusOf } from '../../operator/status/status.ts';
import { faultKinds, faults, type FaultKind } from './faults.ts';
import { judge } from './judge.ts';
import { planRounds, seeded, type Planned } from './plan.ts';
import type { Servers } from './servers.ts';
import { setStage, type Setting, type Stage } from './stage.ts';
import { findingsOf, type Blow, type Outcome } from './verdict.ts';

export interface Chaos extends Setting {
  /** At least this many: the stream goes on until the last fault is over. */
  events: number;
  faults: number;
  kinds?: readonly FaultKind[];
  /** Every pause outlasts the timeout that it threatens. */
  long?: boolean;
  /** The directory in which the workloads' logs are left. */
  logs: string;
  progress?: (line: string) => void;
}

/** More than a killed simulator can have sent beyond its last count. */
const lastEvents = 2_000;
/** How long counts that disagree may stand still, with nothing waiting, before they go to the judge as they are. */
const settleMs = 30_000;

/** Strikes round after round, each once the stream flows again and has had its share of the events. */
async function strikeAll(stage: Stage, chaos: Chaos): Promise<Blow[]> {
  const { gauge } = stage;
  const rounds = planRounds(chaos.seed, chaos.faults, chaos.kinds ?? faultKinds);
  const mending = new Map<string, Promise<unknown>>();
  const blows: Blow[] = [];
  await gauge.flowsAgain();
  for (const [index, round] of rounds.entries()) {
    await Promise.all(round.flatMap(({ kind }) => faults[kind].needs.map((need) => mending.get(need))));
    const share = (chaos.events * index) / rounds.length;
    if (!gauge.flowing) await gauge.flowsAgain();
    while (gauge.counts.sent < share) await gauge.flowsAgain();

    const struck: Blow[] = [];
    const active = new Set<Blow>();
    const inflict = async ({ kind, delayMs, long, seed }: Planned) => {
      const blow: Blow = { kind, flowing: false, overlapped: false, recoveryMs: 0 };
      await sleep(delayMs);
      await faults[kind].strike({
        ...stage,
        long: long || chaos.long === true,
        random: seeded(seed),
        meanwhile: (work) => faults[kind].needs.forEach((need) => mending.set(need, work)),
        struck(detail = '') {
          blow.flowing = gauge.flowing;
          blows.push(blow);
          struck.push(blow);
          if (active.add(blow).size > 1) for (const one of active) one.overlapped = true;
          chaos.progress?.(`fault ${blows.length} at event ${gauge.counts.sent}: ${kind} ${detail}`.trim());
        },
      });
      const undoneAt = performance.now();
      await gauge.flowsAgain();
      active.delete(blow);
      return undoneAt;
    };
    const undoneAt = Math.max(...(await Promise.all(round.map(inflict))));
    for (const blow of struck) blow.recoveryMs = performance.now() - undoneAt;
    await keepLogs(stage, chaos.logs);
  }
  await Promise.all(mending.values());
  return blows;
}

/** What the operator would write. The stages are measured in order, so that none can gain work after it was seen idle. */
async function statuses({ crews, measure }: Stage): Promise<Outcome['status']> {
  const status = {};
  for (const [role, { resource, running }] of Object.entries(crews)) {
    const reports = (await Promise.all(running.map((member) => member.report()))).filter(Boolean);
    const { problem, ...measured } = await measure(resource);
    const measurement = problem ? { problem } : { measured };
    status[role] = statusOf(resource, { measurement, reports, rollout: { pods: running.length, done: true } });
  }
  return status as Outcome['status'];
}

/** Gives the simulator its last event, and waits until nothing is under way. */
async function drain(stage: Stage, atLeast: number) {
  const { gauge, crews } = stage;
  const { resource, running } = crews.simulator;
  await crews.simulator.kill(running[0]);
  await gauge.stop();
  const { sent = gauge.counts.sent } = await stage.measure(resource);
  const events = Math.max(atLeast, sent + lastEvents);
  crews.simulator.resource = { ...resource, spec: { ...resource.spec, events, ratePerSecond: undefined } };
  await crews.simulator.add();

  for (let last = '', since = 0; ; await sleep(250)) {
    const status = await statuses(stage);
    const { simulator, connector, processor } = status;
    const [webhook] = processor.webhooks ?? [];
    const idle = simulator.phase === 'Completed' && [connector, processor, webhook].every((one) => one?.lag === 0);
    const agreed = connector.forwarded >= events && processor.processed === connector.forwarded;
    const posted = webhook?.delivered === processor.routes?.find(({ name }) => name === webhook?.name)?.count;
    const counts = [simulator.sent, connector.forwarded, processor.processed, webhook?.delivered].join();
    if (counts !== last) [last, since] = [counts, performance.now()];
    const stillMs = performance.now() - since;
    if ((idle && agreed && posted) || stillMs > (idle ? 1 : 6) * settleMs) return { events, status };
  }
}

async function keepLogs({ crews }: Stage, directory: string) {
  await mkdir(directory, { recursive: true });
  for (const [role, crew] of Object.entries(crews)) await writeFile(join(directory, `${role}.log`), crew.log());
}

/** `findings` is empty if every promise held. */
export async function runChaos(servers: Servers, chaos: Chaos) {
  const stage = await setStage(servers, chaos);
  try {
    const blows = await strikeAll(stage, chaos);
    chaos.progress?.('draining');
    const { events, status } = await drain(stage, chaos.events);
    chaos.progress?.('judging');
    const streams = await judge(stage, events);
    const mishaps = [...Object.values(stage.crews).flatMap((crew) => crew.mishaps), ...stage.gauge.setbacks];
    const outcome: Outcome = { events, blows, streams, status, mishaps };
    return { ...outcome, findings: findingsOf(outcome), longestWaitMs: stage.gauge.longestWaitMs };
  } finally {
    await stage.stop();
    await keepLogs(stage, chaos.logs);
  }
}
