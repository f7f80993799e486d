import type { Resource } from '../../crds/resource.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { problemOf } from '../../lib/service/health.ts';
import type { Log } from '../../lib/service/log.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { namingConfigMap, withConfigMapTexts } from '../children/config-map-texts.ts';
import { resourceFile, type ResourceFile } from '../children/resource-file.ts';
import { specProblem } from '../kinds/catalog.ts';
import { refusedWith, type Api } from '../kube/api.ts';
import type { Settings } from '../settings.ts';
import { refusalProblem } from './child-writes.ts';
import { resolveConfigMaps } from './resolved-config-maps.ts';
import { resolveSecrets, type ResolvedSecrets } from './resolved-secrets.ts';

/** A spec that pods can run, with the texts of its ConfigMaps, or else why there is none. */
type CheckedSpec = { file: ResourceFile; problem?: undefined } | { file?: undefined; problem: Problem };

/** What a resource's pods are to be given. */
export type Inputs = CheckedSpec & { secrets: ResolvedSecrets };

/** Reads the Secrets and ConfigMaps that one resource refers to, and checks its spec. */
export class InputsReader {
  readonly #api: Api;
  readonly #settings: Settings;
  readonly #log: Log;
  #last: { inputs: Inputs; generation: number | undefined; expires: number } | undefined;
  /** A check compiles expressions and schemas, so it is repeated only when what it depends on has changed. */
  #checked: { version: string; problem: Problem | undefined } | undefined;

  constructor(api: Api, settings: Settings, log: Log) {
    this.#api = api;
    this.#settings = settings;
    this.#log = log;
  }

  /** The time until the last reading is out of date. */
  get freshMs(): number {
    return (this.#last?.expires ?? Infinity) - performance.now();
  }

  /** Reads again for each new generation and at each resync, or at the poll interval while something is wrong. */
  async read(resource: Resource, signal: AbortSignal): Promise<Inputs> {
    const { generation } = resource.metadata;
    if (this.#last && this.#last.generation === generation && this.freshMs > 0) return this.#last.inputs;
    const secrets = await resolveSecrets(this.#api, resource, signal);
    const inputs = { ...(await this.#readSpec(resource, secrets, signal)), secrets };
    const { pollMs, resyncMs } = this.#settings;
    const ttlMs = (inputs.problem ?? secrets.problem) ? pollMs : resyncMs * (0.9 + Math.random() * 0.1);
    this.#last = { inputs, generation, expires: performance.now() + ttlMs };
    return inputs;
  }

  /** A mistake or a refusal must not fail the pass, or the operator could not stop the resource. */
  async #readSpec(resource: Resource, secrets: ResolvedSecrets, signal: AbortSignal): Promise<CheckedSpec> {
    let inlined: Resource;
    try {
      inlined = withConfigMapTexts(resource, await resolveConfigMaps(this.#api, resource, signal));
    } catch (error) {
      if (error instanceof Misconfigured) return { problem: problemOf(error) };
      if (refusedWith(error, 403)) return { problem: refusalProblem('ConfigMap', error) };
      throw error;
    }
    const file = resourceFile(inlined);
    const version = `${file.digest} ${secrets.hash ?? ''}`;
    if (this.#checked?.version !== version) this.#checked = { version, problem: await this.#check(inlined, secrets) };
    const { problem } = this.#checked;
    return problem ? { problem: namingConfigMap(problem, resource) } : { file };
  }

  #check(inlined: Resource, secrets: ResolvedSecrets): Promise<Problem | undefined> {
    return specProblem(inlined, secrets.problem ? undefined : secrets.get).catch((err: unknown) => {
      this.#log.error({ err }, 'cannot check the spec');
      return problemOf(err);
    });
  }
}
