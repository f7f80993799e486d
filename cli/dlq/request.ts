import type { Request } from '../../lib/state/dead-letters.ts';
import { Failure, UsageError } from '../errors.ts';
import type { OutputFlags } from '../flags.ts';
import { nameOf } from '../resources/names.ts';
import { ItemPrinter } from '../terminal/item-printer.ts';
import { isData, note } from '../terminal/output.ts';
import { counted, figure } from '../terminal/text.ts';
import { withDlq, type DlqFlags } from './dlq-client.ts';
import { positionOf } from './entry.ts';
import { reasonsMeant } from './reasons.ts';
import { choose } from './selection.ts';
import { carryOut, type Result } from './submit.ts';

interface RequestFlags extends DlqFlags, OutputFlags {
  all?: boolean;
  dryRun?: boolean;
  force?: boolean;
  wait: boolean;
  timeout: number;
}

const reminderMs = 5_000;

export const replay = (name: string | undefined, flags: RequestFlags): Promise<void> => request('Replay', name, flags);
export const dismiss = (name: string | undefined, flags: RequestFlags): Promise<void> =>
  request('Dismiss', name, flags);

async function request(action: Request['action'], name: string | undefined, flags: RequestFlags): Promise<void> {
  if (!(flags.all ?? flags.reason ?? flags.key ?? flags.position)) {
    throw new UsageError('no flag says which dead letters you mean', 'Give --reason, --key, --position or --all.');
  }
  await withDlq(name, flags, async (dlq) => {
    const patience = { timeoutMs: flags.wait ? flags.timeout : 0, progress: reminder() };
    const reason = await reasonsMeant(dlq, flags.reason);
    const parts = carryOut(dlq, choose(dlq, { ...flags, action, reason }), { ...patience, dryRun: flags.dryRun });
    const counts = await show(action, parts, flags);

    const count = (kind: Result['result']): number => counts.get(kind) ?? 0;
    if (count('Overtaken') > 0) note('Dismiss the overtaken ones, or replay them anyway with --force.');
    if (count('Requested') > 0 && flags.wait && !flags.dryRun) {
      throw new Failure(
        `${nameOf(dlq.resource)} has not carried out ${counted(count('Requested'), 'request')}`,
        'They are stored, and its workload carries them out when it runs: see "lifeline status".',
      );
    }
    if (count('Refused') > 0) {
      throw new Failure(`${counted(count('Refused'), 'dead letter')} failed again`, 'Fix the cause, or dismiss them.');
    }
  });
}

function reminder(): (left: number) => void {
  let last = performance.now();
  return (left) => {
    if (performance.now() - last < reminderMs) return;
    last = performance.now();
    note(`Waiting for the workload: ${counted(left, 'request')} to go.`);
  };
}

type Item = { position: string; key?: string; reason: string; result: string; message?: string };

/** Prints the results as they come, and returns how many there were of each kind. */
async function show(
  action: Request['action'],
  parts: AsyncIterable<Result[]>,
  { output }: RequestFlags,
): Promise<Map<string, number>> {
  const printer = new ItemPrinter<Item>(output, {
    POSITION: ({ position }) => position,
    KEY: ({ key }) => key,
    REASON: ({ reason }) => reason,
    RESULT: ({ result }) => result,
    MESSAGE: ({ message = '' }) => message,
  });
  const counts = new Map<string, number>();
  for await (const results of parts) {
    for (const { entry, result: kind, message } of results.splice(0)) {
      const result = kind === 'Chosen' ? `Would${action}` : kind;
      counts.set(result, (counts.get(result) ?? 0) + 1);
      await printer.add({ position: positionOf(entry), key: entry.key, reason: entry.reason, result, message });
    }
  }
  await printer.end();
  const summary = [...counts].map(([result, count]) => `${result}: ${figure(count)}`).join(', ');
  if (!isData(output)) note(summary || 'No open dead letter matches.');
  return counts;
}
