// Runs CEL's own conformance cases against the evaluator that pipelines use.
import { readFileSync } from 'node:fs';
import { tests } from '@bufbuild/cel-spec/testdata/conformance.js';
import type { SerializedIncrementalTestSuite } from '@bufbuild/cel-spec/testdata/tests.js';
import { expect, test } from 'vitest';
import { compileExpression } from '../../lib/expressions/compile.ts';
import { Failure } from '../../lib/expressions/expression.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { Decimal } from '../../lib/values/decimal.ts';
import { anyShape } from '../../lib/values/shape.ts';
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { shown } from '../support/expressions.ts';

/** The JSON form of the protocol buffer `cel.expr.Value`. */
interface SpecValue {
  listValue?: { values?: SpecValue[] };
  mapValue?: { entries?: { key: SpecValue; value: SpecValue }[] };
  [kind: string]: unknown;
}

interface Case {
  path: string;
  expr: string;
  container?: string;
  checkOnly?: boolean;
  disableCheck?: boolean;
  bindings?: Record<string, { value: SpecValue }>;
  value?: SpecValue;
  typedResult?: { result?: SpecValue };
  evalError?: unknown;
}

const casesOf = (suite: SerializedIncrementalTestSuite, path: string[]): Case[] => [
  ...(suite.tests ?? []).map(({ original }) => ({ ...original, path: [...path, original.name].join('/') })),
  ...(suite.suites ?? []).flatMap((inner) => casesOf(inner, [...path, inner.name])),
];

/** Returns undefined for what no `Value` stands for. */
function fromSpec(spec: SpecValue): Value | undefined {
  const complete = (parts: unknown[]) => !parts.flat().includes(undefined);
  if (spec.listValue) {
    const items = (spec.listValue.values ?? []).map(fromSpec);
    return complete(items) ? (items as Value[]) : undefined;
  }
  if (spec.mapValue) {
    const entries = (spec.mapValue.entries ?? []).map(({ key, value }) => [String(fromSpec(key)), fromSpec(value)]);
    return complete(entries) ? new Map(entries as [string, Value][]) : undefined;
  }
  const [kind, value] = Object.entries(spec)[0]!;
  if (kind === 'nullValue') return null;
  if (['stringValue', 'boolValue', 'bytesValue', 'typeValue'].includes(kind)) return value as Value;
  return /int64|double/.test(kind) && Number.isFinite(Number(value)) ? new Decimal(String(value)) : undefined;
}

/** Ignores the scale of numbers, and the order of a map. */
function same(a: Value | undefined, b: Value | undefined): boolean {
  if (a instanceof Decimal) return b instanceof Decimal && a.compare(b) === 0;
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, i) => same(item, b[i]));
  if (isFields(a)) return isFields(b) && a.size === b.size && [...a].every(([key, value]) => same(value, b.get(key)));
  return a !== undefined && a === b;
}

function run({ expr, bindings = {} }: Case): Value | undefined | Failure {
  const variables = Object.keys(bindings).map((name) => ({ name, shape: anyShape }));
  try {
    const scope = Object.values(bindings).map(({ value }) => fromSpec(value) ?? null);
    return compileExpression('case', expr, { variables }).evaluate(scope);
  } catch (error) {
    if (error instanceof Misconfigured) return new Failure(`does not compile: ${error.message}`);
    throw error;
  }
}

function passes(one: Case, result: Value | undefined | Failure): boolean {
  if (one.evalError) return result instanceof Failure;
  return (
    !(result instanceof Failure) && same(result, fromSpec(one.value ?? one.typedResult?.result ?? { boolValue: true }))
  );
}

type Rules = Record<string, (one: Case, outcome: string) => boolean>;

/** These cases are not run. One that expects an error would pass for the wrong reason. */
const skipped: Rules = {
  'Protocol buffers': (one) => /TestAllTypes|google\.protobuf|cel\.expr\.|objectValue|Enum\b/.test(JSON.stringify(one)),
  'Unsigned ints': (one) => /\b(0x[\da-f]+|\d+)u\b|\buint/i.test(one.expr) || /uint64Value/.test(JSON.stringify(one)),
  'Infinity and NaN': (one) => /NaN|Infinity|"-?inf"/.test(JSON.stringify([one.expr, one.value, one.bindings])),
  'Bits and blocks': ({ expr }) => /math\.(bit|is)|cel\.(block|index|iterVar)/.test(expr),
  Namespaces: ({ container, bindings = {} }) => !!container || Object.keys(bindings).some((name) => name.includes('.')),
  'Bytes in variables': ({ bindings }) => /bytesValue/.test(JSON.stringify(bindings ?? {})),
  'Type checker': ({ checkOnly }) => !!checkOnly,
};

/** These cases are run, and have another outcome than CEL's. */
const differing: Rules = {
  Syntax: ({ expr }) => /^\.\d|\.`|[[{]\?['{o]|^b[rR]['"]/.test(expr),
  'Mistakes found early': ({ disableCheck, expr }, outcome) =>
    (!!disableCheck || expr.includes("[dyn('')]")) && outcome.includes('does not compile'),
  'Exact numbers': ({ expr }) => /\d{17}|\de-\d|0\.0\/0\.0|^type\(3\.14\)$|^double$/.test(expr),
  'No silent rounding': (_one, outcome) => outcome.includes('int() would lose a fraction'),
  'Ints mix with decimals': ({ expr }) => /^math\.\w+\(dyn\(1\)\)$|\.\d+ % /.test(expr),
  'Null is absent': ({ expr }) => expr.includes('.?null_key'),
};

const tally = new Map<string, number>();
const unexplained: string[] = [];
for (const one of casesOf(tests, [])) {
  const ruleOf = (rules: Rules, outcome = '') => Object.keys(rules).find((name) => rules[name]!(one, outcome));
  let verdict = ruleOf(skipped);
  if (!verdict) {
    const result = run(one);
    verdict = passes(one, result) ? 'Pass' : ruleOf(differing, shown(result));
    if (!verdict) unexplained.push(`${one.path}: ${one.expr} gives ${shown(result)}`);
  }
  if (verdict) tally.set(verdict, (tally.get(verdict) ?? 0) + 1);
}

test('every conformance case of CEL passes, or falls under a named rule', () => {
  expect(unexplained).toEqual([]);
});

test('the docs give the number of cases that pass, and that fall under each rule', () => {
  const page = readFileSync(new URL('../../docs/expressions.md', import.meta.url), 'utf8');
  const rows = page.slice(page.indexOf('## Differences from CEL')).matchAll(/^\| ([^|]+?) +\| +([\d,]+) +\|/gm);
  const documented = [...rows].map(([, rule, count]) => [rule, Number(count!.replace(',', ''))]);
  expect(Object.fromEntries(tally)).toEqual(Object.fromEntries(documented));
});
