// Compiles an EventPipeline's spec into its plan: decode, schema, key, checks, lookups, routes.
import { needsItsSchema } from '../../crds/event-formats.ts';
import type { EventOutput } from '../../crds/event-formats.ts';
import type { EventPipelineSpec } from '../../crds/event-pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Failure } from '../../lib/expressions/expression.ts';
import { resetTotalCost } from '../../lib/expressions/runtime/cost.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Content } from '../../lib/kafka/port.ts';
import type { CheckReason } from '../../lib/state/dead-letters.ts';
import type { OpenSchemas } from '../formats/open-schemas.ts';
import { refuse, type Refusal } from '../formats/refusal.ts';
import type { RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';
import { compileChecksAndLookups } from './checks-and-lookups.ts';
import { decoderOf, encoderOf } from './codecs.ts';
import { explained, type Explain } from './explanation.ts';
import { evaluateKey, eventIndex, Expressions, failed, recordIndex } from './expressions.ts';
import { FastPath } from './fast-path/fast-path.ts';
import { isTraceHeader, type Plan } from './plan.ts';
import { recordShape, recordVariable } from './record-variable.ts';
import { compileRoute, type CompiledRoute, type Encoding, type Event } from './route.ts';
import { schemasInMemory } from './schemas-in-memory.ts';
import { compileTombstones } from './tombstones.ts';

const minPseudonymKeyBytes = 32;

export interface PlanOptions {
  /** Without them, `pseudonym` uses a key of zeros. That is enough to check a spec, or to compare two. */
  secrets?: Secrets;
  /** The default is a registry in memory. */
  openSchemas?: OpenSchemas;
  explain?: Explain;
  /** False makes the plan decode every event whole. Its results are the same. */
  fastPath?: boolean;
}

/**
 * The spec's ConfigMaps must have been inlined. Throws `Misconfigured` for a mistake, naming its field. The plan's
 * tables are those of the lookups, in their order.
 */
export async function compilePlan(spec: EventPipelineSpec, options: PlanOptions = {}): Promise<Plan<Event>> {
  const { openSchemas = schemasInMemory(), explain } = options;
  const pseudonymKey = pseudonymKeyOf(spec, options.secrets);
  const decoder = await decoderOf(spec.input ?? {}, 'input', openSchemas);
  const withoutRows = new Expressions({ variables: [], pseudonymKey })
    .withVariable('event', decoder.shape)
    .withVariable('record', recordShape);
  const key = spec.key ? explained(withoutRows.compile('key', spec.key, 'text'), { type: 'key' }, explain) : undefined;
  const context = { openSchemas, pseudonymKey, explain };
  const { stages, tables, expressions } = await compileChecksAndLookups(spec, withoutRows, context);

  const fastPath = decoder.json && options.fastPath !== false ? new FastPath(decoder.json) : undefined;
  const usualEncoding = await encodingOf(spec.output, 'output', openSchemas);
  const routes: CompiledRoute[] = [];
  for (const route of spec.routes) {
    const output = route.output ?? spec.output;
    if (route.webhook && output && needsItsSchema(output)) {
      const problem =
        'a webhook is sent JSON, so its route cannot write the format Copybook, nor Avro without a registry';
      throw new Misconfigured('InvalidSpec', `route ${route.name}: ${problem}; give the webhook a route of its own`);
    }
    const encoding = route.output
      ? await encodingOf(route.output, `route ${route.name}: output`, openSchemas)
      : usualEncoding;
    routes.push(compileRoute(route, encoding, { expressions, event: decoder.shape, fastPath, explain }));
  }
  const scan = fastPath?.reader(expressions.reads(eventIndex, fastPath.copied));
  const decodeRead = decoder.decodeOnly?.(expressions.reads(eventIndex));
  const decodeValue = (options.fastPath !== false && decodeRead) || decoder.decode.bind(decoder);
  const record = recordVariable(expressions.reads(recordIndex));
  const tombstone = compileTombstones(spec, key, routes);

  /** The steps that need no table. A tombstone's event is null. */
  function decode(input: Content, origin: RecordOrigin): Event | Refusal {
    const scanned = input.value && scan?.(input.value);
    const read = scanned || !input.value ? undefined : decodeValue(input.value, input.headers);
    if (read?.outcome === 'dead') return read;
    const scope = [scanned ?? read?.value ?? null, record.of(input, origin)];
    const ownKey = key ? evaluateKey(key, scope) : input.key;
    return ownKey instanceof Failure
      ? failed(ownKey)
      : { scope, key: ownKey, scanned: !!scanned, records: 0, bytes: 0 };
  }

  return {
    tables,
    reasons: spec.checks?.map(({ reason }) => reason as CheckReason),
    readsHeader: (name) => record.readsHeader(name) || (decoder.readsHeader?.(name) ?? false),
    carriesHeader: isTraceHeader,
    usesTimestamp: true,
    prepare: decoder.prepare,
    read(input, origin) {
      if (input.value === null) return tombstone(input.key, [null, record.of(input, origin)]);
      resetTotalCost();
      const event = decode(input, origin);
      if ('outcome' in event) return event;
      for (const stage of stages) {
        const refusal = stage(event.scope);
        if (refusal) return refusal;
      }
      return { outcome: 'read', event };
    },
    routing: spec.routing,
    routes,
    noRoute: refuse('NoRoute', 'no route takes the event'),
    entityKey(input, origin) {
      if (spec.overtaking === 'Ignore') return undefined;
      const event = key ? decode(input, origin) : input;
      return 'outcome' in event ? undefined : event.key?.toString('hex');
    },
  };
}

export function pseudonymKeyOf(
  { pseudonymKey }: EventPipelineSpec,
  secrets: Secrets | undefined,
): Uint8Array | undefined {
  if (!pseudonymKey) return undefined;
  const key = secrets ? secrets(pseudonymKey) : Buffer.alloc(minPseudonymKeyBytes);
  if (key.length >= minPseudonymKeyBytes) return key;
  const { name, key: entry } = pseudonymKey.secretKeyRef;
  const problem = `the key ${entry} of the Secret ${name} has fewer than ${minPseudonymKeyBytes} bytes`;
  throw new Misconfigured('InvalidSpec', `pseudonymKey: ${problem}; make one with openssl rand -hex 32`);
}

async function encodingOf(output: EventOutput | undefined, field: string, open: OpenSchemas): Promise<Encoding> {
  const { cloudEvents = 'None', format = 'Json', schema } = output ?? {};
  return { ...(await encoderOf(output ?? {}, field, open)), cloudEvents, plainJson: format === 'Json' && !schema };
}
