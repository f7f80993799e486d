import type { EventPipelineSpec } from '../../crds/event-pipeline.ts';
import { warning, type Finding } from './finding.ts';

export function unreachableRouteWarnings({ routing, routes }: EventPipelineSpec): Finding[] {
  const index = routes.findIndex(({ when, drop }) => when === undefined && (routing === 'First' || drop));
  const [last, ...unreachable] = index < 0 ? [] : routes.slice(index);
  if (!last || unreachable.length === 0) return [];
  const names = unreachable.map(({ name }) => name).join(', ');
  const fix = last.drop ? 'give it a when, or move it to the end' : 'give it a when, or set routing: All';
  return [warning('spec', `route ${last.name} takes every event, so none reaches ${names}: ${fix}`)];
}
