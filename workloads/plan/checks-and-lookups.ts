import type { Check, EventPipelineSpec, Lookup } from '../../crds/event-pipeline.ts';
import { compileExpression } from '../../lib/expressions/compile.ts';
import { Failure, type Expression } from '../../lib/expressions/expression.ts';
import type { CheckReason } from '../../lib/state/dead-letters.ts';
import type { Value } from '../../lib/values/value.ts';
import type { OpenSchemas } from '../formats/open-schemas.ts';
import { refuse, type Refusal } from '../formats/refusal.ts';
import { decoderOf } from './codecs.ts';
import { explained, type Explain } from './explanation.ts';
import { evaluateText, failed, firstRowIndex, type Expressions } from './expressions.ts';
import { LookupTable } from './tables/lookup-table.ts';
import { rowCacheBytes } from './tables/rows.ts';

/** A check or a lookup. A lookup adds its row to the scope. */
type Stage = (scope: Value[]) => Refusal | undefined;

interface Context {
  openSchemas: OpenSchemas;
  pseudonymKey: Uint8Array | undefined;
  explain: Explain | undefined;
}

export interface ChecksAndLookups {
  stages: Stage[];
  /** One for each lookup, in the spec's order. */
  tables: LookupTable[];
  /** They see the rows as well. */
  expressions: Expressions;
}

/** Each check runs as early as it can, which is after the last lookup that it uses. */
export async function compileChecksAndLookups(
  { checks = [], lookups = [] }: EventPipelineSpec,
  withoutRows: Expressions,
  context: Context,
): Promise<ChecksAndLookups> {
  let expressions = withoutRows;
  const tables: LookupTable[] = [];
  const lookupStages: Stage[] = [];
  for (const lookup of lookups) {
    const field = `lookup ${lookup.name}`;
    const decoder = await decoderOf(lookup, field, context.openSchemas);
    const ofRow = { variables: [{ name: 'row', shape: decoder.shape }], pseudonymKey: context.pseudonymKey };
    const rowKey = lookup.rowKey ? compileExpression(`${field}: rowKey`, lookup.rowKey, ofRow, 'text') : undefined;
    const table = new LookupTable({ lookup, decoder, rowKey, cacheBytes: rowCacheBytes / lookups.length });
    tables.push(table);
    lookupStages.push(lookupStage(lookup, expressions.compile(`${field}: key`, lookup.key, 'text'), table, context));
    expressions = expressions.withVariable(lookup.name, decoder.shape);
  }
  const checkStages = checks.map((check) => {
    const rule = expressions.compile(`check ${check.reason}: rule`, check.rule, 'bool');
    const rowsNeeded = Math.max(0, ...rule.reads.map(({ variable }) => variable - firstRowIndex + 1));
    return { rowsNeeded, stage: checkStage(check, rule, context) };
  });
  const checksAfter = (rows: number): Stage[] =>
    checkStages.flatMap((one) => (one.rowsNeeded === rows ? one.stage : []));
  const stages = [...checksAfter(0), ...lookupStages.flatMap((stage, index) => [stage, ...checksAfter(index + 1)])];
  return { stages, tables, expressions };
}

function checkStage({ reason, message }: Check, compiled: Expression, { explain }: Context): Stage {
  const rule = explained(compiled, { type: 'check', name: reason }, explain);
  const refusal = refuse(reason as CheckReason, message ?? `the rule is false: ${rule.source}`);
  return (scope) => {
    const result = rule.evaluate(scope);
    if (result instanceof Failure) return failed(result);
    return result === true ? undefined : refusal;
  };
}

function lookupStage(lookup: Lookup, compiled: Expression, table: LookupTable, { explain }: Context): Stage {
  const { name, topic, optional } = lookup;
  const key = explained(compiled, { type: 'lookup', name }, explain);
  const missed = refuse('LookupMissed', `lookup ${name}: ${topic} has no row whose key is ${key.source}`);
  return (scope) => {
    const text = evaluateText(key, scope);
    if (text instanceof Failure) return failed(text);
    const row = typeof text === 'string' ? table.get(text) : undefined;
    explain?.({ type: 'row', name, result: row });
    if (row === undefined && !optional) return missed;
    scope.push(row ?? null);
    return undefined;
  };
}
