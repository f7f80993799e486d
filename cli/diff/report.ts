import type { Pipeline } from '../../crds/pipeline.ts';
import type { Value } from '../../lib/values/value.ts';
import { nameOf } from '../resources/names.ts';
import { exactLine, printExact } from '../terminal/exact.ts';
import { isData, print } from '../terminal/output.ts';
import { table } from '../terminal/table.ts';
import { counted, figure, paint } from '../terminal/text.ts';
import type { Change, Fate } from './changes.ts';
import type { Example, Summary } from './summary.ts';

export interface Compared {
  pipeline: Pipeline;
  /** Whether it has no live spec. */
  created: boolean;
  /** The topic whose records were compared. */
  topic: string;
  summary: Summary;
}

function fateText(fate: Fate): string {
  if ('reason' in fate) return `dead letter ${fate.reason}`;
  const { routes } = fate;
  return routes.length === 0 ? 'no route' : `route${routes.length > 1 ? 's' : ''} ${routes.join(', ')}`;
}

const parts = {
  field: 'field',
  key: 'key',
  header: 'header',
  attribute: 'CloudEvent attribute',
  records: 'number of records',
  order: 'order of the fields',
  bytes: 'bytes',
  topic: 'topic',
  format: 'format',
  schema: 'registered schema',
};

function changeText(change: Change): string {
  if (!('part' in change)) return `${fateText(change.from)} -> ${fateText(change.to)}`;
  const { route, part, name, type } = change;
  const what = part === 'field' && name === undefined ? 'value' : [parts[part], name].join(' ').trim();
  return `route ${route}: ${what} ${type.toLowerCase()}`;
}

const positionOf = ({ partition, offset }: Example): string => `${partition}:${offset}`;

function valueLines(example: Example): string[] {
  const line = (sign: '-' | '+', value: Value | undefined): string[] =>
    value === undefined
      ? []
      : [paint(sign === '-' ? 'red' : 'green', `    ${positionOf(example)} ${sign} ${exactLine(value)}`)];
  return [...line('-', example.before), ...line('+', example.after)];
}

function linesOf({ pipeline, created, topic, summary }: Compared): string[] {
  const { compared, changed, changes, truncated } = summary;
  const share = `${changed === 0 ? 'none' : figure(changed)} of ${counted(compared, 'event')} from ${topic} would change`;
  const [headings = '', ...rows] = table(
    ['EVENTS', 'CHANGE', 'EXAMPLES'],
    changes.map((change) => [figure(change.events), changeText(change), change.examples.map(positionOf).join(', ')]),
  );
  return [
    paint('bold', `${nameOf(pipeline)}${created ? ' (new)' : ''}: ${share}`),
    ...(changes.length > 0 ? [headings] : []),
    ...changes.flatMap(({ examples }, index) => [rows[index] ?? '', ...examples.flatMap(valueLines)]),
    ...(truncated ? ['There are more changes to fields than these.'] : []),
  ];
}

export function printReport(all: readonly Compared[], output?: string): void {
  if (!isData(output)) {
    print(all.flatMap((one, index) => [...(index > 0 ? [''] : []), ...linesOf(one)]));
    return;
  }
  const items = all.map(({ pipeline: { kind, metadata }, created, topic, summary }) => {
    const { compared, changed, truncated, changes } = summary;
    return {
      kind,
      namespace: metadata.namespace,
      name: metadata.name,
      created,
      topic,
      compared,
      changed,
      truncated,
      changes,
    };
  });
  printExact({ items }, output);
}
