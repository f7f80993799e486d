// Resources with their live status, from a cluster or from files.
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Resource } from '../../crds/resource.ts';
import type { Mq, Subscription } from '../../lib/mq/port.ts';
import { problemOf } from '../../lib/service/health.ts';
import { pause } from '../../lib/service/retry.ts';
import { applicationId } from '../../lib/state/identity.ts';
import { specProblem } from '../../operator/kinds/catalog.ts';
import { redirect } from '../resources/addresses.ts';
import { Files } from '../resources/files.ts';
import type { Scope } from '../resources/scope.ts';
import { askRun } from '../run/run-socket.ts';
import { Observer, type WorkloadState } from './observer.ts';

export interface StatusSource {
  /** How often to call `read`. */
  intervalMs: number;
  /** Rejects if the API server does not respond. An unreachable broker shows in the status instead. */
  read(): Promise<Resource[]>;
  close(): Promise<void>;
}

/** An unshared subscription belongs to a client id. By default the connector uses its application id as that. */
function sourceOf(bridge: MqKafkaBridge): string | Subscription | undefined {
  const { subscription, queue } = bridge.spec;
  if (!subscription || subscription.shared) return subscription ?? queue;
  return { ...subscription, clientId: subscription.clientId ?? applicationId(bridge) };
}

/** Stands in for the report of a connector that is not running. The lag is the depth of the bridge's source. */
async function inspectSource(bridge: MqKafkaBridge, mq: () => Mq): Promise<WorkloadState> {
  const { spec } = bridge;
  const source = sourceOf(bridge);
  if (spec.direction === 'KafkaToMq' || spec.selector !== undefined || source === undefined) return {};
  try {
    return { reports: [{ version: 1, notices: [], lag: await mq().depth(source) }] };
  } catch (error) {
    const problem = problemOf(error);
    // A missing IBM client is a problem of this machine, and not of the bridge.
    return problem.reason === 'IbmClientMissing' ? {} : { reports: [{ version: 1, notices: [], problem }] };
  }
}

async function observe(resource: Resource, scope: Scope): Promise<Observer> {
  const secrets = await scope.secrets(resource);
  const asRun = redirect(resource, scope.addresses);
  let mq: Mq | undefined;
  async function inspect(): Promise<WorkloadState> {
    const state = await askRun(asRun);
    if (resource.kind !== 'MqKafkaBridge' || state?.rollout?.pods) return state ?? {};
    return { ...state, ...(await inspectSource(resource, () => (mq ??= scope.brokers.mq(resource, secrets)))) };
  }
  // The figures need no schema, so a spec whose ConfigMap is not in the files is left unchecked.
  const problem = await scope.inlined(resource).then(specProblem, () => undefined);
  return new Observer(resource, { pool: scope.brokers.pool, secrets, inspect, problem });
}

/** In a cluster the operator writes the status. For files it comes from the brokers and from any local run. */
export async function statusSource(scope: Scope): Promise<StatusSource> {
  if (!(scope.origin instanceof Files)) {
    return { intervalMs: 1500, read: () => scope.list(), close: () => Promise.resolve() };
  }
  const observers = await Promise.all((await scope.list()).map((resource) => observe(resource, scope)));
  return {
    intervalMs: 500,
    async read() {
      await Promise.all(observers.map(({ firstObserved }) => firstObserved));
      return observers.map((observer) => observer.current());
    },
    async close() {
      await Promise.all(observers.map((observer) => observer.close()));
    },
  };
}

/** Polls until the signal aborts. If `onFailure` is given, polling continues after a failed read. */
export async function* pollStatus(
  source: Omit<StatusSource, 'close'>,
  signal: AbortSignal,
  onFailure?: (error: Error) => void,
): AsyncGenerator<Resource[]> {
  while (!signal.aborted) {
    try {
      yield await source.read();
    } catch (error) {
      if (!onFailure) throw error;
      onFailure(error as Error);
    }
    await pause(source.intervalMs, signal);
  }
}
