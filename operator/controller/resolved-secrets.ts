import type { V1Secret } from '@kubernetes/client-node';
import { Unavailable } from '../../lib/faults.ts';
import type { Resource } from '../../crds/resource.ts';
import { secretValues, type Secrets, type SecretValue } from '../../crds/secret.ts';
import { secretFileName, type Problem } from '../../lib/service/workload-contract.ts';
import { problemOf } from '../../lib/service/health.ts';
import { shortHash } from '../children/names.ts';
import { refusedWith, type Api } from '../kube/api.ts';
import { secretPath } from '../kube/paths.ts';

export interface ResolvedSecrets {
  get: Secrets;
  /** A hash of only the referenced values, salted with the resource's UID. It is unset if there are none. */
  hash: string | undefined;
  problem: Problem | undefined;
}

/** Reads each referenced Secret by name from the resource's own namespace, and keeps only the referenced keys. */
export async function resolveSecrets(api: Api, resource: Resource, signal: AbortSignal): Promise<ResolvedSecrets> {
  const { namespace, uid } = resource.metadata;
  const references = secretValues(resource.spec);
  const values = new Map<string, string | undefined>();
  let denied: Problem | undefined;
  for (const name of new Set(references.map(({ secretKeyRef }) => secretKeyRef.name))) {
    const secret = await api.find<V1Secret>({ path: secretPath(namespace, name), signal }).catch((error: unknown) => {
      // A forbidden Secret must not fail the pass, or the operator could not stop the resource.
      if (!refusedWith(error, 403)) throw error;
      denied ??= { reason: 'SecretRefused', message: (error as Error).message, stalled: false };
      return undefined;
    });
    const data = new Map(Object.entries(secret?.data ?? {}));
    for (const reference of references.filter(({ secretKeyRef }) => secretKeyRef.name === name)) {
      values.set(secretFileName(reference), data.get(reference.secretKeyRef.key));
    }
  }

  const missing = ({ secretKeyRef: { name, key } }: SecretValue): Unavailable =>
    new Unavailable('MissingSecret', `create the Secret ${name} in ${namespace}, with the key ${key}`);
  const absent = references.find((reference) => values.get(secretFileName(reference)) === undefined);
  return {
    get(reference) {
      const value = values.get(secretFileName(reference));
      if (value === undefined) throw missing(reference);
      return Buffer.from(value, 'base64');
    },
    hash: values.size > 0 ? shortHash(JSON.stringify([uid, ...values]), 32) : undefined,
    problem: denied ?? (absent && problemOf(missing(absent))),
  };
}
