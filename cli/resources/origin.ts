import type { KindName, Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';

/** Where resources come from: files, or a cluster. */
export interface Origin {
  /** Completes "No resources ...". */
  where: string;
  /** Lists the current resources. Only resources from a cluster have a status. */
  list(kinds: readonly KindName[]): Promise<Resource[]>;
  /** The returned function throws when it is asked for a missing Secret or key. */
  secrets(resource: Resource): Promise<Secrets>;
  /** Returns the resource with the text of each ConfigMap key in its spec. Throws a `Failure` if one is missing. */
  inlined<R extends Resource>(resource: R): Promise<R>;
  close?(): void;
}
