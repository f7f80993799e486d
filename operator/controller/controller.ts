import type { Registry } from 'prom-client';
import type { Health } from '../../lib/service/health.ts';
import { refusedWith } from '../kube/api.ts';
import { Cache } from './cache.ts';
import { registerMetrics } from './metrics.ts';
import { Reconciler, type Surroundings } from './reconciler.ts';
import type { Header } from './stored-resource.ts';
import { WorkQueue, type Next } from './work-queue.ts';

/** A pass waits only on the API server, never on a broker or a pod. */
const workers = 8;

/** Watches and reconciles until the signal aborts. */
export async function runController(
  given: Omit<Surroundings, 'cache'>,
  health: Health,
  metrics: Registry,
): Promise<void> {
  const { api, settings, signal } = given;
  const queue = new WorkQueue(workers);
  const cache = new Cache(api, settings, (key) => queue.add(key));
  const reconcilers = new Map<string, Reconciler>();
  const { passes, polls } = registerMetrics(metrics, {
    readings: () => [...reconcilers.values()].flatMap(({ reading }) => reading ?? []),
    queueDepth: () => queue.depth,
  });

  function begin(key: string, resource: Header): Reconciler {
    const surroundings = { ...given, cache, log: given.log.child({ resource: key }) };
    const listener = { changed: () => queue.add(key), polled: (result: string) => polls.inc({ result }) };
    const reconciler = new Reconciler(resource, surroundings, listener);
    reconcilers.set(key, reconciler);
    return reconciler;
  }

  async function reconcile(key: string): Promise<Next> {
    const known = reconcilers.get(key);
    const stored = cache.resource(key);
    const live = stored?.metadata.deletionTimestamp ? undefined : stored;
    if (known && known.uid !== live?.metadata.uid) {
      reconcilers.delete(key);
      void known.close();
    }
    // The garbage collector removes the children, so there is no finalizer and nothing to do.
    if (!live) return 'done';
    if (!cache.synced(live.metadata.namespace)) return { afterMs: 1000 };
    return (reconcilers.get(key) ?? begin(key, live)).reconcile(live);
  }

  async function pass(key: string): Promise<Next> {
    try {
      const next = await reconcile(key);
      passes.inc({ result: 'success' });
      return next;
    } catch (err) {
      // These two mean only that the cache was behind.
      const stale = refusedWith(err, 404, 409);
      passes.inc({ result: stale ? 'stale' : 'error' });
      if (!stale && !signal.aborted) given.log.warn({ resource: key, err }, 'cannot reconcile; retrying');
      return 'retry';
    }
  }

  await Promise.all([cache.run(health, signal), cache.tried().then(() => queue.start(pass))]);
  await queue.stop();
  await Promise.all([...reconcilers.values()].map((reconciler) => reconciler.close()));
}
