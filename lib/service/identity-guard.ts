import type { FoundQueueManager } from '../mq/port.ts';
import type { Health } from './health.ts';
import { kafkaChanged, queueManagerChanged } from './identities.ts';
import type {
  AcceptedIdentities,
  ObservedIdentity,
  ObservedIdentities,
  StoredIdentities,
  Subject,
} from './identities.ts';

/**
 * Decides whether a workload may use the server that a new connection leads to. The clients ask before they send
 * anything else on it, so the check needs no operator, and holds when an address starts to lead somewhere else.
 */
export class IdentityGuard {
  readonly #subject: Subject;
  readonly #stored: StoredIdentities;
  readonly #accepted: AcceptedIdentities;
  readonly #health: Pick<Health, 'setCondition'>;
  #kafka: ObservedIdentity | undefined;
  #queueManager: ObservedIdentity | undefined;
  /** The queue manager that was in use before the first failover. */
  #home: string | undefined;

  constructor(
    subject: Subject,
    { stored = {}, accepted = {} }: { stored?: StoredIdentities; accepted?: AcceptedIdentities },
    health: Pick<Health, 'setCondition'>,
  ) {
    this.#subject = subject;
    this.#stored = stored;
    this.#accepted = accepted;
    this.#health = health;
  }

  get observed(): ObservedIdentities {
    return { kafka: this.#kafka, queueManager: this.#queueManager };
  }

  /** Whether a person has accepted another Kafka cluster than the one in which the resource began. */
  get changedClusters(): boolean {
    return this.#accepted.kafkaClusterId !== undefined;
  }

  /** A process never changes clusters, because every offset and checkpoint that it holds belongs to the first. */
  readonly verifyCluster = (found: string): void => {
    const atStart = found === this.#accepted.kafkaClusterId ? found : this.#stored.kafkaClusterId;
    const expected = this.#kafka?.id ?? atStart ?? found;
    this.#kafka = found === expected ? { id: found } : { ...this.#kafka, refused: found };
    if (found !== expected) throw kafkaChanged(this.#subject, expected, found);
  };

  /** A move from one address of a failover list to another is what the spec asks for, so it is only reported. */
  readonly verifyQueueManager = ({ id, address, alternatives = [] }: FoundQueueManager): void => {
    const { queueManagerId, queueManagerAddress } = this.#stored;
    const last = this.#queueManager?.id ? this.#queueManager : { id: queueManagerId, address: queueManagerAddress };
    if (last.id !== undefined && last.id !== id) {
      if (alternatives.some((other) => other === last.address)) this.#home ??= last.id;
      else if (!this.#accepted.queueManagerIds?.includes(id)) {
        this.#queueManager = { ...this.#queueManager, refused: id };
        throw queueManagerChanged(this.#subject, last.id, id);
      }
    }
    this.#queueManager = { id, address };
    if (this.#home === id) this.#home = undefined;
    this.#health.setCondition('QueueManagerChanged', this.#home === undefined ? undefined : failedOver(this.#home, id));
  };
}

const failedOver = (from: string, to: string): { reason: string; message: string } => ({
  reason: 'FailedOver',
  message:
    `the bridge has failed over from ${from} to ${to}, which is not its backup and does not share its messages: ` +
    'those left behind wait there, and newer ones may overtake them',
});
