// The conditions that `lifeline start` and `lifeline stop` wait for.
import { setTimeout as sleep } from 'node:timers/promises';
import { isPipeline } from '../../crds/pipeline.ts';
import type { Resource } from '../../crds/resource.ts';
import { Failure } from '../errors.ts';
import type { Cluster } from '../resources/cluster.ts';
import { figureOf, isStalled, readinessOf } from '../status/conditions.ts';
import { withProgress } from '../terminal/live.ts';
import { age, figure } from '../terminal/text.ts';

export interface WaitCondition {
  /** Completes "waiting for X to ...". */
  verb: string;
  /** Says why the resource does not meet the condition, or returns undefined if it does. */
  obstacle(resource: Resource): string | undefined;
  /** Whether a stalled resource can still meet the condition. */
  despiteStall?: boolean;
}

export const started: WaitCondition = {
  verb: 'start',
  obstacle(resource) {
    const { status, reason, message } = readinessOf(resource);
    // A table's rows may come from a simulator or a bridge that starts later.
    return status === 'True' || reason === 'NoCategories' || reason === 'EmptyTable' ? undefined : message;
  },
};

export const stopped: WaitCondition = {
  verb: 'stop',
  despiteStall: true,
  obstacle(resource) {
    const { status, message } = readinessOf(resource);
    // The operator removes a stalled resource's pods too, but Ready keeps reporting the stall. Count the pods instead.
    if (isStalled(resource)) return figureOf(resource, 'replicas') ? 'it still has pods' : undefined;
    return status === 'True' ? undefined : message;
  },
};

/** The operator updates the lag only periodically, so a lag of 0 counts only once `settleMs` has passed. */
export function drained(settleMs: number): WaitCondition {
  const freshFrom = performance.now() + settleMs;
  return {
    verb: `drain (at least ${age(settleMs)}, for a fresh lag)`,
    obstacle(resource) {
      if (resource.kind === 'SimulatorRun') return undefined;
      const lag = figureOf(resource, 'lag');
      if (lag === undefined) return 'its lag is not known';
      if (lag > 0) return `its lag is ${figure(lag)}`;
      const webhook = isPipeline(resource) && resource.status?.webhooks?.find((each) => each.lag > 0);
      if (webhook) return `the lag of its webhook ${webhook.name} is ${figure(webhook.lag)}`;
      return performance.now() < freshFrom ? 'its lag of 0 may be out of date' : undefined;
    },
  };
}

interface WaitOptions {
  cluster: Cluster;
  timeoutMs: number;
  label: (resource: Resource) => string;
}

const pollMs = 500;
const resumable = 'The later stages were left as they were. Run the command again to carry on.';

/** Waits until the whole stage meets the condition. Fails on timeout, or as soon as a stall rules that out. */
export function waitFor(
  condition: WaitCondition,
  stage: readonly Resource[],
  { cluster, timeoutMs, label }: WaitOptions,
): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  const stillBehind = async (resources: readonly Resource[]): Promise<Resource[]> =>
    (await Promise.all(resources.map((each) => cluster.get(each)))).filter((each) => condition.obstacle(each));
  const causes = (resources: Resource[]): string[] =>
    resources.map((each) => `${label(each)}: ${condition.obstacle(each) ?? ''}`);

  return withProgress(process.stderr, async (progress) => {
    let behind = await stillBehind(stage);
    if (behind.length > 0) progress(`Waiting for ${behind.map(label).join(', ')} to ${condition.verb}`);
    while (behind.length > 0) {
      const stalled = behind.filter(isStalled).map((each) => `${label(each)} is stalled: ${readinessOf(each).message}`);
      if (stalled.length > 0 && !condition.despiteStall) throw new Failure(stalled.join('\n'), resumable);
      if (performance.now() >= deadline) {
        throw new Failure([`gave up after ${age(timeoutMs)} (--timeout)`, ...causes(behind)].join('\n'), resumable);
      }
      await sleep(pollMs);
      behind = await stillBehind(behind);
    }
  });
}
