import { definitions } from '../../crds/definitions.ts';
import type { KindName, Resource } from '../../crds/resource.ts';
import type { Health } from '../../lib/service/health.ts';
import type { Log } from '../../lib/service/log.ts';
import { childLabel, childName, type Named } from '../children/names.ts';
import { deploymentView, podView, serviceView } from '../children/views.ts';
import type { DeploymentView, PodView, ServiceView } from '../children/views.ts';
import { claimsOf } from '../kinds/conflicts.ts';
import { inFirstRelease } from '../kinds/first-release.ts';
import type { Api, Refused } from '../kube/api.ts';
import { Informer, type Collection } from '../kube/informer.ts';
import { deploymentPath, podPath, resourcePath, servicePath } from '../kube/paths.ts';
import type { Settings } from '../settings.ts';
import { storedResource, type RawResource, type StoredResource } from './stored-resource.ts';

const childKey = (resource: Named): string => `${resource.metadata.namespace}/${childName(resource)}`;

/** Holds the objects that the operator watches. On each change it enqueues the keys of the affected resources. */
export class Cache {
  readonly #resources = new Map<string, StoredResource>();
  /** Maps the key of each claim to the keys of the resources that make it. */
  readonly #claimants = new Map<string, Set<string>>();
  // These four maps are keyed by the NAMESPACE/NAME of a child.
  readonly #owners = new Map<string, string>();
  readonly #deployments = new Map<string, DeploymentView>();
  readonly #services = new Map<string, ServiceView>();
  readonly #pods = new Map<string, Map<string, PodView>>();
  /** Keyed by namespace, or by `undefined` when the operator watches all namespaces. */
  readonly #informers = new Map<string | undefined, Informer<unknown>[]>();
  /** The paths of the collections of resources that cannot be listed. */
  readonly #unavailable = new Set<string>();
  readonly #log: Log;
  readonly #enqueue: (key: string) => void;

  constructor(api: Api, { namespaces, watchIdleMs }: Settings, log: Log, enqueue: (key: string) => void) {
    this.#log = log;
    this.#enqueue = enqueue;
    for (const namespace of namespaces.length > 0 ? namespaces : [undefined]) {
      const informers = this.#collections(namespace).map((collection) => new Informer(api, collection, watchIdleMs));
      this.#informers.set(namespace, informers);
    }
  }

  async run(health: Health, signal: AbortSignal): Promise<void> {
    const informers = [...this.#informers.values()].flat();
    await Promise.all(informers.map((informer) => informer.run(health.activity(informer.collection.path), signal)));
  }

  /** Resolves when each first list has succeeded or failed, so that a forbidden namespace does not block the others. */
  async listAttempted(): Promise<void> {
    await Promise.all([...this.#informers.values()].flat().map((informer) => informer.listAttempted));
  }

  synced(namespace: string): boolean {
    const informers = this.#informers.get(namespace) ?? this.#informers.get(undefined) ?? [];
    return informers.every(({ synced }) => synced);
  }

  /** Whether the kind can be listed in every watched namespace, as far as the last attempts showed. */
  serves(kind: KindName): boolean {
    return [...this.#informers].every(([namespace, informers]) => {
      const path = resourcePath(kind, namespace);
      return (
        !this.#unavailable.has(path) && informers.some(({ collection, synced }) => collection.path === path && synced)
      );
    });
  }

  resource(key: string): StoredResource | undefined {
    return this.#resources.get(key);
  }

  /** Returns the resources that have a claim in common with this one, including this one. */
  claimants(resource: Resource): Resource[] {
    const keys = new Set(claimsOf(resource).flatMap((claim) => [...(this.#claimants.get(claim.key) ?? [])]));
    return [...keys].flatMap((key) => this.#resources.get(key)?.resource ?? []);
  }

  service(resource: Named): ServiceView | undefined {
    return this.#services.get(childKey(resource));
  }

  deployment(resource: Named): DeploymentView | undefined {
    return this.#deployments.get(childKey(resource));
  }

  pods(resource: Named): PodView[] {
    return [...(this.#pods.get(childKey(resource))?.values() ?? [])];
  }

  #collections(namespace: string | undefined): Collection<unknown>[] {
    const resources = (kind: KindName): Collection<StoredResource> => ({
      path: resourcePath(kind, namespace),
      view: (raw: RawResource) => storedResource(kind, raw),
      changed: (key, now, before) => this.#resourceChanged(`${kind} ${key}`, now, before),
      // An operator may be upgraded before its CRDs and its role, and must go on serving the kinds that it had.
      ...(!inFirstRelease(kind) && { availability: (refusal) => this.#noteAvailability(kind, namespace, refusal) }),
    });
    const children = <T>(path: string, view: (child: never) => T, store: Map<string, T>): Collection<T> => ({
      path,
      labelSelector: childLabel,
      view,
      changed: (key, now) => {
        put(store, key, now);
        this.#childChanged(key);
      },
    });
    const pods: Collection<PodView> = {
      path: podPath(namespace),
      labelSelector: childLabel,
      view: podView,
      changed: (key, now, before) => {
        if (before) this.#indexPod(key, before.child, undefined);
        if (now) this.#indexPod(key, now.child, now);
      },
    };
    return [
      ...Object.values(definitions).map(({ kind }) => resources(kind)),
      children(deploymentPath(namespace), deploymentView, this.#deployments),
      children(servicePath(namespace), serviceView, this.#services),
      pods,
    ];
  }

  #noteAvailability(kind: KindName, namespace: string | undefined, refusal: Refused | undefined): void {
    const path = resourcePath(kind, namespace);
    if (!refusal) {
      if (this.#unavailable.delete(path)) this.#log.info({ kind, namespace }, 'now serving this kind');
    } else if (!this.#unavailable.has(path)) {
      this.#unavailable.add(path);
      const fix = refusal.code === 404 ? 'its CRD is installed' : "the operator's role allows it to be listed";
      this.#log.warn({ kind, namespace }, `not serving this kind until ${fix}`);
    }
  }

  #resourceChanged(key: string, now: StoredResource | undefined, before: StoredResource | undefined): void {
    put(this.#resources, key, now);
    if (before) this.#owners.delete(childKey(before));
    if (now) this.#owners.set(childKey(now), key);
    this.#enqueue(key);
    if (now?.metadata.uid === before?.metadata.uid && now?.metadata.generation === before?.metadata.generation) return;
    if (before?.resource) this.#indexClaims(key, before.resource, 'delete');
    if (now?.resource) this.#indexClaims(key, now.resource, 'add');
  }

  #indexClaims(key: string, resource: Resource, change: 'add' | 'delete'): void {
    for (const claim of claimsOf(resource)) {
      const claimants = this.#claimants.get(claim.key) ?? new Set<string>();
      claimants[change](key);
      put(this.#claimants, claim.key, claimants.size > 0 ? claimants : undefined);
      for (const claimant of claimants) this.#enqueue(claimant);
    }
  }

  #indexPod(key: string, child: string, pod: PodView | undefined): void {
    const deployment = `${key.slice(0, key.indexOf('/'))}/${child}`;
    const pods = this.#pods.get(deployment) ?? new Map<string, PodView>();
    put(pods, key, pod);
    put(this.#pods, deployment, pods.size > 0 ? pods : undefined);
    this.#childChanged(deployment);
  }

  #childChanged(deployment: string): void {
    const owner = this.#owners.get(deployment);
    if (owner) this.#enqueue(owner);
  }
}

function put<T>(map: Map<string, T>, key: string, value: T | undefined): void {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
}
