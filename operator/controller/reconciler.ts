import type { Resource } from '../../crds/resource.ts';
import type { Log } from '../../lib/service/log.ts';
import { deployment, type DeploymentOptions } from '../children/deployment.ts';
import { resourceVariable } from '../children/environment.ts';
import type { PodIdentities } from '../children/identities.ts';
import { forbiddenOverride } from '../children/overrides.ts';
import type { ResourceFile } from '../children/resource-file.ts';
import { nextAccepted, nextIdentities } from '../identities/servers.ts';
import { desiredReplicas, kindOf } from '../kinds/catalog.ts';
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
import { InputsReader, type Inputs } from './inputs.ts';
import type { Snapshot } from './metrics.ts';
import { ResourceFileWriter } from './resource-file-writer.ts';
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
  readonly #fileWriter: ResourceFileWriter;
  readonly #inputs: InputsReader;
  readonly #monitor: Monitor;
  readonly #statusWriter: StatusWriter;

  constructor(resource: ResourceHeader, context: ReconcilerContext, listener: Listener) {
    const { api, pool, settings, log } = context;
    this.uid = resource.metadata.uid;
    this.#context = context;
    this.#deploymentWriter = new DeploymentWriter(api, resource);
    this.#identitiesWriter = new IdentitiesWriter(api, settings.resyncMs, log);
    this.#fileWriter = new ResourceFileWriter(api, settings.resyncMs, log);
    this.#inputs = new InputsReader(api, settings, log);
    this.#monitor = new Monitor(new Measurer(pool, log), settings.pollMs, listener);
    this.#statusWriter = new StatusWriter(api, settings.figuresMs, log);
  }

  async reconcile(stored: StoredResource): Promise<ReconcileResult> {
    const { cache, signal } = this.#context;
    const found = await this.#deploymentWriter.observe(cache.deployment(stored), signal);
    if (!stored.resource) {
      if (stored.stopped) await this.#deploymentWriter.scale(found.deployment, 0, signal);
      return this.#publish({ resource: stored, status: unreadableStatus(stored, stored.problem) });
    }

    const { resource, accept } = stored;
    const inputs = await this.#inputs.read(resource, signal);
    const measurement = this.#monitor.measurement(resource, inputs.secrets);
    const replicas = desiredReplicas(resource, measurement?.measured);
    const seen = { measurement, ...this.#monitor.reports(currentPods(found.deployment, cache.pods(resource))) };
    // A poll that ends during the writes below is not in `measurement`. It starts another pass.
    const { hasPolled } = this.#monitor;
    const identities = nextIdentities(resource, seen, accept);
    const forPods = {
      stored: (await this.#identitiesWriter.write(resource, identities, signal)) ? undefined : identities,
      accepted: nextAccepted(found.deployment?.accepted ?? {}, identities, seen, accept),
    };
    const child = resource.spec.suspend ? found : await this.#converge(resource, found, replicas, inputs, forPods);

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
      problem: child.problem ?? inputs.problem,
      identities,
      accept,
    });
    const waitingSince = measurement?.measured ? kindOf(resource).waitingSince?.(measurement.measured) : undefined;
    return this.#publish({ resource: stored, status, waitingSince }, child);
  }

  close(): Promise<void> {
    return this.#monitor.close();
  }

  /** If the spec cannot be applied, the pods keep the last one that could, unless they must stop or have a conflict. */
  async #converge(
    resource: Resource,
    found: Child,
    replicas: number,
    inputs: Inputs,
    identities: PodIdentities,
  ): Promise<Child> {
    const { api, cache, settings, signal } = this.#context;
    const conflict = conflictOf(resource, cache.claimants(resource));
    const forbidden = settings.allowOverrides ? undefined : forbiddenOverride(resource);
    const { file, secrets } = inputs;
    const blocker = found.problem ?? conflict ?? forbidden ?? inputs.problem ?? secrets.problem;
    const child =
      file && !blocker
        ? await this.#apply(resource, found, { replicas, file, secrets, identities })
        : { ...found, problem: blocker };
    const { deployment: live, problem } = child;
    if (!problem) {
      if (live) await this.#fileWriter.prune(resource, live, cache.pods(resource), signal);
      return { ...child, problem: await reconcileService(api, resource, cache.service(resource), signal) };
    }
    if (replicas === 0 || conflict) return { problem, deployment: await this.#deploymentWriter.scale(live, 0, signal) };
    // Whether a bridge may have several pods depends on its spec, and the pods still have an earlier one.
    if (problem !== inputs.problem || !kindOf(resource).podsMayOverlap) return child;
    return { problem, deployment: await this.#deploymentWriter.scale(live, replicas, signal) };
  }

  /** Where ConfigMaps are refused, a spec that fits in a variable still runs. */
  async #apply(resource: Resource, found: Child, options: DeploymentOptions & { file: ResourceFile }): Promise<Child> {
    const { settings, signal } = this.#context;
    const refusal = await this.#fileWriter.write(resource, options.file, signal);
    if (refusal && !resourceVariable(options.file)) return { ...found, problem: refusal };
    const desired = deployment(resource, settings.workloads, { ...options, withoutConfigMap: refusal !== undefined });
    return this.#deploymentWriter.apply(desired, found.deployment, signal);
  }

  async #publish(snapshot: Snapshot, { problem }: Child = {}): Promise<ReconcileResult> {
    const { settings, signal } = this.#context;
    this.snapshot = snapshot;
    const { resource: stored, status } = snapshot;
    const delayMs = (await this.#statusWriter.write(stored, status, signal)) ?? Infinity;
    const inputsMs = stored.resource ? this.#inputs.freshMs : Infinity;
    const refused = problem?.reason.endsWith('Refused') && !problem.stalled;
    if (refused && delayMs === Infinity) return 'retry';
    return { afterMs: Math.max(0, Math.min(delayMs, inputsMs, settings.resyncMs)) + 1 };
  }
}
