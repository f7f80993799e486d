import { setTimeout } from 'node:timers/promises';
import type { Outcome } from '../../lib/state/dead-letters.ts';
import type { DlqClient, Submitted } from './dlq-client.ts';
import type { Choice } from './selection.ts';

const pollMs = 200;

export interface Result {
  entry: Choice['entry'];
  /** `Requested` means stored but not yet carried out. `Chosen` means that a dry run would have requested it. */
  result: Outcome['result'] | 'Requested' | 'Chosen';
  message?: string;
}

const overtaken = {
  Overtaken: 'a newer event with the same key has arrived',
  Unknown: 'retention has removed newer events, and one may have had the same key',
};

/** The results that are known without asking the workload, as a dry run shows them. */
function expectedResults(choices: readonly Choice[]): Result[] {
  return choices.map(({ entry, request, skipped }) => {
    if (skipped) return { entry, result: 'Overtaken', message: overtaken[skipped] };
    return { entry, result: request ? 'Chosen' : 'Requested' };
  });
}

interface Patience {
  /** How long to wait without a new outcome. */
  timeoutMs: number;
  progress?: (left: number) => void;
}

/** Carries out each part in turn. Once the workload has kept one part waiting too long, the rest are only stored. */
export async function* carryOut(
  dlq: DlqClient,
  parts: AsyncIterable<readonly Choice[]>,
  { dryRun, ...patience }: Patience & { dryRun?: boolean },
): AsyncGenerator<Result[]> {
  for await (const choices of parts) {
    const results = dryRun ? expectedResults(choices) : await submitAndWait(dlq, choices, patience);
    if (results.some(({ result }) => result === 'Requested')) patience.timeoutMs = 0;
    yield results;
  }
}

/** Writes the requests, and waits for their outcomes. */
async function submitAndWait(
  dlq: DlqClient,
  choices: readonly Choice[],
  { timeoutMs, progress }: Patience,
): Promise<Result[]> {
  const offsets = (await dlq.submit(choices.flatMap(({ request }) => request ?? []))).values();
  const results = expectedResults(choices);
  const pending = new Map<Result, Submitted>();
  for (const [index, result] of results.entries()) {
    const { request, pending: earlier } = choices[index] ?? {};
    const submitted = request ? { ...request, offset: offsets.next().value ?? 0 } : earlier;
    if (!submitted) continue;
    pending.set(result, submitted);
    result.result = 'Requested';
  }

  for (let until = performance.now() + timeoutMs; pending.size > 0 && performance.now() < until;) {
    progress?.(pending.size);
    await setTimeout(pollMs);
    await dlq.refresh();
    const outcomes = await dlq.outcomesOf([...pending.values()]);
    for (const [index, result] of [...pending.keys()].entries()) {
      const outcome = outcomes[index];
      if (!outcome) continue;
      result.result = outcome.result;
      result.message = outcome.result === 'Overtaken' ? overtaken.Overtaken : outcome.message;
      pending.delete(result);
      until = performance.now() + timeoutMs;
    }
  }
  return results;
}
