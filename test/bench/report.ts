import type { Results } from './measure.ts';

const rounded = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The median and, if they differ, the least and the greatest. */
function spread(values: number[]): string {
  const [least, middle, most] = [Math.min(...values), median(values), Math.max(...values)].map(rounded);
  return least === most ? middle : `${middle} (${least} to ${most})`;
}

export function printTable(title: string, results: Results): void {
  const columns = Object.keys([...results.values()][0][0]);
  const rows = [...results].map(([name, runs]) => [name, ...columns.map((one) => spread(runs.map((run) => run[one])))]);
  const table = [['', ...columns], ...rows];
  const widths = table[0].map((_, index) => Math.max(...table.map((row) => row[index].length)));
  console.log(`\n${title}`);
  for (const row of table)
    console.log(`  ${row.map((cell, index) => cell.padEnd(widths[index])).join('   ')}`.trimEnd());
}

export const figure = (results: Results, name: string, column: string) => results.get(name).map((run) => run[column]);

/** Round by round, so that each ratio is of runs that were close in time. */
export function ratio(results: Results, name: string, other: string, column: string): number[] {
  const below = figure(results, other, column);
  return figure(results, name, column).map((value, round) => value / below[round]);
}

/** A target is judged by the median. A miss is a finding, and does not fail the run. */
export function printTarget(what: string, values: number[], bound: { atLeast: number } | { atMost: number }): void {
  const [met, wanted] =
    'atLeast' in bound
      ? [median(values) >= bound.atLeast, `at least ${bound.atLeast}`]
      : [median(values) <= bound.atMost, `at most ${bound.atMost}`];
  console.log(`  ${met ? 'met   ' : 'MISSED'} ${what}: ${spread(values)}; the target is ${wanted}`);
}
