// The parts of writing a child that Deployments, Services and ConfigMaps share.
import type { V1ObjectMeta } from '@kubernetes/client-node';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { childName, type Named } from '../children/names.ts';
import type { ChildView } from '../children/views.ts';
import { Refused, type Call } from '../kube/api.ts';

type ChildKind = 'Deployment' | 'Service' | 'ConfigMap';

export const fieldManager = 'lifeline';

export const applyCall = (desired: { metadata?: V1ObjectMeta }, live: ChildView | undefined): Omit<Call, 'path'> => ({
  method: 'PATCH',
  query: { fieldManager, force: 'true' },
  contentType: 'application/apply-patch+yaml',
  // With the UID, the apply fails if the child was replaced after the operator checked who owns it.
  body: { ...desired, metadata: { ...desired.metadata, uid: live?.uid } },
});

/** Rethrows conflicts and throttling, to be retried. Other rejections, such as quota or policy, go into status. */
export function refusalProblem(kind: ChildKind, error: unknown): Problem {
  if (!(error instanceof Refused) || [401, 409, 429, 503, 504].includes(error.code)) throw error;
  const stalled = error.code === 400 || error.code === 422 || error.message.includes('typed patch object');
  return { reason: `${kind}Refused`, message: error.message, stalled };
}

/** Describes a child that has the name this resource needs, but belongs to something else. */
export function nameTaken(kind: ChildKind, { owner }: ChildView, resource: Named): Problem {
  const child = `the ${kind} ${childName(resource)}`;
  if (owner?.kind === resource.kind && owner.name === resource.metadata.name) {
    const message = `waiting for Kubernetes to remove ${child}, which belongs to a deleted resource of the same name`;
    return { reason: 'Progressing', message, stalled: false };
  }
  const message = `${child} already exists and does not belong to this resource; delete it, or rename the resource`;
  return { reason: 'NameTaken', message, stalled: true };
}
