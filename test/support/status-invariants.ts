import { expect } from 'vitest';
import { condition as conditionSchema } from '../../crds/status.ts';

export const conditionOf = (resource, type) => resource?.status?.conditions?.find((each) => each.type === type);

/** What Flux concludes of an object, by kstatus's rules in their order. */
export function kstatus(resource) {
  const { metadata, status } = resource;
  if (metadata.deletionTimestamp) return 'Terminating';
  if (status?.observedGeneration !== undefined && status.observedGeneration !== metadata.generation)
    return 'InProgress';
  if (conditionOf(resource, 'Reconciling')?.status === 'True') return 'InProgress';
  if (conditionOf(resource, 'Stalled')?.status === 'True') return 'Failed';
  return (conditionOf(resource, 'Ready')?.status ?? 'True') === 'True' ? 'Current' : 'InProgress';
}

/** Flux's invariants and Lifeline's own. They hold for every status that is ever written. */
export function expectSoundStatus(resource) {
  const { observedGeneration, conditions, ...figures } = resource.status;
  const about = `${resource.metadata.name}: ${JSON.stringify(resource.status)}`;
  if (!conditions) return expect(resource.status, about).toEqual({ observedGeneration: -1 });

  const [ready, reconciling, stalled] = ['Ready', 'Reconciling', 'Stalled'].map((type) => conditionOf(resource, type));
  expect(ready, about).toBeDefined();
  expect(new Set(conditions.map(({ type }) => type)).size, about).toBe(conditions.length);
  for (const condition of conditions) {
    conditionSchema.parse(condition);
    expect(condition.reason, about).toMatch(/^[A-Z][A-Za-z0-9]*$/);
    expect(condition.observedGeneration, about).toBe(ready.observedGeneration);
  }

  const abnormal = [reconciling, stalled].filter(Boolean).map(({ status }) => status);
  expect(abnormal, about).toEqual(ready.status === 'False' ? ['True'] : []);
  expect(observedGeneration, about).toBeLessThanOrEqual(ready.observedGeneration);
  if (!reconciling) expect(observedGeneration, about).toBe(ready.observedGeneration);
  for (const figure of Object.values(figures)) {
    if (typeof figure === 'number') expect(figure, about).toBeGreaterThanOrEqual(0);
  }
}
