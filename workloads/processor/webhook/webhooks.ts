import { Counter } from 'prom-client';
import { webhookRoutes, type Pipeline } from '../../../crds/pipeline.ts';
import type { TopicNeed } from '../../../lib/kafka/port.ts';
import type { WorkloadContext } from '../../../lib/service/workload.ts';
import { webhookId } from '../../../lib/state/identity.ts';
import type { Plan } from '../../plan/plan.ts';
import { consumeInGroup, type AssignedPartition } from '../../runtime/consumer-group.ts';
import { webhookHistory } from '../../runtime/dead-letters/key-history.ts';
import { Replayer } from '../../runtime/dead-letters/replayer.ts';
import { runTask, webhookTaskIds, type TaskContext } from '../../runtime/task.ts';
import type { RetriableFailure } from './attempt.ts';
import { Subscriber } from './subscriber.ts';
import { WebhookTask, type WebhookContext } from './webhook-task.ts';

const logIntervalMs = 300_000;
const resultLabels = { delivered: 'delivered', dead: 'refused', failed: 'failed' };

/** A pipeline's webhooks. Each reads its route's topic in a consumer group of its own, so none delays another. */
export class Webhooks {
  readonly #workload: WorkloadContext<Pipeline>;
  readonly #subscribers: Subscriber[];
  readonly #attempts: Counter<'route' | 'result'>;
  readonly #started = new WeakSet<AssignedPartition>();
  readonly #failures = new Map<AssignedPartition, RetriableFailure>();
  /** By failure message. There are few of those, because none quotes a record. */
  readonly #loggedAt = new Map<string, number>();

  /** Throws `Misconfigured` for a key, certificate or address that cannot work. */
  constructor(workload: WorkloadContext<Pipeline>, plan: Plan) {
    const { resource, secrets, metrics } = workload;
    this.#workload = workload;
    this.#subscribers = webhookRoutes(resource).map((route) => {
      const schemas = plan.routes.find(({ name }) => name === route.name)?.output?.registry;
      return new Subscriber(route, secrets, schemas);
    });
    this.#attempts = new Counter({
      name: 'lifeline_webhook_attempts_total',
      help: 'Attempts to post a record to a webhook.',
      labelNames: ['route', 'result'],
      registers: [metrics],
    });
    for (const { route } of this.#subscribers) {
      for (const result of Object.values(resultLabels)) this.#attempts.inc({ route: route.name, result }, 0);
    }
  }

  async run(shared: TaskContext, needs: readonly TopicNeed[]): Promise<void> {
    const { resource, health, log, signal } = this.#workload;
    await Promise.all(
      this.#subscribers.map((subscriber) => {
        const { topic, name } = subscriber.route;
        const replayer = new Replayer(resource, { ...shared, health }, webhookHistory(topic), shared.replayer.requests);
        const options = { kafka: shared.kafka, group: webhookId(resource, name), topic, needs, health, log, signal };
        return consumeInGroup(options, (assigned) => this.#serve({ ...shared, replayer }, subscriber, assigned));
      }),
    );
  }

  async #serve(shared: TaskContext, subscriber: Subscriber, assigned: AssignedPartition): Promise<void> {
    const { partition, activity } = assigned;
    const { name } = subscriber.route;
    const ids = webhookTaskIds(this.#workload.resource, subscriber.route, partition);
    const context: WebhookContext = {
      ...shared,
      subscriber,
      onAttempt: ({ outcome }) => this.#attempts.inc({ route: name, result: resultLabels[outcome] }),
      onBlocked: (failure) => this.#report(assigned, failure),
    };
    await runTask(context, ids, assigned, (input) => {
      // The first request may be slow, and readiness must not wait for it. After a failure, only a whole poll counts.
      if (!this.#started.has(assigned)) activity.progressed();
      this.#started.add(assigned);
      return new WebhookTask(context, input, assigned);
    }).finally(() => this.#report(assigned, undefined));
  }

  #report(assigned: AssignedPartition, failure: RetriableFailure | undefined): void {
    const { health, log } = this.#workload;
    if (failure && performance.now() - (this.#loggedAt.get(failure.message) ?? -Infinity) >= logIntervalMs) {
      this.#loggedAt.set(failure.message, performance.now());
      log.warn(
        { reason: failure.reason },
        failure.reason === 'SubscriberGone' ? failure.message : `${failure.message}; retrying`,
      );
    }
    if (failure) this.#failures.set(assigned, failure);
    else if (!this.#failures.delete(assigned)) return;
    const all = [...this.#failures.values()];
    const message = [...new Set(all.map((one) => one.message))].sort().join('; ');
    health.setCondition('WebhookFailing', all[0] && { reason: all[0].reason, message });
  }
}
