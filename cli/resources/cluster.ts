import { labelName } from '../../crds/names.ts';
import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { withConfigMapTexts } from '../../operator/children/config-map-texts.ts';
import type { Named } from '../../operator/children/names.ts';
import { resolveConfigMaps } from '../../operator/controller/resolved-config-maps.ts';
import { resolveSecrets } from '../../operator/controller/resolved-secrets.ts';
import { storedResource, type RawResource } from '../../operator/controller/stored-resource.ts';
import { inFirstRelease } from '../../operator/kinds/first-release.ts';
import { Api, Refused, refusedWith } from '../../operator/kube/api.ts';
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

/** Rethrows an error of the API server with advice for the user. */
function explain(error: unknown): never {
  if (!(error instanceof Refused)) throw error;
  const { code, message } = error;
  if (code === 400) throw new UsageError(message, 'Check the flags.');
  if (code === 401) throw new Failure('the API server did not accept your credentials', 'Log in to the cluster again.');
  if (code === 403) throw new Failure(message, 'Ask for that permission, or choose another namespace with -n.');
  if (code !== 404) throw error;
  throw new Failure('Lifeline is not installed in this cluster', 'Install its chart (docs/install.md), or use -f.');
}

const pathOf = ({ kind, metadata }: Named): string => resourcePath(kind, metadata.namespace, metadata.name);

/** The resources in a cluster, read with the user's own credentials. */
export class Cluster implements Origin {
  readonly where: string;
  readonly api: Api;
  /** The namespace given with -n, or else the context's. */
  readonly defaultNamespace: string;
  readonly #namespace: string | undefined;
  readonly #selector: string | undefined;
  readonly #closed = new AbortController();
  readonly #warnedOf = new Set<string>();

  constructor(selection: Selection) {
    const config = loadKubeConfig(selection);
    const namespace = selection.namespace ?? config.getContextObject(config.currentContext)?.namespace ?? 'default';
    if (!labelName.safeParse(namespace).success) {
      throw new UsageError(`"${namespace}" is not a namespace's name`, 'Give lower-case letters, digits and "-".');
    }
    this.#namespace = selection.allNamespaces ? undefined : namespace;
    this.defaultNamespace = namespace;
    this.#selector = selection.selector;
    this.where = selection.allNamespaces ? 'in any namespace' : `in the namespace ${namespace}`;
    this.api = new Api(config);
  }

  async list(kinds: readonly KindName[]): Promise<Resource[]> {
    const lists = kinds.map((kind) =>
      this.#listKind(kind).catch((error: unknown) => {
        // The cluster's Lifeline, or the user's role, may be older than this kind.
        if (kinds.length === 1 || inFirstRelease(kind) || !refusedWith(error, 403, 404)) throw error;
        if (refusedWith(error, 403)) this.#warnOnce(kind, `leaving out every ${kind}, because you may not list them`);
        return [];
      }),
    );
    return (await Promise.all(lists).catch(explain)).flat();
  }

  async get(named: Named): Promise<Resource> {
    const raw = await this.api.find<RawResource>({ path: pathOf(named) }).catch(explain);
    const [resource] = raw ? this.#read(named.kind, raw) : [];
    if (resource) return resource;
    throw new Failure(`there is no ${nameOf(named)} in the namespace ${named.metadata.namespace}`, 'Apply it first.');
  }

  /** Applies a JSON merge patch. */
  async patch(named: Named, body: object): Promise<void> {
    const request = { path: pathOf(named), query: { fieldManager: 'lifeline-cli' }, body };
    await this.api.call({ ...request, method: 'PATCH', contentType: 'application/merge-patch+json' }).catch(explain);
  }

  async secrets(resource: Resource): Promise<Secrets> {
    return (await resolveSecrets(this.api, resource, this.#closed.signal).catch(explain)).get;
  }

  async inlined<R extends Resource>(resource: R): Promise<R> {
    const configMaps = await resolveConfigMaps(this.api, resource, this.#closed.signal).catch(explain);
    try {
      return withConfigMapTexts(resource, configMaps);
    } catch (error) {
      if (!(error instanceof Misconfigured)) throw error;
      throw new Failure(error.message, `${nameOf(resource)} takes a schema from that ConfigMap.`);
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

  /** Skips a resource that fails validation, with one warning. The cluster may run a newer version than this CLI. */
  #read(kind: KindName, raw: RawResource): Resource[] {
    const stored = storedResource(kind, raw);
    if (stored.resource) return [{ ...stored.resource, metadata: { ...raw.metadata, managedFields: undefined } }];
    const why = `which this version cannot read: ${stored.problem.message}`;
    this.#warnOnce(stored.metadata.uid, `leaving out ${nameOf(stored)}, ${why}`);
    return [];
  }

  #warnOnce(subject: string, warning: string): void {
    if (!this.#warnedOf.has(subject)) note(`warning: ${warning}`);
    this.#warnedOf.add(subject);
  }
}
