import type { V1Deployment } from '@kubernetes/client-node';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { childName, shortHash } from '../children/names.ts';
import { deploymentView, type DeploymentView } from '../children/views.ts';
import type { Api } from '../kube/api.ts';
import { deploymentPath } from '../kube/paths.ts';
import { applyCall, fieldManager, nameTaken, refusalProblem } from './child-writes.ts';
import type { ResourceHeader } from './stored-resource.ts';

export interface Child {
  /** Set only if the Deployment exists and belongs to this resource. */
  deployment?: DeploymentView;
  problem?: Problem;
}

/** Writes one resource's Deployment, but only if the desired or the live one has changed since the last write. */
export class DeploymentWriter {
  readonly #api: Api;
  readonly #owner: ResourceHeader;
  readonly #path: string;
  #written: { desiredHash?: string; uid: string; generation: number; fingerprint: string } | undefined;

  constructor(api: Api, { kind, metadata }: ResourceHeader) {
    this.#api = api;
    this.#owner = { kind, metadata };
    this.#path = deploymentPath(metadata.namespace, childName(this.#owner));
  }

  /** Asks the API server if the cache is behind our last write, or has nothing: it holds only labelled Deployments. */
  async observe(cached: DeploymentView | undefined, signal: AbortSignal): Promise<Child> {
    const written = this.#written;
    const fresh = cached && (!written || (cached.uid === written.uid && cached.generation >= written.generation));
    const deployment = fresh ? cached : await this.#read(signal);
    if (!deployment || deployment.owner?.uid === this.#owner.metadata.uid) return { deployment };
    return { problem: nameTaken('Deployment', deployment, this.#owner) };
  }

  async apply(desired: V1Deployment, live: DeploymentView | undefined, signal: AbortSignal): Promise<Child> {
    const desiredHash = shortHash(JSON.stringify(desired), 32);
    const written = this.#written;
    if (written?.desiredHash === desiredHash && written.fingerprint === live?.fingerprint) return { deployment: live };
    try {
      // The API server adds rollingUpdate defaults that an apply cannot remove, and rejects Recreate while they exist.
      if (live?.strategy === 'RollingUpdate' && desired.spec?.strategy?.type === 'Recreate') {
        await this.#patch(live, { strategy: { type: 'Recreate', rollingUpdate: null } }, signal);
      }
      const applied = await this.#api.call<V1Deployment>({ ...applyCall(desired, live), path: this.#path, signal });
      return { deployment: this.#remember(applied, desiredHash) };
    } catch (error) {
      return { deployment: live, problem: refusalProblem('Deployment', error) };
    }
  }

  /** Patches only `replicas`, so it works when the spec cannot be applied. It never starts a stopped Deployment. */
  async scale(
    live: DeploymentView | undefined,
    replicas: number,
    signal: AbortSignal,
  ): Promise<DeploymentView | undefined> {
    if (!live?.replicas || live.replicas === replicas) return live;
    return this.#remember(await this.#patch(live, { replicas }, signal));
  }

  #patch({ uid }: DeploymentView, spec: object, signal: AbortSignal): Promise<V1Deployment> {
    const body = { metadata: { uid }, spec };
    const contentType = 'application/merge-patch+json';
    return this.#api.call({ method: 'PATCH', path: this.#path, query: { fieldManager }, contentType, body, signal });
  }

  async #read(signal: AbortSignal): Promise<DeploymentView | undefined> {
    const found = await this.#api.find<V1Deployment>({ path: this.#path, signal });
    return found && deploymentView(found);
  }

  #remember(deployment: V1Deployment, desiredHash?: string): DeploymentView {
    const view = deploymentView(deployment);
    this.#written = { desiredHash, uid: view.uid, generation: view.generation, fingerprint: view.fingerprint };
    return view;
  }
}
