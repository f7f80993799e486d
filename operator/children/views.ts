// The operator caches only these views of each Deployment, Service and pod. Whole objects would use most of its memory.
import type { V1Deployment, V1ObjectMeta, V1OwnerReference, V1Pod, V1Service } from '@kubernetes/client-node';
import type { AcceptedIdentities } from '../../lib/service/identities.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { resourceConfigMapIn } from './files.ts';
import { acceptedIn } from './identities.ts';
import { childLabel, revisionAnnotation } from './names.ts';
import { podProblem } from './pod-problem.ts';

export interface ChildView {
  uid: string;
  owner: Pick<V1OwnerReference, 'kind' | 'name' | 'uid'> | undefined;
}

export interface ServiceView extends ChildView {
  /** The fields that the operator manages. They are compared one by one, because other controllers may add more. */
  fields: string[];
}

export interface DeploymentView extends ChildView {
  generation: number;
  /** Changes whenever a field that the operator applies may have changed. */
  fingerprint: string;
  revision: string | undefined;
  /** The ConfigMap from which new pods get the resource. */
  configMap?: string;
  accepted?: AcceptedIdentities;
  replicas: number;
  strategy: string | undefined;
  /** The Deployment controller has observed this generation, and every replica is up to date and available. */
  rolledOut: boolean;
  overdue: boolean;
  problem: Problem | undefined;
}

export interface PodView {
  uid: string;
  /** The name of the pod's Deployment. */
  child: string;
  revision: string | undefined;
  phase: 'active' | 'terminating' | 'terminated';
  ready: boolean;
  /** The pod's IP, set only while its container is running. */
  address: string | undefined;
  problem: Problem | undefined;
}

const childView = ({ uid = '', ownerReferences }: V1ObjectMeta): ChildView => ({
  uid,
  owner: ownerReferences?.find(({ controller }) => controller),
});

export function serviceView({ metadata = {}, spec = {} }: V1Service): ServiceView {
  const ports = (spec.ports ?? []).map(({ name, port, targetPort }) => [name, port, targetPort]);
  const fields = [spec.selector, spec.publishNotReadyAddresses, ...Object.entries(metadata.labels ?? {}), ...ports];
  return { ...childView(metadata), fields: fields.map((field) => JSON.stringify(field)) };
}

export function deploymentView({ metadata = {}, spec, status = {} }: V1Deployment): DeploymentView {
  const { uid, generation = 0, labels } = metadata;
  const { observedGeneration = 0, replicas = 0, updatedReplicas = 0, availableReplicas = 0 } = status;
  const wanted = spec?.replicas ?? 0;
  const observed = observedGeneration >= generation;
  const conditions = observed ? (status.conditions ?? []) : [];
  const refusal = conditions.find((each) => each.type === 'ReplicaFailure' && each.status === 'True');
  const late = conditions.some(({ reason }) => reason === 'ProgressDeadlineExceeded');
  return {
    ...childView(metadata),
    generation,
    fingerprint: JSON.stringify([uid, generation, labels]),
    revision: spec?.template.metadata?.annotations?.[revisionAnnotation],
    configMap: resourceConfigMapIn(spec?.template.spec),
    accepted: acceptedIn(spec?.template),
    replicas: wanted,
    strategy: spec?.strategy?.type,
    rolledOut: observed && [replicas, updatedReplicas, availableReplicas].every((count) => count === wanted),
    // ProgressDeadlineExceeded can be left over from an earlier rollout until this one tries to create its pods.
    overdue: late && (updatedReplicas > 0 || refusal !== undefined),
    problem: refusal && { reason: 'PodsRefused', message: refusal.message ?? '', stalled: false },
  };
}

export function podView(pod: V1Pod): PodView {
  const { metadata = {}, status = {} } = pod;
  const ended = status.phase === 'Succeeded' || status.phase === 'Failed';
  const running = status.containerStatuses?.some(({ state }) => state?.running) ?? false;
  return {
    uid: metadata.uid ?? '',
    child: metadata.labels?.[childLabel] ?? '',
    revision: metadata.annotations?.[revisionAnnotation],
    phase: ended ? 'terminated' : metadata.deletionTimestamp ? 'terminating' : 'active',
    ready: status.conditions?.some((each) => each.type === 'Ready' && each.status === 'True') ?? false,
    address: running ? status.podIP : undefined,
    problem: podProblem(pod),
  };
}
