import type { Resource } from '../../crds/resource.ts';
import type { Condition } from '../../crds/status.ts';
import type { Style } from '../terminal/text.ts';

export const conditionOf = ({ status }: Resource, type: string): Condition | undefined =>
  status?.conditions?.find((condition) => condition.type === type);

export type Readiness = Pick<Condition, 'status' | 'reason' | 'message'>;

/** The Ready condition, or Unknown if it was computed for an earlier generation of the spec. */
export function readinessOf(resource: Resource): Readiness {
  const ready = conditionOf(resource, 'Ready');
  if (ready && ready.observedGeneration >= (resource.metadata.generation ?? 0)) return ready;
  return { status: 'Unknown', reason: 'NotReconciled', message: 'the operator has not seen this spec yet' };
}

export const isStalled = (resource: Resource): boolean =>
  readinessOf(resource).status === 'False' && conditionOf(resource, 'Stalled')?.status === 'True';

export function styleOf({ status, reason }: Readiness): Style {
  if (status === 'True') return 'green';
  if (status === 'Unknown') return 'dim';
  return reason === 'Progressing' ? 'yellow' : 'red';
}

/** Reads a numeric status field from a resource of any kind. */
export function figureOf({ status }: Resource, field: string): number | undefined {
  const value = (status as Record<string, unknown> | undefined)?.[field];
  return typeof value === 'number' ? value : undefined;
}

/** The status field that holds each kind's main count. */
export const countedBy = {
  SimulatorRun: 'sent',
  MqKafkaBridge: 'forwarded',
  ClientPipeline: 'processed',
  EventPipeline: 'processed',
} as const;
