// Routes one client event for `lifeline check --event`, without Kafka or a registry.
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import type { Route } from '../../crds/route.ts';
import type { Header } from '../../lib/kafka/port.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import type { PlanRoute } from '../../workloads/plan/plan.ts';
import { schemasInMemory } from '../../workloads/plan/schemas-in-memory.ts';
import { categoryFilter, standardCategories } from '../../workloads/presets/client/categories.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import type { MappedClient } from '../../workloads/presets/client/mapping.ts';
import { safe } from '../terminal/text.ts';
import { dryRun, type Taken } from './dry-run.ts';
import { deadLines, factLines, paragraphs, topicText, withoutId, type DeadPreview } from './facts.ts';
import type { OutputRecord } from './output-record.ts';
import { stepLines, type ShownStep } from './steps.ts';

interface Routed {
  outcome: 'routed';
  route: string;
  topic: string;
  webhook: boolean;
  key: string;
  format: string;
  cloudEvent?: Record<string, unknown>;
  /** The record's value, decoded to JSON. Each of a client's numbers is a safe integer. */
  value: unknown;
  steps: ShownStep[];
}

export type Preview = Routed | DeadPreview;

/** A route's `when` is evaluated only if its categories match. */
function explained(
  route: PlanRoute<MappedClient>,
  { name, categories, when }: Route,
  steps: ShownStep[],
): typeof route {
  return {
    ...route,
    matches(mapped) {
      const result = route.matches(mapped);
      const inCategory = categoryFilter(categories)(mapped.category);
      if (categories) steps.push({ type: 'categories', name, expression: categories.join(', '), result: inCategory });
      if (when && inCategory) {
        const outcome = typeof result === 'boolean' ? { result } : { error: result.message };
        steps.push({ type: 'when', name, expression: when, ...outcome });
      }
      return result;
    },
  };
}

/** Returns the record that an event would produce. Throws `Misconfigured` if a route's expression does not compile. */
export async function previewEvent(
  pipeline: ClientPipeline,
  event: Buffer,
  categories: ReadonlyMap<number, string> = standardCategories,
  headers: readonly Header[] = [],
): Promise<Preview> {
  const { spec } = pipeline;
  const preset = await clientPreset(spec, {
    categories: { name: (id) => categories.get(id) },
    openSchemas: schemasInMemory(),
  });
  const steps: ShownStep[] = [];
  const routes = preset.routes.map((route, index) => explained(route, spec.routes[index] as Route, steps));
  const run = await dryRun(pipeline, { ...preset, routes });
  const result = await run({ key: null, value: event, headers }, { topic: spec.inputTopic, partition: 0, offset: 0 });
  if (result.outcome === 'dead') return { ...result, topic: deadLetterTopic(pipeline), steps };
  const [{ route, topic, webhook, format, records }] = result.routes as [Required<Taken>];
  const [{ key, cloudEvent, value }] = records as [OutputRecord];
  const content = { cloudEvent: withoutId(cloudEvent), value: JSON.parse(writeValue(value)) as unknown };
  return { outcome: 'routed', route, topic, webhook, key: String(key), format, ...content, steps };
}

function routedLines(preview: Routed): string[] {
  const facts = {
    Route: preview.route,
    Topic: topicText(preview),
    Key: preview.key,
    Format: preview.format,
    ...(preview.cloudEvent && { CloudEvent: JSON.stringify(preview.cloudEvent) }),
  };
  return [...factLines(Object.entries(facts)), ...JSON.stringify(preview.value, null, 2).split('\n').map(safe)];
}

/** Formats a preview, escaped for the terminal. */
export const previewLines = (preview: Preview): string[] =>
  paragraphs([preview.outcome === 'dead' ? deadLines(preview) : routedLines(preview), stepLines(preview.steps)]);
