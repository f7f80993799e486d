import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Unavailable } from '../../lib/faults.ts';
import { readSources } from './documents.ts';
import { parseManifests, type Manifests, type Namespaces } from './manifests.ts';
import type { Origin } from './origin.ts';

/** The resources in files, which are read once. */
export class Files implements Origin {
  readonly where: string;
  readonly manifests: Manifests;

  constructor(manifests: Manifests, where: string) {
    this.manifests = manifests;
    this.where = where;
  }

  static async read(paths: readonly string[], namespaces: Namespaces = {}): Promise<Files> {
    const where = `in ${paths.map((path) => (path === '-' ? 'standard input' : path)).join(', ')}`;
    return new Files(parseManifests(await readSources(paths), namespaces), where);
  }

  list(kinds: readonly KindName[]): Promise<Resource[]> {
    return Promise.resolve(this.manifests.resources.filter(({ kind }) => kinds.includes(kind)));
  }

  secrets({ metadata: { namespace } }: Resource): Promise<Secrets> {
    return Promise.resolve(({ secretKeyRef: { name, key } }) => {
      const data = this.manifests.data('Secret', namespace, name) ?? {};
      const value = Object.hasOwn(data, key) ? data[key] : undefined;
      if (value) return value;
      const message = `add the Secret ${name} in ${namespace}, with the key ${key}, to the files given with -f`;
      throw new Unavailable('MissingSecret', message);
    });
  }
}
