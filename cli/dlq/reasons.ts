import { reasons as builtIn } from '../../crds/dead-letter-reasons.ts';
import { UsageError } from '../errors.ts';
import type { DlqClient } from './dlq-client.ts';

const spellingIn = (known: readonly string[], text: string): string | undefined =>
  known.includes(text) ? text : known.find((each) => each.toLowerCase() === text.toLowerCase());

/** Spells the values of `--reason` as the dead letters do. It refuses a misspelt one, which would silently match none. */
export async function reasonsMeant(
  dlq: DlqClient,
  texts: readonly string[] | undefined,
): Promise<string[] | undefined> {
  if (!texts) return undefined;
  const { kind, spec } = dlq.resource;
  const known: string[] = [
    ...(kind === 'EventPipeline' ? (spec.checks ?? []).map(({ reason }) => reason) : []),
    ...builtIn,
  ];
  if (kind === 'EventPipeline' && texts.some((text) => !spellingIn(known, text))) {
    // A check that has been removed from the spec leaves its dead letters behind.
    for await (const entries of dlq.entries({ closed: true })) {
      for (const { reason } of entries) if (!known.includes(reason)) known.push(reason);
    }
  }
  return texts.map((text) => {
    const reason = spellingIn(known, text);
    if (reason) return reason;
    throw new UsageError(
      `"${text}" is not a reason for a dead letter`,
      `Give one of ${[...new Set(known)].join(', ')}.`,
    );
  });
}
