// Checks that a bridge leaves the bytes of a pipeline's copybook records as they are, and labels them rightly.
import type { BridgeSpec } from '../../crds/bridge-fields.ts';
import type { EventPipeline } from '../../crds/event-pipeline.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import type { Resource } from '../../crds/resource.ts';
import { textFormat } from '../../lib/mq/coding.ts';
import { descriptorFor } from '../../workloads/formats/copybook/coding.ts';
import type { Copybook } from '../../workloads/formats/copybook/copybook.ts';
import { unchosenViews } from '../../workloads/formats/copybook/listing.ts';
import { isCharacters } from '../../workloads/formats/copybook/storage.ts';
import { copybookOf, neighbours, usesBeside, usesOf, type Use } from '../copybooks/layouts.ts';
import { Failure } from '../errors.ts';
import { nameOf } from '../resources/names.ts';
import type { Scope } from '../resources/scope.ts';
import { warning, type Finding } from './finding.ts';

const isText = ({ items }: Copybook): boolean => items.every(({ storage }) => !storage || isCharacters(storage));

function inboundRisks({ body, mq }: BridgeSpec, copybook: Copybook): string[] {
  if (body === 'Raw') return ['would leave an RFH2 header in front of them; set body: Bytes'];
  if (body === 'Json' || body === 'Text') return [`demands ${body === 'Json' ? 'JSON' : 'text'}; set body: Bytes`];
  // An AMQP broker's text is UTF-8 already, so no mode converts it.
  if (body === 'Bytes' || mq.amqp || isText(copybook)) return [];
  return ['converts an MQSTR message as text, which ruins packed and binary fields; set body: Bytes'];
}

function outboundRisks({ body, mq, outgoing }: BridgeSpec, copybook: Copybook, { wrapped }: Use): string[] {
  const { format, ccsid, encoding } = outgoing?.descriptor ?? {};
  const written = descriptorFor(copybook.settings);
  const plain = outgoing?.format === 'Plain';
  const relabels = (field: string, given: number | undefined, actual: number): string | false =>
    given !== undefined &&
    given !== actual &&
    `labels them with the ${field} ${given}, but they are written with ${actual}; remove outgoing.descriptor.${field}`;
  return [
    wrapped && 'would send the JSON around them; remove cloudEvents: Structured from that output',
    !plain && !mq.amqp && 'puts an RFH2 header in front of them; set outgoing.format: Plain',
    !plain &&
      mq.amqp &&
      !outgoing?.descriptor &&
      'drops their code page, and may send them as text; set outgoing.format: Plain',
    (body === 'Text' || body === 'Json') && 'takes them for UTF-8 text; set body: Bytes',
    format?.trimEnd() === textFormat &&
      !isText(copybook) &&
      'labels them as text, so a reader that converts would ruin packed and binary fields; remove outgoing.descriptor.format',
    relabels('ccsid', ccsid, written.ccsid),
    !isText(copybook) && relabels('encoding', encoding, written.encoding),
  ].filter((risk) => typeof risk === 'string');
}

async function pairWarnings(bridge: MqKafkaBridge, pipeline: EventPipeline, scope: Scope): Promise<Finding[]> {
  if (usesBeside(bridge, pipeline).length === 0) return [];
  try {
    return usesBeside(bridge, await scope.inlined(pipeline)).flatMap((use) => {
      const risks = (use.role === 'output' ? outboundRisks : inboundRisks)(bridge.spec, copybookOf(use), use);
      const records = `${nameOf(pipeline)} has copybook records in ${bridge.spec.topic}`;
      return risks.map((risk) => warning('spec', `${records}, and ${nameOf(bridge)} ${risk}`));
    });
  } catch (error) {
    // A missing or broken copybook is the pipeline's own finding.
    if (error instanceof Failure) return [];
    throw error;
  }
}

/** A warning goes to the bridge, which has the setting to change, or to the pipeline if only that is being checked. */
export async function copybookWarnings(
  resource: Resource,
  checked: readonly Resource[],
  scope: Scope,
): Promise<Finding[]> {
  const found: Finding[] = [];
  if (resource.kind === 'MqKafkaBridge') {
    for (const pipeline of await neighbours<EventPipeline>(scope, 'EventPipeline')) {
      found.push(...(await pairWarnings(resource, pipeline, scope)));
    }
  } else if (resource.kind === 'EventPipeline' && usesOf(resource).length > 0) {
    const names = new Set(checked.map((one) => `${one.metadata.namespace}/${nameOf(one)}`));
    for (const bridge of await neighbours<MqKafkaBridge>(scope, 'MqKafkaBridge')) {
      if (names.has(`${bridge.metadata.namespace}/${nameOf(bridge)}`)) continue;
      found.push(...(await pairWarnings(bridge, resource, scope)));
    }
  }
  return found;
}

/** The pipeline's ConfigMaps must be inlined, and its copybooks valid. */
export function viewWarnings(pipeline: EventPipeline): Finding[] {
  const read = usesOf(pipeline).filter(({ role }) => role !== 'output');
  return read.flatMap((use) => unchosenViews(copybookOf(use)) ?? []).map((message) => warning('spec', message));
}
