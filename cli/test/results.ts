import { counted, paint, safe, type Style } from '../terminal/text.ts';
import type { Difference } from './compare.ts';

export interface CaseResult {
  name: string;
  /** FILE:LINE */
  at: string;
  result: 'passed' | 'failed' | 'updated';
  differences: Difference[];
}

export interface FileResult {
  file: string;
  /** Why the file's cases could not be run. */
  error?: string;
  cases: CaseResult[];
}

export type Totals = Record<CaseResult['result'] | 'errors', number>;

export function totalsOf(files: readonly FileResult[]): Totals {
  const totals = { passed: 0, failed: 0, updated: 0, errors: files.filter(({ error }) => error).length };
  for (const { result } of files.flatMap(({ cases }) => cases)) totals[result]++;
  return totals;
}

export const differenceLines = ({ path, expected = '(absent)', actual = '(absent)' }: Difference): string[] => [
  path,
  `- expected  ${expected}`,
  `+ actual    ${actual}`,
];

const marks: Record<CaseResult['result'], [Style, string]> = {
  passed: ['green', 'ok     '],
  failed: ['red', 'FAILED '],
  updated: ['yellow', 'updated'],
};

function caseLines({ name, at, result, differences }: CaseResult): string[] {
  const title = `  ${paint(...marks[result])} ${safe(name)}`;
  if (result === 'passed') return [title];
  const styles = ['bold', 'red', 'green'] as const;
  const details = differences.flatMap((difference) =>
    differenceLines(difference).map((line, index) => `          ${paint(styles[index] ?? 'bold', safe(line))}`),
  );
  return [`${title} ${paint('dim', `(${safe(at)})`)}`, ...details];
}

export const fileLines = ({ file, cases }: FileResult): string[] => [
  paint('bold', safe(file)),
  ...cases.flatMap(caseLines),
];

export function summaryLine({ passed, failed, updated, errors }: Totals): string {
  const parts = [`${counted(passed, 'case')} passed`, failed && `${failed} failed`, updated && `${updated} updated`];
  return [...parts, errors && `${counted(errors, 'file')} could not be run`].filter(Boolean).join(', ');
}
