import type { BridgeSpec } from '../../crds/bridge-fields.ts';

const cycleMs = 25;

/**
 * How long a connector lets messages gather, after a batch of `count` that took `tookMs`.
 *
 * A steady stream committed back to back makes hundreds of tiny transactions a second, and as many again in each
 * reader. The load of those delays a message more than this wait does. Nothing gathers behind a lone message, nor
 * behind a batch so large that the next might fill and hold the broker up.
 */
export function gatherMs(count: number, tookMs: number, spec: Pick<BridgeSpec, 'batchSize' | 'prefetch'>): number {
  const room = Math.min(spec.batchSize, spec.prefetch ?? Infinity);
  return count > 1 && count <= room / 4 ? Math.max(0, cycleMs - tookMs) : 0;
}
