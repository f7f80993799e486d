import type { Resource } from '../../crds/resource.ts';
import { adviceOn } from '../errors.ts';
import { nameOf } from '../resources/names.ts';
import { isData, note, print, printData } from '../terminal/output.ts';
import { table, type Cell } from '../terminal/table.ts';
import { counted, paint } from '../terminal/text.ts';
import type { Finding } from './finding.ts';
import { listingLines, type NamedListing } from './layouts.ts';

interface Checked {
  resource: Resource;
  findings: Finding[];
  layouts?: NamedListing[];
}

const marks: Record<Finding['outcome'], Cell> = {
  passed: { value: 'ok', style: 'green' },
  warning: { value: 'WARN', style: 'yellow' },
  failed: { value: 'FAIL', style: 'red' },
};

const row = ({ outcome, area, reason, message }: Finding): Cell[] => [
  marks[outcome],
  area,
  reason ? `${reason}: ${message}` : message,
];

export function printReport(checked: readonly Checked[], output?: string): void {
  if (isData(output)) {
    const items = checked.map(({ resource: { kind, metadata }, findings, layouts }) => ({
      kind,
      namespace: metadata.namespace,
      name: metadata.name,
      findings,
      layouts,
    }));
    printData({ items }, output);
    return;
  }
  for (const { resource, findings, layouts = [] } of checked) {
    const heading = paint('bold', `${nameOf(resource)} in ${resource.metadata.namespace}`);
    print([heading, ...table([], findings.map(row)).map((line) => `  ${line}`), '']);
    for (const layout of layouts) print([...listingLines(layout).map((line) => `  ${line}`), '']);
  }
  summarise(checked.flatMap(({ findings }) => findings));
}

function summarise(findings: readonly Finding[]): void {
  const count = (wanted: Finding['outcome']): number => findings.filter(({ outcome }) => outcome === wanted).length;
  note(
    `${counted(count('passed'), 'check')} passed, ${count('failed')} failed, ${counted(count('warning'), 'warning')}.`,
  );
  const advice = findings.map(({ reason, message }) => reason && adviceOn({ reason, message }));
  for (const line of new Set(advice)) if (line) note(line);
}
