// Routes one event for `lifeline check --event`. It runs the processor's own code, without Kafka or a registry.
import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import type { OutgoingRecord } from '../../lib/kafka/port.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { schemasInMemory } from '../../workloads/plan/schemas-in-memory.ts';
import { standardCategories } from '../../workloads/presets/client/categories.ts';
import { clientPreset } from '../../workloads/presets/client/client-preset.ts';
import { prepareRouting } from '../../workloads/processor/prepare-routing.ts';
import { routeRecord } from '../../workloads/processor/routing.ts';
import { safe } from '../terminal/text.ts';

interface Routed {
  outcome: 'routed';
  route: string;
  topic: string;
  webhook: boolean;
  key: string;
  format: string;
  /** Leaves out `id`, which depends on the event's position in the input topic. */
  cloudEvent?: Record<string, unknown>;
  /** The record's value, decoded to JSON. */
  value: unknown;
}

export type Preview = Routed | { outcome: 'dead'; topic: string; reason: string; message: string };

/** Returns the record that an event would produce. Throws `Misconfigured` if a route's expression does not compile. */
export async function previewEvent(
  pipeline: ClientPipeline,
  event: Buffer,
  categories: ReadonlyMap<number, string> = standardCategories,
): Promise<Preview> {
  const { inputTopic, routes, output } = pipeline.spec;
  const preset = await clientPreset(pipeline.spec, {
    categories: { name: (id) => categories.get(id) },
    openSchemas: schemasInMemory(),
  });
  const routing = { ...(await prepareRouting(pipeline, preset)), to: { limit: () => Infinity } };
  const origin = { topic: inputTopic, partition: 0, offset: 0 };
  const sent = routeRecord({ key: null, value: event, headers: [] }, origin, routing);
  if (sent.outcome === 'dead') return { ...sent, topic: deadLetterTopic(pipeline) };
  const [record] = sent.records as [OutgoingRecord];
  const decoded = await decodeOutput(record, preset.routes[0]?.output?.registry);
  if (decoded.outcome === 'dead') return { ...decoded, topic: deadLetterTopic(pipeline) };
  const { id, ...attributes } = decoded.attributes ?? {};
  return {
    outcome: 'routed',
    route: sent.routes?.[0]?.name ?? '',
    topic: record.topic,
    webhook: routes.some(({ name, webhook }) => name === sent.routes?.[0]?.name && webhook),
    key: String(record.key),
    format: output?.format ?? 'Json',
    cloudEvent: decoded.attributes && attributes,
    value: JSON.parse(writeValue(decoded.value)),
  };
}

/** Formats a preview, escaped for the terminal. */
export function previewLines(preview: Preview): string[] {
  const facts =
    preview.outcome === 'dead'
      ? { 'Dead letter': preview.reason, Why: preview.message, Topic: preview.topic }
      : {
          Route: preview.route,
          Topic: preview.topic + (preview.webhook ? ', and from there to its webhook' : ''),
          Key: preview.key,
          Format: preview.format,
          ...(preview.cloudEvent && { CloudEvent: JSON.stringify(preview.cloudEvent) }),
        };
  const lines = Object.entries(facts).map(([name, text]) => `${`${name}:`.padEnd(13)}${text}`);
  const value = preview.outcome === 'routed' ? JSON.stringify(preview.value, null, 2).split('\n') : [];
  return [...lines, ...value].map(safe);
}
