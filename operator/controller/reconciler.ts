import type { Resource } from '../../crds/resource.ts';
import type { Log } from '../../lib/service/log.ts';
import { deployment } from '../children/deployment.ts';
import type { PodIdentities } from '../children/identities.ts';
import { forbiddenOverride } from '../children/overrides.ts';
import { nextAccepted, nextIdentities } from '../identities/servers.ts';
import { desiredReplicas, kindOf, specProblem } from '../kinds/catalog.ts';
import { conflictOf } from '../kinds/conflicts.ts';
import type { Api } from '../kube/api.ts';
import type { KafkaPool } from '../measure/kafka-pool.ts';
import { Measurer } from '../measure/measurer.ts';
import { Monitor, type Listener } from '../measure/monitor.ts';
import type { Settings } from '../settings.ts';
import { currentPods, rolloutOf } from '../status/rollout.ts';
import { statusOf, unreadableStatus } from '../status/status.ts';
import type { Cache } from './cache.ts';
import { DeploymentWriter, type Child } from './deployment-writer.ts';
import { IdentitiesWriter } from './identities-writer.ts';
import type { Snapshot } from './metrics.ts';
import { resolveSecrets, type ResolvedSecrets } from './resolved-secrets.ts';
import { reconcileService } from './service-writer.ts';
import { StatusWriter } from './status-writer.ts';
import type { ResourceHeader, StoredResource } from './stored-resource.ts';
import type { ReconcileResult } from './work-queue.ts';

export interface ReconcilerContext {
  api: Api;
  cache: Cache;
  pool: KafkaPool;
  settings: Settings;
  log: Log;
  /** Aborts when this operator stops or loses the lease, after which it must not write. */
  signal: AbortSignal;
}

/** Reconciles one resource of any kind for as long as it exists. Each pass works from the current state alone. */
export class Reconciler {
  readonly uid: string;
  snapshot: Snapshot | undefined;
  readonly #context: ReconcilerContext;
  readonly #deploymentWriter: DeploymentWriter;
  readonly #identitiesWriter: IdentitiesWriter;
  readonly #monitor: Monitor;
  readonly #statusWriter: StatusWriter;
  #secrets: (ResolvedSecrets & { generation: number | undefined; expires: number }) | undefined;

  constructor(resource: ResourceHeader, context: ReconcilerContext, listener: Listener) {
    const { api, pool, settings, log } = context;
    this.uid = resource.metadata.uid;
    this.#context = context;
    this.#deploymentWriter = new DeploymentWriter(api, resource);
    this.#identitiesWriter = new IdentitiesWriter(api, settings.resyncMs, log);
    this.#monitor = new Monitor(new Measurer(pool, log), settings.pollMs, listener);
    this.#statusWriter = new StatusWriter(api, settings.figuresMs, log);
  }

  async reconcile(stored: StoredResource): Promise<ReconcileResult> {
    const { cache, signal } = this.#context;
    const found = await this.#deploymentWriter.observe(cache.deployment(stored), signal);
    if (!stored.resource) {
      if (stored.stopped) await this.#deploymentWriter.stop(found.deployment, signal);
      return this.#publish({ resource: stored, status: unreadableStatus(stored, stored.problem) });
    }

    const { resource, accept } = stored;
    const secrets = await this.#resolveSecrets(resource);
    const measurement = this.#monitor.measurement(resource, secrets);
    const replicas = desiredReplicas(resource, measurement?.measured);
    const seen = { measurement, ...this.#monitor.reports(currentPods(found.deployment, cache.pods(resource))) };
    // A poll that ends during the writes below is not in `measurement`. It starts another pass.
    const { hasPolled } = this.#monitor;
    const identities = nextIdentities(resource, seen, accept);
    const forPods = {
      stored: (await this.#identitiesWriter.write(resource, identities, signal)) ? undefined : identities,
      accepted: nextAccepted(found.deployment?.accepted ?? {}, identities, seen, accept),
    };
    const child = resource.spec.suspend ? found : await this.#converge(resource, found, replicas, secrets, forPods);

    const pods = cache.pods(resource);
    const reported = this.#monitor.reports(currentPods(child.deployment, pods));
    // A new leader keeps the status that the last leader wrote until it has polled Kafka and the pods itself.
    const upToDate = stored.status?.conditions?.[0]?.observedGeneration === stored.metadata.generation;
    if (upToDate && !hasPolled) return { afterMs: this.#context.settings.pollMs };

    const rollout = rolloutOf(child.deployment, pods);
    const status = statusOf(resource, {
      measurement,
      rollout,
      ...reported,
      problem: child.problem ?? (resource.spec.suspend ? await specProblem(resource) : undefined),
      identities,
      accept,
    });
    const waitingSince = measurement?.measured ? kindOf(resource).waitingSince?.(measurement.measured) : undefined;
    return this.#publish({ resource: stored, status, waitingSince }, child);
  }

  close(): Promise<void> {
    return this.#monitor.close();
  }

  /** If the spec cannot be applied, running pods are left alone, unless the resource must stop or has a conflict. */
  async #converge(
    resource: Resource,
    found: Child,
    replicas: number,
    secrets: ResolvedSecrets,
    identities: PodIdentities,
  ): Promise<Child> {
    const { api, cache, settings, signal } = this.#context;
    const conflict = conflictOf(resource, cache.claimants(resource));
    const forbidden = settings.allowOverrides ? undefined : forbiddenOverride(resource);
    const blocker = found.problem ?? conflict ?? forbidden ?? (await specProblem(resource)) ?? secrets.problem;
    const desired = deployment(resource, settings.workloads, { replicas, secretsHash: secrets.hash, identities });
    const child = blocker
      ? { ...found, problem: blocker }
      : await this.#deploymentWriter.apply(desired, found.deployment, signal);
    const service = cache.service(resource);
    if (!child.problem) return { ...child, problem: await reconcileService(api, resource, service, signal) };
    if (replicas > 0 && !conflict) return child;
    return { ...child, deployment: await this.#deploymentWriter.stop(child.deployment, signal) };
  }

  /** Rereads the Secrets for each new generation and at each resync, or at the poll interval while one is missing. */
  async #resolveSecrets(resource: Resource): Promise<ResolvedSecrets> {
    const { api, settings, signal } = this.#context;
    const { generation } = resource.metadata;
    const known = this.#secrets;
    if (known && known.generation === generation && performance.now() < known.expires) return known;
    const secrets = await resolveSecrets(api, resource, signal);
    const ttlMs = secrets.problem ? settings.pollMs : settings.resyncMs * (0.9 + Math.random() * 0.1);
    this.#secrets = { ...secrets, generation, expires: performance.now() + ttlMs };
    return secrets;
  }

  async #publish(snapshot: Snapshot, { problem }: Child = {}): Promise<ReconcileResult> {
    const { settings, signal } = this.#context;
    this.snapshot = snapshot;
    const { resource: stored, status } = snapshot;
    const delayMs = (await this.#statusWriter.write(stored, status, signal)) ?? Infinity;
    const secretsMs = stored.resource && this.#secrets ? this.#secrets.expires - performance.now() : Infinity;
    const refused = problem?.reason.endsWith('Refused') && !problem.stalled;
    if (refused && delayMs === Infinity) return 'retry';
    return { afterMs: Math.max(0, Math.min(delayMs, secretsMs, settings.resyncMs)) + 1 };
  }
}
