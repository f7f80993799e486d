import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { inlineConfigMaps } from '../../crds/config-map.ts';
import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Unavailable } from '../../lib/faults.ts';
import { UsageError } from '../errors.ts';
import { note } from '../terminal/output.ts';
import { decodeText } from './documents.ts';
import type { Generated } from './kustomization.ts';
import { findManifests } from './manifest-sources.ts';
import { parseManifests, type Manifests, type Namespaces } from './manifests.ts';
import type { Origin } from './origin.ts';

function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** The resources in files, which are read once. */
export class Files implements Origin {
  readonly where: string;
  readonly manifests: Manifests;
  /** Generators' files that could not be read. That matters only to a command that needs their content. */
  readonly #unread = new Map<string, string>();

  /** An object in a manifest takes the place of a generated one with its name. */
  constructor(manifests: Manifests, where: string, generated: readonly Generated[] = []) {
    const made = new Map(generated.map((each) => [[each.kind, each.namespace, each.name].join(), this.#data(each)]));
    this.manifests = { ...manifests, data: (...id) => manifests.data(...id) ?? made.get(id.join()) };
    this.where = where;
  }

  static async read(paths: readonly string[], { namespace, defaultNamespace }: Namespaces = {}): Promise<Files> {
    const where = `in ${paths.map((path) => (path === '-' ? 'standard input' : path)).join(', ')}`;
    const found = await findManifests(paths);
    const manifests = parseManifests(found.sources, { namespace, defaultNamespace });
    const agrees = manifests.resources.every(({ metadata }) => metadata.namespace === found.namespace);
    // The namespace is part of the application id, so applying it would make a folder that has run before start over.
    if (!namespace && found.namespace && !agrees) {
      note(`warning: the kustomization's namespace is not applied. To use it, pass -n ${found.namespace}`);
    }
    const fallback = (agrees ? found.namespace : undefined) ?? namespace ?? defaultNamespace ?? 'default';
    const generated = found.generated.map((each) => ({ ...each, namespace: each.namespace ?? fallback }));
    return new Files(manifests, where, generated);
  }

  list(kinds: readonly KindName[]): Promise<Resource[]> {
    return Promise.resolve(this.manifests.resources.filter(({ kind }) => kinds.includes(kind)));
  }

  secrets({ metadata: { namespace } }: Resource): Promise<Secrets> {
    return Promise.resolve(({ secretKeyRef: { name, key } }) => {
      const value = this.#entry('Secret', namespace, name, key);
      if (typeof value === 'string') throw new Unavailable('MissingSecret', value);
      return value;
    });
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- A missing ConfigMap must reject, and not throw.
  async inlined<R extends Resource>(resource: R): Promise<R> {
    const spec = inlineConfigMaps(resource.spec, ({ name, key }) => {
      const value = this.#entry('ConfigMap', resource.metadata.namespace, name, key);
      if (typeof value === 'string') throw new UsageError(value, 'The resource takes a schema from that ConfigMap.');
      return decodeText({ name: `the key ${key} of the ConfigMap ${name}`, bytes: value });
    });
    return { ...resource, spec };
  }

  /** Returns the bytes, or else what the user must do to supply them. */
  #entry(kind: Generated['kind'], namespace: string, name: string, key: string): Buffer | string {
    const data = this.manifests.data(kind, namespace, name) ?? {};
    const value = Object.hasOwn(data, key) ? data[key] : undefined;
    if (value) return value;
    const file = this.#unread.get([kind, namespace, name, key].join());
    if (file) return `cannot read ${file}, from which the kustomization makes the key ${key} of the ${kind} ${name}`;
    return `add the ${kind} ${name} in ${namespace}, with the key ${key}, to the files given with -f`;
  }

  #data({ kind, namespace, name, entries }: Generated): Record<string, Buffer> {
    const read = [...entries].flatMap(([key, source]) => {
      const bytes = typeof source === 'string' ? readIfThere(source) : source;
      if (bytes) return [[key, bytes] as const];
      this.#unread.set([kind, namespace, name, key].join(), relative('.', String(source)));
      return [];
    });
    return Object.fromEntries(read);
  }
}
