import type { KindName } from '../../crds/resource.ts';

const kinds = new Set<KindName>(['SimulatorRun', 'MqKafkaBridge', 'ClientPipeline']);

/** Every installation has the CRDs and the permissions for these kinds, and every workload image knows its own. */
export const inFirstRelease = (kind: KindName): boolean => kinds.has(kind);
