import type { Resource } from '../../crds/resource.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { resourceFile, type ResourceFile } from '../children/resource-file.ts';
import { specProblem } from '../kinds/catalog.ts';
import type { Api } from '../kube/api.ts';
import type { Settings } from '../settings.ts';
import { resolveSecrets, type ResolvedSecrets } from './resolved-secrets.ts';

/** What a resource's pods are to be given. */
export interface Inputs {
  file: ResourceFile;
  /** Why they must not be given that file. */
  problem: Problem | undefined;
  secrets: ResolvedSecrets;
}

/** Reads what one resource refers to, and checks its spec. A spec is checked again only when its content changes. */
export class InputsReader {
  readonly #api: Api;
  readonly #settings: Settings;
  #last: { inputs: Inputs; generation: number | undefined; expires: number } | undefined;

  constructor(api: Api, settings: Settings) {
    this.#api = api;
    this.#settings = settings;
  }

  /** The time until the last reading is out of date. */
  get freshMs(): number {
    return (this.#last?.expires ?? Infinity) - performance.now();
  }

  /** Reads again for each new generation and at each resync, or at the poll interval while something is missing. */
  async read(resource: Resource, signal: AbortSignal): Promise<Inputs> {
    const { generation } = resource.metadata;
    const known = this.#last?.generation === generation ? this.#last?.inputs : undefined;
    if (known && this.freshMs > 0) return known;
    const secrets = await resolveSecrets(this.#api, resource, signal);
    const file = resourceFile(resource);
    const problem = known?.file.digest === file.digest ? known.problem : await specProblem(resource);
    const { pollMs, resyncMs } = this.#settings;
    const ttlMs = secrets.problem ? pollMs : resyncMs * (0.9 + Math.random() * 0.1);
    this.#last = { inputs: { file, problem, secrets }, generation, expires: performance.now() + ttlMs };
    return this.#last.inputs;
  }
}
