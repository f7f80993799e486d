// The decisions that a plan made about one event, as `lifeline check --event` shows them.
import { Failure } from '../../lib/expressions/expression.ts';
import { isList, type Value } from '../../lib/values/value.ts';
import type { Step } from '../../workloads/plan/explanation.ts';
import { exactLine } from '../terminal/exact.ts';
import { table } from '../terminal/table.ts';
import { counted } from '../terminal/text.ts';

export interface ShownStep {
  type: Step['type'] | 'categories';
  name?: string;
  expression?: string;
  /** It is absent for a row that was not found, and for an expression that failed. */
  result?: Value;
  error?: string;
}

export const shownStep = ({ result, ...step }: Step): ShownStep =>
  result instanceof Failure ? { ...step, error: result.message } : { ...step, result };

const labels: Record<ShownStep['type'], (name: string) => string> = {
  key: () => 'key',
  check: (name) => `check ${name}`,
  lookup: (name) => `lookup ${name}: key`,
  row: (name) => `lookup ${name}: row`,
  categories: (name) => `route ${name}: categories`,
  when: (name) => `route ${name}: when`,
  forEach: (name) => `route ${name}: forEach`,
};

function resultText({ type, result, error }: ShownStep): string {
  if (error !== undefined) return 'failed';
  if (result === undefined) return type === 'row' ? 'not found' : 'none';
  return isList(result) ? counted(result.length, 'item') : exactLine(result);
}

export function stepLines(steps: readonly ShownStep[]): string[] {
  const rows = steps.map((step) => [
    labels[step.type](step.name ?? ''),
    step.expression?.trim().replace(/\s*\n\s*/g, ' '),
    resultText(step),
  ]);
  return rows.length > 0 ? table(['STEP', 'EXPRESSION', 'RESULT'], rows) : [];
}
