import { Counter, Gauge, type Registry } from 'prom-client';
import type { Status } from '../status/status.ts';
import type { Cache } from './cache.ts';
import type { Reconciler } from './reconciler.ts';
import type { WorkQueue } from './work-queue.ts';

type Counters = Record<'passes' | 'polls', Counter<'result'>>;

interface Sources {
  cache: Cache;
  queue: WorkQueue;
  reconcilers: ReadonlyMap<string, Reconciler>;
}

/** Figures here are as fresh as the last poll, whatever the floor on status writes. An unknown one has no series. */
export function registerMetrics(registry: Registry, { cache, queue, reconcilers }: Sources): Counters {
  const registers = [registry];
  const perResource = (name: string, help: string, read: (status: Status) => number | undefined): Gauge =>
    new Gauge({
      name,
      help,
      registers,
      labelNames: ['kind', 'resource_namespace', 'name'],
      collect() {
        this.reset();
        for (const [key, { status }] of reconcilers) {
          const stored = cache.resource(key);
          const value = status && read(status);
          if (stored && value !== undefined) {
            this.labels(stored.kind, stored.metadata.namespace, stored.metadata.name).set(value);
          }
        }
      },
    });

  perResource('lifeline_resource_ready', 'Whether the Ready condition is true.', ({ conditions = [] }) =>
    Number(conditions.some(({ type, status }) => type === 'Ready' && status === 'True')),
  );
  perResource('lifeline_resource_lag', 'Messages waiting at the source.', (status) =>
    'lag' in status ? status.lag : undefined,
  );
  perResource('lifeline_resource_dead_letters_pending', 'Dead letters neither replayed nor dismissed.', (status) =>
    'deadLettersPending' in status ? status.deadLettersPending : undefined,
  );
  new Gauge({
    name: 'lifeline_operator_queue_depth',
    help: 'Resources waiting for a pass.',
    registers,
    collect() {
      this.set(queue.depth);
    },
  });
  const byResult = (name: string, help: string): Counter<'result'> =>
    new Counter({ name, help, registers, labelNames: ['result'] });
  return {
    passes: byResult('lifeline_operator_passes_total', 'Reconciliation passes.'),
    polls: byResult('lifeline_operator_polls_total', "Readings of a resource's figures from Kafka."),
  };
}
