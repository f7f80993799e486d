// What an EventPipeline makes of one event, as `lifeline check --event` shows it.
import { exactLine, exactLines } from '../terminal/exact.ts';
import type { Result } from './dry-run.ts';
import { deadLines, factLines, paragraphs, topicText, withoutId, type DeadPreview } from './facts.ts';
import type { OutputRecord } from './output-record.ts';
import { stepLines, type ShownStep } from './steps.ts';

interface Output extends OutputRecord {
  route: string;
  topic: string;
  webhook: boolean;
  format?: string;
}

interface Routed {
  outcome: 'routed';
  steps: ShownStep[];
  /** Every route that takes the event, including those that write nothing. */
  routes: { name: string; records: number; drop?: true }[];
  outputs: Output[];
}

export type EventPreview = Routed | DeadPreview;

export function eventPreview(result: Result, steps: ShownStep[], deadLetterTopic: string): EventPreview {
  if (result.outcome === 'dead') return { ...result, topic: deadLetterTopic, steps };
  return {
    outcome: 'routed',
    steps,
    routes: result.routes.map(({ route, topic, records }) => ({
      name: route,
      records: records.length,
      drop: topic === undefined || undefined,
    })),
    outputs: result.routes.flatMap(({ route, topic = '', webhook, format, records }) =>
      records.map((record) => ({ route, topic, webhook, format, ...record, cloudEvent: withoutId(record.cloudEvent) })),
    ),
  };
}

function outputLines(output: Output): string[] {
  const { route, key, headers, format = '', cloudEvent, value, hex, unread } = output;
  const facts = factLines([
    ['Route', route],
    ['Topic', topicText(output)],
    ['Key', key ?? '(none)'],
    ...headers.map(({ name, value: text }) => ['Header', `${name}: ${text ?? '(null)'}`] as const),
    ['Format', format],
    ...(cloudEvent ? [['CloudEvent', exactLine(cloudEvent)] as const] : []),
    ...(hex === undefined ? [] : [['Hex', hex] as const]),
    ...(unread === undefined ? [] : [['Not decoded', unread] as const]),
  ]);
  return [...facts, ...(unread === undefined ? exactLines(value, 'json') : [])];
}

function routeBlocks({ routes, outputs }: Routed): string[][] {
  return routes.flatMap(({ name, records, drop }) => {
    if (records > 0) return outputs.filter(({ route }) => route === name).map(outputLines);
    return [factLines([['Route', `${name}, which ${drop ? 'drops the event' : 'writes nothing: forEach is empty'}`]])];
  });
}

export const eventPreviewLines = (preview: EventPreview): string[] =>
  paragraphs([stepLines(preview.steps), ...(preview.outcome === 'dead' ? [deadLines(preview)] : routeBlocks(preview))]);
