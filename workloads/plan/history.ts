import type { Content } from '../../lib/kafka/port.ts';
import type { RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';
import { inputHistory, type KeyHistory } from '../runtime/dead-letters/key-history.ts';
import type { Plan } from './plan.ts';

/** Whether the plan's history needs its tables loaded, to tell which events are dropped. */
export const historyNeedsTables = ({ routes, tables }: Plan): boolean =>
  tables.length > 0 && routes.some(({ output }) => !output);

/** The history of a pipeline's input. An event that the plan drops reaches no subscriber, and so overtakes nothing. */
export function planHistory(topic: string, plan: Plan): KeyHistory {
  const history = inputHistory(topic, plan.entityKey);
  const hasDrop = plan.routes.some(({ output }) => !output);
  return {
    ...history,
    prepare: ({ value }) => (value ? plan.prepare?.(value) : undefined),
    ofRecord(record, partition) {
      const origin = { topic, partition, offset: record.offset, timestamp: record.timestamp };
      const dropped = (hasDrop || record.value === null) && isDropped(plan, record, origin);
      return dropped ? undefined : history.ofRecord(record, partition);
    },
  };
}

function isDropped(plan: Plan, input: Content, origin: RecordOrigin): boolean {
  const read = plan.read(input, origin);
  if (read.outcome !== 'read') return read.outcome === 'tombstone' && read.forwardTo.length === 0;
  for (const route of plan.routes) {
    const matches = route.matches(read.event);
    if (matches !== false) return matches === true && !route.output;
  }
  return false;
}
