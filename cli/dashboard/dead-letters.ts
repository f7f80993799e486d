// Groups open dead letters by reason, and replays or dismisses them with the same code as `lifeline dlq`.
import { readEvent } from '../../workloads/presets/client/event.ts';
import { hexAround, viewerAt, type RecordViewer } from '../copybooks/shown-record.ts';
import type { DlqClient } from '../dlq/dlq-client.ts';
import type { DlqEntry } from '../dlq/entry.ts';
import { itemOf } from '../dlq/list.ts';
import { choose, type Choice } from '../dlq/selection.ts';
import { carryOut } from '../dlq/submit.ts';
import { exactLines } from '../terminal/exact.ts';
import { excerpt } from './text.ts';
import type { DeadLetterGroup, DeadLetterView, ActionRequest, ResultCount } from './view.ts';

const deadLettersShown = 20;
const categoriesShown = 5;
const hexContext = 512;
const timeoutMs = 15_000;

function viewOf(entry: DlqEntry, view: RecordViewer | undefined): DeadLetterView {
  const { position, key, message, lastAttempt, parked } = itemOf(entry);
  const { decoded, fault } = (entry.truncated ? undefined : view?.(entry.original)) ?? {};
  const value = decoded === undefined ? entry.original.value : Buffer.from(exactLines(decoded, 'json').join('\n'));
  const [next] = entry.waiting;
  const waiting = next && `${next.action} has been requested, and is not done yet`;
  const absent = parked ? `The message is on the queue ${parked}.` : 'The value is empty, or is not text.';
  return {
    position,
    time: entry.id.timestamp,
    key: key?.slice(0, 200),
    message,
    remark: waiting ?? (lastAttempt && `The last replay failed: ${lastAttempt}`),
    value: excerpt(value, entry.original.headers) ?? absent,
    hex: fault && hexAround(fault, hexContext),
  };
}

function missingCategory({ reason, original }: DlqEntry): number | undefined {
  const read = reason === 'UnknownCategory' ? readEvent(original) : undefined;
  return read?.outcome === 'read' ? read.event.payload.client_category_id : undefined;
}

/** `entries` are in the reverse of their order in the topic. */
function withEntries(group: DeadLetterGroup, entries: DlqEntry[], view: RecordViewer | undefined): DeadLetterGroup {
  const newest = entries.toSorted((a, b) => b.id.timestamp - a.id.timestamp).slice(0, deadLettersShown);
  const categories = entries.flatMap((entry) => missingCategory(entry) ?? []);
  return {
    reason: group.reason,
    count: group.count + entries.length,
    newest: Math.max(group.newest, newest[0]?.id.timestamp ?? 0),
    letters: [...newest.map((entry) => viewOf(entry, view)), ...group.letters]
      .sort((a, b) => b.time - a.time)
      .slice(0, deadLettersShown),
    categories: [...new Set([...categories, ...group.categories])].slice(0, categoriesShown),
  };
}

export async function deadLetterGroups(dlq: DlqClient): Promise<DeadLetterGroup[]> {
  const view = await viewerAt(dlq.scope, dlq.resource);
  const groups = new Map<string, DeadLetterGroup>();
  for await (const entries of dlq.entries()) {
    for (const reason of new Set(entries.map((entry) => entry.reason))) {
      const group = groups.get(reason) ?? { reason, count: 0, newest: 0, letters: [], categories: [] };
      const own = entries.filter((entry) => entry.reason === reason).reverse();
      groups.set(reason, withEntries(group, own, view));
    }
  }
  // Sorting by count would move a row just as the user is about to click it.
  return [...groups.values()].sort((a, b) => a.reason.localeCompare(b.reason));
}

export async function applyAction(dlq: DlqClient, request: ActionRequest): Promise<ResultCount[]> {
  const { action, reason, position, newest, force } = request;
  async function* seen(): AsyncGenerator<Choice[]> {
    const parts = choose(dlq, { action, force, reason: [reason], position: position ? [position] : undefined });
    for await (const choices of parts) yield choices.filter(({ entry }) => entry.id.timestamp <= newest);
  }
  const counts = new Map<string, ResultCount>();
  for await (const results of carryOut(dlq, seen(), { timeoutMs })) {
    for (const { result, message } of results) {
      counts.set(result, { result, count: (counts.get(result)?.count ?? 0) + 1, message });
    }
  }
  return [...counts.values()];
}
