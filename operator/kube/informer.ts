import type { Activity } from '../../lib/service/health.ts';
import { backoffMs, pause } from '../../lib/service/retry.ts';
import { Refused, refusedWith, type Api } from './api.ts';

interface KubeObject {
  metadata: { name: string; namespace: string; resourceVersion: string };
}

interface Page {
  metadata: { resourceVersion: string; continue?: string };
  items: KubeObject[];
}

type WatchEvent =
  | { type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK'; object: KubeObject }
  | { type: 'ERROR'; object: { code: number; message: string } };

export interface Collection<T> {
  path: string;
  labelSelector?: string;
  /**
   * If this is set, a collection that does not exist or may not be listed counts as empty, and is tried again. It is
   * called with the refusal, and without one when the collection has been listed.
   */
  availability?(refusal?: Refused): void;
  /** Reduces an object to the part that is cached. */
  view(object: never): T;
  /** `key` is NAMESPACE/NAME. A relist may report objects that have not changed. */
  changed(key: string, now: T | undefined, before: T | undefined): void;
}

const pageSize = 200;
const backoff = { firstMs: 800, maxMs: 30_000 };

const keyOf = ({ metadata }: KubeObject): string => `${metadata.namespace}/${metadata.name}`;

/** Lists a collection and then watches it. After any failure it reconnects, and lists again if it has to. */
export class Informer<T> {
  /** Whether the collection's content has ever been known. */
  synced = false;
  /** Resolves when the first list has succeeded or failed. */
  readonly listAttempted: Promise<void>;
  #markListAttempted = (): void => undefined;
  #items = new Map<string, T>();
  #version: string | undefined;
  #failures = 0;
  readonly #api: Api;
  readonly collection: Collection<T>;
  readonly #idleMs: number;

  /** A healthy watch gets a bookmark about once a minute, so one that is silent for `idleMs` is reopened. */
  constructor(api: Api, collection: Collection<T>, idleMs: number) {
    this.#api = api;
    this.collection = collection;
    this.#idleMs = idleMs;
    this.listAttempted = new Promise((resolve) => (this.#markListAttempted = resolve));
  }

  async run(activity: Activity, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const waitMs = await this.#attempt(activity, signal);
      this.#markListAttempted();
      await pause(waitMs, signal);
    }
    this.#markListAttempted();
    activity.end();
  }

  /** Returns the delay before the next attempt. It is never zero, because a proxy may close every watch at once. */
  async #attempt(activity: Activity, signal: AbortSignal): Promise<number> {
    try {
      this.#version ??= await this.#list(signal);
      this.#markListAttempted();
      await this.#watch(activity, signal);
      this.#failures = 0;
      return backoffMs(1, backoff);
    } catch (error) {
      // List again if the resourceVersion is too old (410), or too new (504) because a backup was restored.
      if (refusedWith(error, 410, 504)) this.#version = undefined;
      if (this.#isAbsent(error)) {
        this.#version = undefined;
        this.#replace(new Map());
        this.collection.availability?.(error);
        activity.progressed();
      } else if (!refusedWith(error, 410) && !signal.aborted) activity.failed(error);
      const askedMs = error instanceof Refused ? Math.min(error.retryAfterMs, backoff.maxMs) : 0;
      return Math.max(askedMs, backoffMs(++this.#failures, backoff));
    }
  }

  async #list(signal: AbortSignal): Promise<string> {
    const { path, labelSelector } = this.collection;
    const items = new Map<string, T>();
    let page: Page | undefined;
    do {
      const query = { labelSelector, limit: String(pageSize), continue: page?.metadata.continue };
      page = await this.#api.call<Page>({ path, query, timeoutMs: 30_000, signal });
      for (const object of page.items) items.set(keyOf(object), this.collection.view(object as never));
    } while (page.metadata.continue);

    this.#replace(items);
    this.collection.availability?.();
    return page.metadata.resourceVersion;
  }

  /** Objects that were listed before still exist when the right to list them is withdrawn, so that is a failure. */
  #isAbsent(error: unknown): error is Refused {
    if (!this.collection.availability) return false;
    return refusedWith(error, 404) || (refusedWith(error, 403) && this.#items.size === 0);
  }

  #replace(items: Map<string, T>): void {
    const before = this.#items;
    this.#items = items;
    this.synced = true;
    for (const key of new Set([...before.keys(), ...items.keys()])) {
      this.collection.changed(key, items.get(key), before.get(key));
    }
  }

  async #watch(activity: Activity, signal: AbortSignal): Promise<void> {
    const { path, labelSelector } = this.collection;
    const timeoutSeconds = String(Math.round(300 + Math.random() * 300));
    const from = { resourceVersion: this.#version, allowWatchBookmarks: 'true' };
    const call = { path, query: { watch: 'true', labelSelector, timeoutSeconds, ...from }, timeoutMs: this.#idleMs };
    for await (const event of this.#api.stream<WatchEvent>({ ...call, signal }, () => activity.progressed())) {
      if (event.type === 'ERROR') throw new Refused(event.object.code, event.object.message);
      if (event.type !== 'BOOKMARK') this.#store(event.object, event.type === 'DELETED');
      this.#version = event.object.metadata.resourceVersion;
      this.#failures = 0;
      activity.progressed();
    }
  }

  #store(object: KubeObject, deleted: boolean): void {
    const key = keyOf(object);
    const before = this.#items.get(key);
    const now = deleted ? undefined : this.collection.view(object as never);
    if (now === undefined) this.#items.delete(key);
    else this.#items.set(key, now);
    this.collection.changed(key, now, before);
  }
}
