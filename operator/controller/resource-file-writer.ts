import type { V1ConfigMap } from '@kubernetes/client-node';
import type { Resource } from '../../crds/resource.ts';
import type { Log } from '../../lib/service/log.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { resourceConfigMap, resourceFileLabel } from '../children/files.ts';
import { resourceFileName, type ResourceFile } from '../children/resource-file.ts';
import type { DeploymentView, PodView } from '../children/views.ts';
import { refusedWith, type Api } from '../kube/api.ts';
import { configMapPath } from '../kube/paths.ts';
import { fieldManager, refusalProblem } from './child-writes.ts';

const onlyMetadata = { accept: 'application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1' };

/** Keeps the ConfigMaps from which one resource's pods get their spec. Nothing watches them, so a resync rereads one. */
export class ResourceFileWriter {
  readonly #api: Api;
  readonly #resyncMs: number;
  readonly #log: Log;
  #last: { configMap: string; problem: Problem | undefined; expires: number } | undefined;
  /** The ConfigMap that was kept when the others were last removed. */
  #kept: string | undefined;

  constructor(api: Api, resyncMs: number, log: Log) {
    this.#api = api;
    this.#resyncMs = resyncMs;
    this.#log = log;
  }

  /** Returns a problem if RBAC, a quota or a policy does not allow the ConfigMap. */
  async write(resource: Resource, file: ResourceFile, signal: AbortSignal): Promise<Problem | undefined> {
    const { configMap } = file;
    const last = this.#last?.configMap === configMap ? this.#last : undefined;
    if (last && performance.now() < last.expires) return last.problem;
    let problem: Problem | undefined;
    try {
      await this.#ensure(resource, file, signal);
    } catch (err) {
      if (!refusedWith(err, 400, 403, 413, 422)) throw err;
      problem = refusalProblem('ConfigMap', err);
      if (!last?.problem) this.#log.warn({ err }, 'cannot keep the spec in a ConfigMap, which limits it to 128 KiB');
    }
    this.#last = { configMap, problem, expires: performance.now() + this.#resyncMs };
    return problem;
  }

  /**
   * Removes the ConfigMaps of earlier specs once a rollout has ended. Until then an older ReplicaSet may still have to
   * replace a pod. A failure only leaves them for the next rollout, or for the garbage collector.
   */
  async prune(resource: Resource, deployment: DeploymentView, pods: PodView[], signal: AbortSignal): Promise<void> {
    const { configMap, rolledOut, revision } = deployment;
    const ended = rolledOut && pods.every((pod) => pod.phase === 'terminated' || pod.revision === revision);
    if (!ended || configMap === undefined || configMap === this.#kept) return;
    this.#kept = configMap;
    const { namespace, uid = '' } = resource.metadata;
    const query = { labelSelector: `${resourceFileLabel}=${uid}` };
    try {
      const list = { path: configMapPath(namespace), query, headers: onlyMetadata, signal };
      const { items } = await this.#api.call<{ items: V1ConfigMap[] | null }>(list);
      for (const stale of items ?? []) {
        const owned = stale.metadata?.ownerReferences?.some((owner) => owner.uid === uid);
        if (owned && stale.metadata?.name !== configMap) await this.#remove(stale, signal);
      }
    } catch (err) {
      if (!signal.aborted) this.#log.warn({ err }, 'cannot remove the ConfigMaps of earlier specs');
    }
  }

  async #ensure(resource: Resource, file: ResourceFile, signal: AbortSignal): Promise<void> {
    const { namespace } = resource.metadata;
    const live = await this.#api.find<V1ConfigMap>({ path: configMapPath(namespace, file.configMap), signal });
    if (live?.data?.[resourceFileName] === file.json) return;
    // It is immutable, so other content means that someone has replaced it.
    if (live) await this.#remove(live, signal);
    const body = resourceConfigMap(resource, file);
    await this.#api.call({ method: 'POST', path: configMapPath(namespace), query: { fieldManager }, body, signal });
    this.#kept = undefined;
  }

  async #remove({ metadata = {} }: V1ConfigMap, signal: AbortSignal): Promise<void> {
    const { namespace, name, uid } = metadata;
    const path = configMapPath(namespace, name);
    await this.#api.find({ method: 'DELETE', path, body: { preconditions: { uid } }, signal });
    if (this.#last?.configMap === name) this.#last = undefined;
  }
}
