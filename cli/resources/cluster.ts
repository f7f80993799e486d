import type { V1ConfigMap } from '@kubernetes/client-node';
import { configMapKeyRefs, inlineConfigMaps } from '../../crds/config-map.ts';
import { labelName } from '../../crds/names.ts';
import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { Named } from '../../operator/children/names.ts';
import { resolveSecrets } from '../../operator/controller/resolved-secrets.ts';
import { storedResource, type RawResource } from '../../operator/controller/stored-resource.ts';
import { Api, Refused } from '../../operator/kube/api.ts';
import { configMapPath, resourcePath } from '../../operator/kube/paths.ts';
import { Failure, UsageError } from '../errors.ts';
import type { Selection } from '../flags.ts';
import { note } from '../terminal/output.ts';
import { decodeText } from './documents.ts';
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
  readonly #unreadable = new Set<string>();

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
    return (await Promise.all(kinds.map((kind) => this.#listKind(kind))).catch(explain)).flat();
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
    const { namespace } = resource.metadata;
    const maps = new Map<string, V1ConfigMap | undefined>();
    for (const name of new Set(configMapKeyRefs(resource.spec).map((reference) => reference.name))) {
      maps.set(name, await this.api.find<V1ConfigMap>({ path: configMapPath(namespace, name) }).catch(explain));
    }
    const spec = inlineConfigMaps(resource.spec, ({ name, key }) => {
      const { data = {}, binaryData = {} } = maps.get(name) ?? {};
      const decoded = (bytes: Buffer): string => decodeText({ name: `the key ${key} of the ConfigMap ${name}`, bytes });
      if (Object.hasOwn(data, key)) return decoded(Buffer.from(data[key] ?? ''));
      if (Object.hasOwn(binaryData, key)) return decoded(Buffer.from(binaryData[key] ?? '', 'base64'));
      const missing = `there is no ConfigMap ${name} with the key ${key} in the namespace ${namespace}`;
      throw new Failure(missing, `Create it, because ${nameOf(resource)} takes a schema from it.`);
    });
    return { ...resource, spec };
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
    if (!this.#unreadable.has(stored.metadata.uid)) {
      note(`warning: leaving out ${nameOf(stored)}, which this version cannot read: ${stored.problem.message}`);
    }
    this.#unreadable.add(stored.metadata.uid);
    return [];
  }
}
