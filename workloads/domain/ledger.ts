// The identities of the messages that a bridge forwarded last, kept in its state topic as a ring of pages.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { stored } from '../../crds/stored.ts';
import type { QueueMessage } from '../../lib/mq/port.ts';

const pageSize = 64;
const pageCount = 256;

/** The ledger always holds at least this many: several times what a connector can have unacknowledged. */
export const ledgerCapacity = pageSize * (pageCount - 1);

const prefix = 'ledger/';
export const ledgerPage = {
  ...stored('ledger page', z.object({ entries: z.array(z.string()) })),
  prefix,
  /** The key of the page that holds the bridge's entry of that number. */
  key: (entry: number) => `${prefix}${Math.floor(entry / pageSize) % pageCount}`,
};

export type Pages = ReadonlyMap<string, readonly string[]>;

/** Distinct messages may share an id or a body, so neither is enough. Without an id there is no identity. */
export function identityOf({ messageId, putTime, body }: QueueMessage): string | undefined {
  if (messageId === undefined) return undefined;
  const hash = createHash('sha256').update(`${messageId.length}:${messageId}:${putTime ?? ''}:`);
  if (body.kind !== 'none') hash.update(body.bytes);
  return hash.digest().toString('base64url', 0, 16);
}

/**
 * Messages with one identity are numbered within their batch and not across batches. So a recovery drops no more of
 * them than one batch held, however many were forwarded before.
 */
export function entry(identity: string, copy: number, parked: boolean): string {
  return `${identity}${copy > 0 ? `#${copy}` : ''}${parked ? '!' : ''}`;
}

/** The pages that change when entries follow the `remembered` that came before. */
export function append(pages: Pages, remembered: number, entries: readonly string[]): Pages {
  const changed = new Map<string, readonly string[]>();
  for (let done = 0; done < entries.length;) {
    const key = ledgerPage.key(remembered + done);
    const filled = (remembered + done) % pageSize;
    const added = entries.slice(done, done + pageSize - filled);
    changed.set(key, [...(pages.get(key) ?? []).slice(0, filled), ...added]);
    done += added.length;
  }
  return changed;
}
