import type { Registry } from 'prom-client';
import type { Health } from '../../lib/service/health.ts';
import { refusedWith } from '../kube/api.ts';
import { Cache } from './cache.ts';
import { registerMetrics } from './metrics.ts';
import { Reconciler, type ReconcilerContext } from './reconciler.ts';
import type { ResourceHeader } from './stored-resource.ts';
import { WorkQueue, type ReconcileResult } from './work-queue.ts';

/** Watches and reconciles until the signal aborts. */
export async function runController(
  shared: Omit<ReconcilerContext, 'cache'>,
  health: Health,
  metrics: Registry,
): Promise<void> {
  const { api, settings, signal } = shared;
  const queue = new WorkQueue();
  const cache = new Cache(api, settings, shared.log, (key) => queue.add(key));
  const reconcilers = new Map<string, Reconciler>();
  const { passes, polls } = registerMetrics(metrics, {
    snapshots: () => [...reconcilers.values()].flatMap(({ snapshot }) => snapshot ?? []),
    queueDepth: () => queue.depth,
    serves: (kind) => cache.serves(kind),
  });

  function createReconciler(key: string, resource: ResourceHeader): Reconciler {
    const context = { ...shared, cache, log: shared.log.child({ resource: key }) };
    const listener = { changed: () => queue.add(key), polled: (result: string) => polls.inc({ result }) };
    const reconciler = new Reconciler(resource, context, listener);
    reconcilers.set(key, reconciler);
    return reconciler;
  }

  async function reconcile(key: string): Promise<ReconcileResult> {
    const known = reconcilers.get(key);
    const stored = cache.resource(key);
    const live = stored?.metadata.deletionTimestamp ? undefined : stored;
    if (known && known.uid !== live?.metadata.uid) {
      reconcilers.delete(key);
      void known.close();
    }
    // The garbage collector removes a deleted resource's children, so the operator needs no finalizer.
    if (!live) return 'done';
    if (!cache.synced(live.metadata.namespace)) return { afterMs: 1000 };
    return (reconcilers.get(key) ?? createReconciler(key, live)).reconcile(live);
  }

  async function pass(key: string): Promise<ReconcileResult> {
    try {
      const next = await reconcile(key);
      passes.inc({ result: 'success' });
      return next;
    } catch (err) {
      // Not Found and Conflict mean only that the cache was out of date.
      const stale = refusedWith(err, 404, 409);
      passes.inc({ result: stale ? 'stale' : 'error' });
      if (!stale && !signal.aborted) shared.log.warn({ resource: key, err }, 'cannot reconcile; retrying');
      return 'retry';
    }
  }

  await Promise.all([cache.run(health, signal), cache.listAttempted().then(() => queue.start(pass))]);
  await queue.stop();
  await Promise.all([...reconcilers.values()].map((reconciler) => reconciler.close()));
}
