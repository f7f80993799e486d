import type { Truncation } from '../../crds/status.ts';
import type { ClusterIdentity } from '../../lib/kafka/port.ts';
import type { ObservedIdentity, StoredIdentities } from '../../lib/service/identities.ts';
import type { Problem, Report } from '../../lib/service/workload-contract.ts';

/** The counts that were read from Kafka, or the reason why they could not be read. */
export interface Measurement {
  measured?: unknown;
  /** The cluster that the address led to. */
  kafka?: ObservedIdentity;
  /** The topics that the resource writes to, as they were when the counts were read. */
  topics?: ClusterIdentity;
  /** Where those topics have lately lost records. It is absent if none has. */
  truncations?: readonly Truncation[];
  problem?: Problem;
}

/** The state of the resource's pods or, under `lifeline run`, of its local processes. */
export interface Rollout {
  pods: number;
  /** The desired number of pods exist, and all are up to date and ready. */
  done: boolean;
  /** Why a pod is not running, as Kubernetes sees it. */
  problem?: Problem;
  /** The rollout has exceeded its progress deadline. */
  overdue?: boolean;
}

export interface Observation {
  measurement?: Measurement;
  /** Absent when nothing is known of the pods. */
  rollout?: Rollout;
  /** The reports of the up-to-date pods, whether or not they are ready. */
  reports?: readonly Report[];
  /** For each ready pod whose report stays unreachable, the cause. */
  reportFailures?: readonly string[];
  /** The identities to store. It is absent for an observer that does not own the status, and so tracks none. */
  identities?: StoredIdentities;
  /** The entries of the annotation `lifeline.dev/accept`. */
  accept?: readonly string[];
  /** What is wrong with the spec, or why the Deployment or the Service could not be applied. */
  problem?: Problem;
}
