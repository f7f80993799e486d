import type { EventPipelineSpec } from '../../crds/event-pipeline.ts';
import { Failure, type Expression, type Scope } from '../../lib/expressions/expression.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { refuse, type Refusal } from '../formats/refusal.ts';
import { evaluateKey, failed, recordIndex } from './expressions.ts';
import type { Tombstone } from './plan.ts';
import type { CompiledRoute } from './route.ts';

const unexpected = refuse('Tombstone', 'the record has no value; to accept such records, set input.tombstones');
const withoutKey = refuse('Tombstone', 'the record has neither a value nor a key, so there is nothing that it deletes');

/**
 * Decides what becomes of a record with a null value. Nothing shows which routes took the earlier events with its key,
 * so `Forward` writes it to them all, except those with a webhook, which could not post it.
 */
export function compileTombstones(
  spec: EventPipelineSpec,
  specKey: Expression | undefined,
  routes: readonly CompiledRoute[],
): (inputKey: Buffer | null, scope: Scope) => Tombstone | Refusal {
  const { tombstones = 'DeadLetter' } = spec.input ?? {};
  if (tombstones === 'DeadLetter') return () => unexpected;
  if (tombstones === 'Drop') return () => ({ outcome: 'tombstone', forwardTo: [] });

  const targets = routes.flatMap(({ name, output, key = specKey }, index) =>
    output && !spec.routes[index]?.webhook ? { route: name, topic: output.topic, expression: key } : [],
  );
  for (const { expression } of targets) {
    if (!expression?.reads.some(({ variable }) => variable !== recordIndex)) continue;
    const why = 'a tombstone has no event, so with input.tombstones: Forward a key may use only record';
    throw new Misconfigured('InvalidSpec', `${expression.field}: ${why}`);
  }
  return (inputKey, scope) => {
    const forwardTo: Tombstone['forwardTo'][number][] = [];
    for (const { route, topic, expression } of targets) {
      const key = expression ? evaluateKey(expression, scope) : inputKey;
      if (key instanceof Failure) return failed(key);
      if (key === null) return withoutKey;
      if (!forwardTo.some((other) => other.topic === topic && other.key.equals(key)))
        forwardTo.push({ route, topic, key });
    }
    return { outcome: 'tombstone', forwardTo };
  };
}
