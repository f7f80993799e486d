import type { Resource } from '../../crds/resource.ts';
import { adviceOn } from '../errors.ts';
import { endpointsOf, type Endpoint } from '../resources/flow.ts';
import { nameOf } from '../resources/names.ts';
import { table, type Cell } from '../terminal/table.ts';
import { age, paint, safe, wrapped } from '../terminal/text.ts';
import { conditionOf, countedBy, figureOf, readinessOf, styleOf } from './conditions.ts';
import { leftOut } from './left-out.ts';

export interface Layout {
  wide?: boolean;
  allNamespaces?: boolean;
  /** Pads the columns, for a table that is printed one row at a time and so cannot widen them later. */
  padded?: boolean;
}

interface Column {
  heading: string;
  cell: (resource: Resource) => Cell;
  /** The column's minimum width in a padded table. */
  width?: number;
}

const warned = (resource: Resource, field: string, condition: string): Cell => ({
  value: figureOf(resource, field),
  style: conditionOf(resource, condition)?.status === 'True' ? 'yellow' : undefined,
});

function count(resource: Resource): Cell {
  const field = countedBy[resource.kind];
  const value = figureOf(resource, field);
  return value === undefined ? undefined : `${value} ${field}`;
}

function createdAt({ metadata: { creationTimestamp } }: Resource): number | undefined {
  return typeof creationTimestamp === 'string' ? Date.parse(creationTimestamp) : undefined;
}

const namespaceColumn: Column = { heading: 'NAMESPACE', cell: ({ metadata }) => metadata.namespace };

const usualColumns: Column[] = [
  { heading: 'NAME', cell: nameOf },
  { heading: 'READY', width: 7, cell: (r) => ({ value: readinessOf(r).status, style: styleOf(readinessOf(r)) }) },
  { heading: 'STATUS', width: 16, cell: (resource) => readinessOf(resource).reason },
  { heading: 'COUNT', width: 16, cell: count },
  { heading: 'LAG', width: 5, cell: (resource) => warned(resource, 'lag', 'Lagging') },
  { heading: 'DLQ', cell: (resource) => warned(resource, 'deadLettersPending', 'DeadLetters') },
];

const ageColumn: Column = { heading: 'AGE', cell: (resource) => age(Date.now() - (createdAt(resource) ?? 0)) };

const endpointNames = (endpoints: Endpoint[]): string => endpoints.map(({ name }) => name).join();

const wideColumns: Column[] = [
  { heading: 'FROM', cell: (resource) => endpointsOf(resource).from?.name },
  { heading: 'TO', cell: (resource) => endpointNames(endpointsOf(resource).to) },
  { heading: 'MESSAGE', cell: (resource) => readinessOf(resource).message },
];

const spansNamespaces = (resources: readonly Resource[]): boolean =>
  new Set(resources.map(({ metadata }) => metadata.namespace)).size > 1;

/** The heading, then a line for each resource. */
export function statusTable(resources: readonly Resource[], layout: Layout): string[] {
  if (resources.length === 0) return [];
  const columns = [
    ...(layout.allNamespaces || spansNamespaces(resources) ? [namespaceColumn] : []),
    ...usualColumns,
    ...(!layout.padded && resources.some(createdAt) ? [ageColumn] : []),
    ...(layout.wide ? wideColumns : []),
  ];
  return table(
    columns.map(({ heading, width = 0 }) => heading.padEnd(layout.padded ? width : 0)),
    resources.map((resource) => columns.map(({ cell }) => cell(resource))),
  );
}

const inTable = new Set(['Ready', 'Reconciling', 'Stalled', 'Lagging', 'DeadLetters']);
const selfEvident = new Set(['Progressing', 'NotObserved']);

/**
 * The details that do not fit in the table: why a resource is not ready, and its informational conditions. `local`
 * means that this machine queried the brokers, so advice on how to reach them applies.
 */
export function detailsOf(resource: Resource, local: boolean): string[] {
  const ready = readinessOf(resource);
  const notices = (resource.status?.conditions ?? []).filter(
    ({ type, status }) => !inTable.has(type) && status === 'True',
  );
  // A resource that needs no pod is Ready even while Kafka is unreachable. Explain why its counts are then missing.
  const unmeasured = ready.status === 'True' && conditionOf(resource, 'DeadLetters');
  const unready = ready.status !== 'True' && !selfEvident.has(ready.reason);
  const cause = unready ? ready : unmeasured && unmeasured.status === 'Unknown' && unmeasured;
  return [
    ...(cause ? [cause.message, (local ? adviceOn(cause) : undefined) ?? []].flat() : []),
    ...notices.map(({ type, message }) => `${type}: ${message}`),
  ];
}

/** The details of all the resources. Resources with the same details, as in an outage, are listed together. */
export function statusDetails(resources: readonly Resource[], local = false): string[] {
  const spread = spansNamespaces(resources);
  const named = new Map<string, string[]>();
  for (const resource of resources) {
    const text = [...detailsOf(resource, local), ...leftOut(resource)].map(safe).join('\n');
    const name = nameOf(resource) + (spread ? ` in ${resource.metadata.namespace}` : '');
    if (text) named.set(text, [...(named.get(text) ?? []), name]);
  }
  return [...named].flatMap(([text, names]) => [
    '',
    ...wrapped(`${names.join(', ')}:`).map((line) => paint('bold', line)),
    ...text.split('\n').flatMap((detail) => wrapped(detail, '  ')),
  ]);
}
