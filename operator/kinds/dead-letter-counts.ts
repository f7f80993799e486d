import { Fault } from '../../lib/faults.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import type { InputRun, LetterCounts } from '../../lib/state/checkpoints.ts';
import { deadLetterTopic, type Application } from '../../lib/state/identity.ts';
import { isReplaced, topicNow } from '../../lib/state/letter-topics.ts';
import { total } from './kind.ts';
import { mostlyDead, type MostlyDead } from './mostly-dead-letters.ts';

export interface DeadLetterCounts {
  deadLetters: number;
  /** Absent while Kafka cannot say whether the dead-letter topic is still the same one. */
  deadLettersPending?: number;
  mostlyDead?: MostlyDead;
}

const open = ({ deadLetters, deadLettersClosed }: LetterCounts): number => deadLetters - deadLettersClosed;

/** A webhook's dead letters count in the totals. They are not made from the resource's inputs. */
export async function deadLetterCounts(
  resource: Application,
  checkpoints: readonly (LetterCounts & { recent?: InputRun[]; webhook?: string })[],
  kafka: Kafka,
): Promise<DeadLetterCounts> {
  const counts = await totals(resource, checkpoints, kafka);
  const inputs = checkpoints.filter(({ webhook }) => webhook === undefined);
  const mostly = mostlyDead(inputs, counts.deadLettersPending);
  return { ...counts, ...(mostly && { mostlyDead: mostly }) };
}

/** Dead letters that went with a deleted topic are not pending, even before the workload has found out. */
async function totals(
  resource: Application,
  checkpoints: readonly LetterCounts[],
  kafka: Kafka,
): Promise<DeadLetterCounts> {
  const topic = deadLetterTopic(resource);
  const deadLetters = total(checkpoints, (each) => each.deadLetters);
  const inTopic = checkpoints.filter((each) => each.deadLetterTopic?.name === topic && open(each) !== 0);
  let gone: LetterCounts[] = [];
  try {
    const now = inTopic.length > 0 && (await topicNow(kafka, topic));
    if (now)
      gone = inTopic.filter((each) => !now.bounds[0] || isReplaced(each.deadLetterTopic?.identity, now.identity));
  } catch (error) {
    if (error instanceof Fault) return { deadLetters };
    throw error;
  }
  // If the state topic was lost, users can still close earlier dead letters that are no longer counted.
  return { deadLetters, deadLettersPending: Math.max(0, total(checkpoints, open) - total(gone, open)) };
}
