// Checks that an EventPipeline hides what it means to hide.
import type { EventPipelineSpec } from '../../crds/event-pipeline.ts';
import type { EventRoute } from '../../crds/event-route.ts';
import type { Secrets } from '../../crds/secret.ts';
import { pseudonymKeyOf } from '../../workloads/plan/compile.ts';
import { hidingFunctions, leftInClear } from '../../workloads/plan/hiding.ts';
import { findingsOf, passed, warning, type Finding } from './finding.ts';

function waysOfHiding({ omit = [], fields, set }: EventRoute): string[] {
  const sources = Object.values({ ...fields, ...set });
  const calls = sources.flatMap(hidingFunctions);
  return [...new Set([...(omit.length > 0 ? ['omit'] : []), ...calls])];
}

/** The input's key is often the id of the very person whose fields a route hides. */
export function keptKeyWarnings(spec: EventPipelineSpec): Finding[] {
  return spec.routes.flatMap((route) => {
    const ways = waysOfHiding(route);
    if (ways.length === 0 || (route.key ?? spec.key) !== undefined) return [];
    const risk = `route ${route.name} hides fields with ${ways.join(' and ')} but keeps the input's key, which may identify the same person`;
    return warning(
      'spec',
      `${risk}: set its key, to pseudonym(record.key) for example, or to record.key if that is safe`,
    );
  });
}

export function leftInClearWarnings({ routes }: EventPipelineSpec): Finding[] {
  return routes.flatMap((route) =>
    leftInClear(route).map(({ name, exposed }) =>
      warning('spec', `route ${route.name} hides ${exposed} in ${name} but still writes it as it is: add it to omit`),
    ),
  );
}

export function pseudonymKeyFindings(spec: EventPipelineSpec, secrets: Secrets): Promise<Finding[]> {
  return findingsOf('secrets', () =>
    Promise.resolve(pseudonymKeyOf(spec, secrets) ? [passed('secrets', 'pseudonymKey is long enough')] : []),
  );
}
