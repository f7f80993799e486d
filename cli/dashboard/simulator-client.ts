// Calls a simulator's REST API from this machine, directly or through the Kubernetes API server.
import type { V1PodList } from '@kubernetes/client-node';
import { tokenHeader, type SimulatorRun } from '../../crds/simulator-run.ts';
import { isLoopback } from '../../lib/http/guards.ts';
import { childSelector } from '../../operator/children/metadata.ts';
import { podView } from '../../operator/children/views.ts';
import type { Api } from '../../operator/kube/api.ts';
import { podPath } from '../../operator/kube/paths.ts';
import { loopback } from '../../runner/ports.ts';
import { Failure } from '../errors.ts';
import type { Cluster } from '../resources/cluster.ts';
import { Files } from '../resources/files.ts';
import { nameOf } from '../resources/names.ts';
import type { Scope } from '../resources/scope.ts';

/** Longer than a simulator waits for a receipt. */
const timeoutMs = 150_000;

export interface ApiCall {
  method: 'GET' | 'POST' | 'PUT';
  path: string;
  body?: object;
  headers?: Record<string, string>;
}

async function callDirectly(address: string, { method, path, body, headers }: ApiCall): Promise<unknown> {
  const response = await fetch(`http://${address}${path}`, {
    method,
    headers: { ...headers, 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
    redirect: 'error',
    signal: AbortSignal.timeout(timeoutMs),
  }).catch((cause: unknown) => {
    throw new Failure(`no simulator answers at ${address}`, 'Start it with "lifeline run".', { cause });
  });
  const reply = (await response.json().catch(() => undefined)) as { message?: string } | undefined;
  if (response.ok && reply) return reply;
  throw new Failure(reply?.message ?? `what answers at ${address} is not a simulator`);
}

/** Calls the pod and not the Service, so that a simulator that is not ready can still say why. */
async function callInCluster(api: Api, run: SimulatorRun, port: number, call: ApiCall): Promise<unknown> {
  const { namespace } = run.metadata;
  const labelSelector = Object.entries(childSelector(run)).flat().join('=');
  const { items } = await api.call<V1PodList>({ path: podPath(namespace), query: { labelSelector } });
  const [pod] = items.flatMap((each) => {
    const { phase, address } = podView(each);
    return phase === 'active' && address ? { name: each.metadata?.name ?? '', address } : [];
  });
  if (!pod) throw new Failure(`${nameOf(run)} has no running pod`);
  // The sandbox's pods listen on this machine's loopback, and an API server refuses to proxy to loopback.
  if (isLoopback(pod.address) && isLoopback(new URL(api.server).host))
    return callDirectly(`${pod.address}:${port}`, call);
  return api.call({ ...call, path: `${podPath(namespace, `${pod.name}:${port}`)}/proxy${call.path}`, timeoutMs });
}

/** Reads the API token from the run's Secret with the user's own credentials. The token never reaches the page. */
export async function callSimulator(scope: Scope, run: SimulatorRun, call: ApiCall): Promise<unknown> {
  const { api } = run.spec;
  if (!api) throw new Failure(`${nameOf(run)} has no API`, 'Set its spec.api.');
  const token = api.token && { [tokenHeader]: (await scope.secrets(run))(api.token).toString().trim() };
  const signed = { ...call, headers: { ...call.headers, ...token } };
  if (scope.origin instanceof Files) return callDirectly(`${loopback}:${api.port}`, signed);
  return callInCluster((scope.origin as Cluster).api, run, api.port, signed);
}
