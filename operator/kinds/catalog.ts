import type { KindName, Resource, ResourceOf } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { problemOf } from '../../lib/service/health.ts';
import type { Problem } from '../../lib/service/workload-contract.ts';
import { checkSize } from '../children/resource-file.ts';
import type { Kind } from './kind.ts';
import { mqKafkaBridge } from './mq-kafka-bridge.ts';
import { pipelineKind } from './pipeline.ts';
import { simulatorRun } from './simulator-run.ts';

const kinds: { [K in KindName]: Kind<ResourceOf<K>> } = {
  SimulatorRun: simulatorRun,
  MqKafkaBridge: mqKafkaBridge,
  ClientPipeline: pipelineKind,
  EventPipeline: pipelineKind,
};

export const kindOf = ({ kind }: { kind: KindName }): Kind => kinds[kind];

/**
 * Finds a mistake that the schema cannot see, in a resource whose ConfigMaps are inlined. It may compile expressions
 * and schemas, so a caller that asks repeatedly should keep the answer.
 */
export async function specProblem(resource: Resource, secrets?: Secrets): Promise<Problem | undefined> {
  try {
    checkSize(resource);
    await kindOf(resource).check?.(resource, secrets);
    return undefined;
  } catch (error) {
    if (!(error instanceof Misconfigured)) throw error;
    return problemOf(error);
  }
}

/** Says why the resource needs no pods, or returns undefined if it needs some. */
export function idleReason(resource: Resource, measured?: unknown): 'Completed' | 'Stopped' | undefined {
  const kind = kindOf(resource);
  if (kind.completed?.(resource, measured)) return 'Completed';
  return resource.spec.state === 'Stopped' || kind.replicas(resource) === 0 ? 'Stopped' : undefined;
}

export const desiredReplicas = (resource: Resource, measured?: unknown): number =>
  idleReason(resource, measured) ? 0 : kindOf(resource).replicas(resource);
