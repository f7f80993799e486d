import type { V1PodTemplateSpec } from '@kubernetes/client-node';
import type { Resource } from '../../crds/resource.ts';
import type { StoredIdentities } from '../../lib/service/identities.ts';
import { deployment } from '../../operator/children/deployment.ts';
import { identitiesKey, identitiesName } from '../../operator/children/identities.ts';
import { childName } from '../../operator/children/names.ts';
import { ownProxyVariables } from '../../operator/children/proxy-variables.ts';
import { resourceFile, resourceFileName } from '../../operator/children/resource-file.ts';
import { podView } from '../../operator/children/views.ts';
import { fetchReport } from '../../operator/measure/fetch-report.ts';
import { readSettings } from '../../operator/settings.ts';
import type { PodObjects } from '../../runner/pod/pod-objects.ts';
import { runPod, type RunningPod } from '../../runner/pod/supervisor.ts';
import { freePort, loopback } from '../../runner/ports.ts';
import type { WorkloadState } from '../status/observer.ts';

/** The pod template that the operator would create. It ignores `pod.image`, and runs this package's own workload. */
function templateOf(resource: Resource): V1PodTemplateSpec {
  const spec = { ...resource.spec, pod: { ...resource.spec.pod, image: undefined } };
  const defaults = readSettings({}).workloads;
  const currentImages = Object.values(defaults.images);
  const workloads = { ...defaults, currentImages, proxyVariables: ownProxyVariables(process.env) };
  return deployment({ ...resource, spec } as Resource, workloads, { replicas: 1 }).spec?.template ?? {};
}

/** The local equivalent of a resource's Deployment. It keeps the wanted number of pods running as processes. */
export class LocalDeployment {
  /** The content of the ConfigMap that the operator would write. A process gets it each time that it starts. */
  identities: StoredIdentities = {};
  readonly #resource: Resource;
  readonly #objects: PodObjects;
  readonly #onLine: (line: string) => void;
  readonly #pods: RunningPod[] = [];
  #wanted = 0;
  #scaling = Promise.resolve();

  constructor(resource: Resource, objects: PodObjects, onLine: (line: string) => void) {
    this.#resource = resource;
    const file = resourceFile(resource);
    this.#objects = {
      ...objects,
      configMap: async (name, forFiles) => {
        if (name === file.configMap) return { [resourceFileName]: Buffer.from(file.json) };
        if (name === identitiesName(resource)) return { [identitiesKey]: Buffer.from(JSON.stringify(this.identities)) };
        return objects.configMap(name, forFiles);
      },
    };
    this.#onLine = onLine;
  }

  /** Resolves once that many pods exist. If calls overlap, the last one wins. */
  scale(replicas: number): Promise<void> {
    this.#wanted = replicas;
    const converge = (): Promise<void> => this.#converge();
    return (this.#scaling = this.#scaling.then(converge, converge));
  }

  async inspect(): Promise<WorkloadState> {
    const pods = this.#pods.map((pod) => ({ ...podView({ status: pod.status() }), port: pod.address.port }));
    const done = pods.length === this.#wanted && pods.every(({ ready }) => ready);
    const rollout = { pods: pods.length, done, problem: pods.find(({ problem }) => problem)?.problem };
    const reports = await Promise.all(pods.flatMap(({ address, port }) => (address ? fetchReport(address, port) : [])));
    return { rollout, reports: reports.flatMap(({ report }) => report ?? []) };
  }

  async #converge(): Promise<void> {
    while (this.#pods.length < this.#wanted) this.#pods.push(await this.#startPod());
    const kept = this.#wanted;
    await Promise.all(this.#pods.slice(kept).map((pod) => pod.stop()));
    this.#pods.splice(kept);
  }

  async #startPod(): Promise<RunningPod> {
    const { metadata, spec } = templateOf(this.#resource);
    const name = `${childName(this.#resource)}-${this.#pods.length}`;
    const pod = { metadata: { ...metadata, name, namespace: this.#resource.metadata.namespace }, spec };
    // Use 127.0.0.1 and not a separate pod address, so that a simulator's API is where the user expects it.
    const address = { host: loopback, port: await freePort() };
    return runPod(pod, { address, objects: this.#objects, onLine: this.#onLine });
  }
}
