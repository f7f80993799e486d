import type { PipelineCheckpoint } from '../../lib/state/checkpoints.ts';
import type { Sent } from '../runtime/dead-letters/replay.ts';

type Stored = Pick<PipelineCheckpoint, 'routes' | 'tombstonesDropped'>;
type RouteCount = Stored['routes'][number];

/** What some inputs add to the counts of a pipeline's routes. */
export class RouteCounts {
  readonly #routes = new Map<string, RouteCount>();
  #tombstonesDropped = 0;

  get routes(): Iterable<RouteCount> {
    return this.#routes.values();
  }

  add({ name, count, empty }: RouteCount): void {
    const total = this.#routes.get(name) ?? { name, count: 0 };
    total.count += count;
    if (empty) total.empty = (total.empty ?? 0) + empty;
    this.#routes.set(name, total);
  }

  addSent({ routes = [] }: Sent): void {
    for (const route of routes) this.add(route);
    if (routes.length === 0) this.#tombstonesDropped++;
  }

  /** A route that has been removed from the spec keeps its count, in case it comes back. */
  addedTo(before: Stored): Stored {
    const sum = new RouteCounts();
    for (const route of [...before.routes, ...this.routes]) sum.add(route);
    const tombstonesDropped = (before.tombstonesDropped ?? 0) + this.#tombstonesDropped;
    return { routes: [...sum.routes], ...(tombstonesDropped > 0 && { tombstonesDropped }) };
  }
}
