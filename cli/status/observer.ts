import type { Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { StoredIdentities } from '../../lib/service/identities.ts';
import { nextIdentities } from '../../operator/identities/servers.ts';
import type { KafkaPool } from '../../operator/measure/kafka-pool.ts';
import { Measurer } from '../../operator/measure/measurer.ts';
import { Poller } from '../../operator/measure/poller.ts';
import type { Measurement, Observation } from '../../operator/status/observation.ts';
import { statusOf } from '../../operator/status/status.ts';

/** What is known about a resource's pods and their reports, as opposed to what is measured in Kafka. */
export type WorkloadState = Omit<Observation, 'measurement'>;

export interface ObserverOptions {
  pool: KafkaPool;
  secrets: Secrets;
  /** What is wrong with the spec, if anything. */
  problem?: Observation['problem'];
  /** Must not reject. */
  inspect: () => Promise<WorkloadState>;
  changed?: () => void;
  /** If this is set, the observer keeps identities in the status as the operator does, and passes them on. */
  identified?: (identities: StoredIdentities) => void;
}

const pollMs = 400;

/**
 * Computes one resource's status without a cluster, as the operator would. Each resource has its own observer, so an
 * unreachable broker delays no other resource.
 */
export class Observer {
  /** Resolves once Kafka and the workload have each been polled once, successfully or not. */
  readonly firstObserved: Promise<void>;
  readonly #measurer: Measurer;
  readonly #kafka: Poller<Measurement>;
  readonly #workload: Poller<WorkloadState>;
  readonly #identified: ObserverOptions['identified'];
  readonly #problem: ObserverOptions['problem'];
  #resource: Resource;

  constructor(resource: Resource, { pool, secrets, problem, inspect, changed, identified }: ObserverOptions) {
    let resolveObserved: () => void;
    const onPolled = (): void => {
      if (this.#kafka.latest && this.#workload.latest) resolveObserved();
      changed?.();
    };
    this.firstObserved = new Promise((resolve) => (resolveObserved = resolve));
    this.#resource = resource;
    this.#identified = identified;
    this.#problem = problem;
    this.#measurer = new Measurer(pool);
    this.#kafka = new Poller(pollMs, onPolled);
    this.#workload = new Poller(pollMs, onPolled);
    this.#kafka.start((signal) => this.#measurer.measure(this.#resource, secrets, signal));
    this.#workload.start(inspect);
  }

  get measured(): unknown {
    return this.#kafka.latest?.measured;
  }

  /** The resource with its present status. */
  current(): Resource {
    const seen = { ...this.#workload.latest, measurement: this.#kafka.latest };
    const identities = this.#identified && nextIdentities(this.#resource, seen, []);
    if (identities) this.#identified(identities);
    const status = statusOf(this.#resource, { ...seen, identities, problem: this.#problem });
    this.#resource = { ...this.#resource, status };
    return this.#resource;
  }

  async close(): Promise<void> {
    this.#kafka.stop();
    this.#workload.stop();
    await this.#measurer.close();
  }
}
