import { Counter, Gauge, type Registry } from 'prom-client';
import { definitions } from '../../crds/definitions.ts';
import type { KindName } from '../../crds/resource.ts';
import type { Status } from '../status/conditions.ts';
import type { StoredResource } from './stored-resource.ts';

type Counters = Record<'passes' | 'polls', Counter<'result'>>;

/** A resource as of its last reconcile pass. The status may be newer than the one that was last written. */
export interface Snapshot {
  resource: StoredResource;
  status: Status;
  /** The timestamp of the oldest record that is waiting in Kafka. */
  waitingSince?: number | undefined;
}

interface Sources {
  snapshots(): Iterable<Snapshot>;
  queueDepth(): number;
  serves(kind: KindName): boolean;
}

type Sample = [labels: Record<string, string>, value: number | undefined];

/** Only the leader exports these metrics. A count or a condition that is unknown has no series. */
export function registerMetrics(registry: Registry, sources: Sources): Counters {
  const registers = [registry];
  const perResource = (name: string, help: string, labels: string[], read: (snapshot: Snapshot) => Sample[]): Gauge =>
    new Gauge({
      name,
      help,
      registers,
      labelNames: ['kind', 'resource_namespace', 'name', ...labels],
      collect() {
        this.reset();
        for (const snapshot of sources.snapshots()) {
          const { kind, metadata } = snapshot.resource;
          const about = { kind, resource_namespace: metadata.namespace, name: metadata.name };
          for (const [own, value] of read(snapshot)) if (value !== undefined) this.set({ ...about, ...own }, value);
        }
      },
    });
  const gauge = (name: string, help: string, read: (snapshot: Snapshot) => number | undefined): Gauge =>
    perResource(name, help, [], (snapshot) => [[{}, read(snapshot)]]);

  perResource('lifeline_resource_condition', 'Whether a condition is true.', ['type', 'reason'], ({ status }) =>
    (status.conditions ?? [])
      .filter((condition) => condition.status !== 'Unknown')
      .map(({ type, reason, status }) => [{ type, reason }, Number(status === 'True')]),
  );
  gauge('lifeline_resource_lag', 'Messages waiting at the source.', ({ status }) =>
    'lag' in status ? status.lag : undefined,
  );
  gauge('lifeline_resource_dead_letters_pending', 'Dead letters neither replayed nor dismissed.', ({ status }) =>
    'deadLettersPending' in status ? status.deadLettersPending : undefined,
  );
  gauge('lifeline_oldest_waiting_seconds', 'The age of the oldest waiting message.', ({ status, waitingSince }) => {
    if (waitingSince !== undefined) return Math.max(0, Date.now() - waitingSince) / 1000;
    return 'lag' in status && status.lag === 0 ? 0 : undefined;
  });
  new Gauge({
    name: 'lifeline_operator_queue_depth',
    help: 'Resources waiting to be reconciled.',
    registers,
    collect() {
      this.set(sources.queueDepth());
    },
  });
  new Gauge({
    name: 'lifeline_operator_kind_served',
    help: "Whether the kind's CRD is installed and the operator may list its resources.",
    registers,
    labelNames: ['kind'],
    collect() {
      for (const { kind } of Object.values(definitions)) this.set({ kind }, Number(sources.serves(kind)));
    },
  });

  function byResult(name: string, help: string, results: string[]): Counter<'result'> {
    const counter = new Counter({ name, help, registers, labelNames: ['result'] });
    for (const result of results) counter.inc({ result }, 0);
    return counter;
  }
  return {
    passes: byResult('lifeline_operator_passes_total', 'Reconciliation passes.', ['success', 'stale', 'error']),
    polls: byResult('lifeline_operator_polls_total', "Polls of Kafka for a resource's counts.", ['success', 'error']),
  };
}
