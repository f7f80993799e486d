import type { Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { InfoCondition, Report } from '../../lib/service/workload-contract.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { StateTable } from '../../lib/state/state-table.ts';
import type { OpenTransactions } from './open-transactions.ts';

export type Workload = 'simulator' | 'connector' | 'processor';

/** The status fields that are specific to a kind. */
export type StatusFields<R extends Resource> = Omit<
  NonNullable<R['status']>,
  'observedGeneration' | 'conditions' | 'kafkaClusterId' | 'topics' | 'truncations'
>;

/** Something that only one running resource may use, such as a queue or an application id. */
export interface Claim {
  key: string;
  /** Describes the claim in the message "RESOURCE already has ...". */
  what: string;
  /** Two claims do not conflict if both are shared. */
  shared?: boolean;
}

export interface ObservedState<M> {
  /** Unset when Kafka has not responded. */
  measured: M | undefined;
  reports: readonly Report[];
  /** How many pods exist, if that is known. */
  pods: number | undefined;
  ready: boolean;
}

/** Describes one kind of resource with data and functions that write nothing. One reconciler serves every kind. */
export interface Kind<R extends Resource = Resource, M = unknown> {
  workload: Workload;
  /** Whether an old pod may still be running while its replacement starts. */
  podsMayOverlap: boolean;
  /** How many pods the resource needs while it runs. */
  replicas(resource: R): number;
  /** How many child processes the workload starts. Each one raises the pod's default memory. */
  childProcesses?(resource: R): number;
  /**
   * Throws `Misconfigured` for a mistake that the schema cannot see. The resource stalls, but its pods stay. The result
   * must depend only on the Secrets, if they are given, and on the fields that the workload reads.
   */
  check?(resource: R, secrets?: Secrets): void | Promise<void>;
  /** The port of the workload's own API. A resource that has one gets a Service. */
  apiPort?(resource: R): number | undefined;
  /** What the resource claims in addition to its application id. */
  claims?(resource: R): Claim[];
  /** The prefix of the state topic's keys that `measure` reads. The operator keeps no other keys in memory. */
  checkpointPrefix(resource: R): string;
  measure(resource: R, state: StateTable, kafka: Kafka, transactions: OpenTransactions): M | Promise<M>;
  /** Whether the work is done, so that no pod is needed. */
  completed?(resource: R, measured: M | undefined): boolean;
  statusFields(resource: R, observed: ObservedState<M>): StatusFields<R>;
  /** The timestamp of the oldest record that is waiting in Kafka, in epoch milliseconds, if there is one. */
  waitingSince?(measured: M): number | undefined;
  infoConditions?(measured: M): InfoCondition[];
  /** Has the last word on the informational conditions, both the measured and the reported ones. */
  reviseConditions?(resource: R, observed: ObservedState<M>, conditions: InfoCondition[]): InfoCondition[];
}

export const total = <T>(items: readonly T[], count: (item: T) => number): number =>
  items.reduce((sum, item) => sum + count(item), 0);
