// Decides which Kafka cluster and queue manager a resource belongs to, from its status and from what has been seen.
import type { Resource } from '../../crds/resource.ts';
import type { AcceptedIdentities, ObservedIdentity, StoredIdentities } from '../../lib/service/identities.ts';
import type { Observation } from '../status/observation.ts';

type Seen = Pick<Observation, 'measurement' | 'reports'>;

const maxAccepted = 32;
const maxIdLength = 256;

/** Reads the value of the annotation `lifeline.dev/accept`. */
export const acceptList = (annotation = ''): string[] =>
  annotation
    .split(',')
    .map((each) => each.trim())
    .filter(({ length }) => length > 0 && length <= maxIdLength)
    .slice(-maxAccepted);

/** The pods come first, because they write. */
const observedClusters = ({ measurement, reports = [] }: Seen): ObservedIdentity[] =>
  [...reports.map(({ identities }) => identities?.kafka), measurement?.kafka].filter((each) => each !== undefined);

const observedQueueManagers = ({ reports = [] }: Seen): ObservedIdentity[] =>
  reports.flatMap(({ identities }) => identities?.queueManager ?? []);

/** When none is observed, as in an outage, the stored id stays. `mayUse` says whether to follow a pod that has moved. */
function nextId(
  stored: string | undefined,
  seen: readonly ObservedIdentity[],
  accept: readonly string[],
  mayUse: (id: string) => boolean,
): string | undefined {
  if (stored === undefined) return seen.find(({ id }) => id !== undefined)?.id;
  const refused = seen.flatMap((each) => each.refused ?? []);
  const inUse = seen.flatMap(({ id, refused }) => (refused === undefined ? (id ?? []) : []));
  if (refused.includes(stored)) return stored;
  return refused.find((id) => accept.includes(id)) ?? (inUse.includes(stored) ? stored : inUse.find(mayUse)) ?? stored;
}

export function nextIdentities(resource: Resource, seen: Seen, accept: readonly string[]): StoredIdentities {
  const stored: StoredIdentities = resource.status ?? {};
  const kafkaClusterId = nextId(stored.kafkaClusterId, observedClusters(seen), accept, (id) => accept.includes(id));
  if (resource.kind !== 'MqKafkaBridge') return { kafkaClusterId };
  // Only a connector can tell a failover from a change, and it uses no queue manager that it should not.
  const found = observedQueueManagers(seen);
  const queueManagerId = nextId(stored.queueManagerId, found, accept, () => true);
  const addresses = found.filter(({ id }) => id === queueManagerId).map(({ address }) => address);
  const unmoved = addresses.length === 0 || addresses.includes(stored.queueManagerAddress);
  const queueManagerAddress =
    queueManagerId === stored.queueManagerId && unmoved ? stored.queueManagerAddress : addresses[0];
  return { kafkaClusterId, queueManagerId, queueManagerAddress };
}

/**
 * What the pod template should say is accepted, given what it says now. Each change replaces the pods, so adopting an
 * identity changes nothing, and nor does adding the annotation early or removing it afterwards.
 */
export function nextAccepted(
  live: AcceptedIdentities,
  { kafkaClusterId, queueManagerId }: StoredIdentities,
  seen: Seen,
  accept: readonly string[],
): AcceptedIdentities {
  const needsAcceptance = (id: string | undefined, observed: ObservedIdentity[]): id is string =>
    id !== undefined && (accept.includes(id) || observed.some(({ refused }) => refused === id));
  const kept = live.queueManagerIds?.filter((id) => id === queueManagerId || accept.includes(id)) ?? [];
  const missing = needsAcceptance(queueManagerId, observedQueueManagers(seen)) && !kept.includes(queueManagerId);
  // With the whole list, connectors that land on different accepted brokers do not keep replacing each other.
  const queueManagerIds = missing ? [...new Set([queueManagerId, ...accept])] : kept;
  return {
    kafkaClusterId: needsAcceptance(kafkaClusterId, observedClusters(seen)) ? kafkaClusterId : live.kafkaClusterId,
    queueManagerIds: queueManagerIds.length > 0 ? queueManagerIds : undefined,
  };
}
