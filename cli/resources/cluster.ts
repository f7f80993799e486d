import { labelName } from '../../crds/names.ts';
import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { resolveSecrets } from '../../operator/controller/resolved-secrets.ts';
import { storedResource, type RawResource } from '../../operator/controller/stored-resource.ts';
import { Api, Refused } from '../../operator/kube/api.ts';
import { resourcePath } from '../../operator/kube/paths.ts';
import { Failure, UsageError } from '../errors.ts';
import type { Selection } from '../flags.ts';
import { note } from '../terminal/output.ts';
import { loadKubeConfig } from './kube-config.ts';
import { nameOf } from './names.ts';
import type { Origin } from './origin.ts';

interface Page {
  metadata: { continue?: string };
  items: RawResource[];
}

function explained(error: unknown): unknown {
  if (!(error instanceof Refused)) return error;
  const { code, message } = error;
  if (code === 400) return new UsageError(message, 'Check the flags.');
  if (code === 401) return new Failure('the API server did not accept your credentials', 'Log in to the cluster again.');
  if (code === 403) return new Failure(message, 'Ask for that right, or choose another namespace with -n.');
  if (code !== 404) return error;
  return new Failure('Lifeline is not installed in this cluster', 'Install its chart (docs/install.md), or use -f.');
}

/** The resources in a cluster, read with the user's own credentials. */
export class Cluster implements Origin {
  readonly where: string;
  readonly api: Api;
  readonly #namespace: string | undefined;
  readonly #selector: string | undefined;
  readonly #closed = new AbortController();
  readonly #unreadable = new Set<string>();

  constructor(selection: Selection) {
    const config = loadKubeConfig(selection);
    const namespace = selection.namespace ?? config.getContextObject(config.currentContext)?.namespace ?? 'default';
    if (!labelName.safeParse(namespace).success) {
      throw new UsageError(`"${namespace}" is not a namespace's name`, 'Give lower-case letters, digits and "-".');
    }
    this.#namespace = selection.allNamespaces ? undefined : namespace;
    this.#selector = selection.selector;
    this.where = selection.allNamespaces ? 'in any namespace' : `in the namespace ${namespace}`;
    this.api = new Api(config);
  }

  async list(kinds: readonly KindName[]): Promise<Resource[]> {
    try {
      return (await Promise.all(kinds.map((kind) => this.#listKind(kind)))).flat();
    } catch (error) {
      throw explained(error);
    }
  }

  async secrets(resource: Resource): Promise<Secrets> {
    try {
      return (await resolveSecrets(this.api, resource, this.#closed.signal)).get;
    } catch (error) {
      throw explained(error);
    }
  }

  close(): void {
    this.#closed.abort();
    this.api.close();
  }

  async #listKind(kind: KindName): Promise<Resource[]> {
    const resources: Resource[] = [];
    let next: string | undefined;
    do {
      const query = { limit: '500', labelSelector: this.#selector, continue: next };
      const page = await this.api.call<Page>({ path: resourcePath(kind, this.#namespace), query });
      resources.push(...page.items.flatMap((raw) => this.#read(kind, raw)));
      next = page.metadata.continue;
    } while (next);
    return resources;
  }

  /** A cluster may be newer than this command, and one resource that it cannot read must not hide the rest. */
  #read(kind: KindName, raw: RawResource): Resource[] {
    const stored = storedResource(kind, raw);
    if (stored.resource) return [{ ...stored.resource, metadata: { ...raw.metadata, managedFields: undefined } }];
    if (!this.#unreadable.has(stored.metadata.uid)) {
      note(`warning: leaving out ${nameOf(stored)}, which this version cannot read: ${stored.problem.message}`);
    }
    this.#unreadable.add(stored.metadata.uid);
    return [];
  }
}
