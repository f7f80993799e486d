import type { EventRoute } from '../../crds/event-route.ts';
import { Failure, type Expression, type Scope } from '../../lib/expressions/expression.ts';
import { costLimit, totalCost } from '../../lib/expressions/runtime/cost.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Header } from '../../lib/kafka/port.ts';
import { recordBytes } from '../../lib/kafka/records/record-size.ts';
import { anyShape, type Shape } from '../../lib/values/shape.ts';
import type { List, Value } from '../../lib/values/value.ts';
import type { EventAttributes } from '../formats/cloud-events.ts';
import type { Encoder } from '../formats/format.ts';
import { recordId } from '../formats/record-id.ts';
import { refuse, type Refusal } from '../formats/refusal.ts';
import type { RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';
import type { EncoderFor } from './codecs.ts';
import { explained, type Explain } from './explanation.ts';
import { evaluateKey, evaluateText, failed, type Expressions } from './expressions.ts';
import type { FastPath } from './fast-path/fast-path.ts';
import { compileMapping } from './mapping.ts';
import type { PlanRecord, PlanRoute, RouteOutput } from './plan.ts';

/** For one event, over all its routes. They share a transaction, and so have to be in memory together. */
export const maxRecordsPerEvent = 10_000;
const maxBytesPerEvent = 16 << 20;
/** Each evaluation has a limit of its own, but `forEach` multiplies the evaluations. */
const maxCostPerEvent = 10 * costLimit;

/** An event that has passed its checks. */
export interface Event {
  scope: Value[];
  key: Buffer | null;
  /** Whether the fast path has read it. The scope then lacks the values that are only copied. */
  scanned: boolean;
  /** What its routes have made so far. */
  records: number;
  bytes: number;
}

export interface RouteContext {
  expressions: Expressions;
  event: Shape;
  fastPath: FastPath | undefined;
  explain: Explain | undefined;
}

export interface Encoding extends Pick<RouteOutput<Event>, 'cloudEvents' | 'registry'> {
  encoderFor: EncoderFor;
  /** Whether the encoder does nothing but write JSON. */
  plainJson: boolean;
}

export interface CompiledRoute extends PlanRoute<Event> {
  key?: Expression;
}

export function compileRoute(route: EventRoute, encoding: Encoding, context: RouteContext): CompiledRoute {
  const { name, topic } = route;
  const part = (type: 'when' | 'forEach', expected: 'bool' | 'list'): Expression | undefined => {
    const source = route[type];
    if (source === undefined) return undefined;
    return explained(
      context.expressions.compile(`route ${name}: ${type}`, source, expected),
      { type, name },
      context.explain,
    );
  };
  const when = part('when', 'bool');
  const matches = ({ scope }: Event): boolean | Refusal => {
    const result = when ? when.evaluate(scope) : true;
    return result instanceof Failure ? failed(result) : result === true;
  };
  if (topic === undefined) return { name, matches };

  const forEach = part('forEach', 'list');
  const item = forEach?.shape.type === 'list' ? forEach.shape.items : anyShape;
  const expressions = forEach ? context.expressions.withVariable('item', item) : context.expressions;
  const { key, record, encoder } = compileRecord({ ...route, topic }, encoding, { ...context, expressions });
  const itemIndex = context.expressions.variableCount;
  const tooMany = refuse('TooLarge', `route ${name}: the event gives more than ${maxRecordsPerEvent} records`);
  const tooBig = refuse('TooLarge', `route ${name}: the event's records take more than ${maxBytesPerEvent} bytes`);
  const tooCostly = refuse(
    'ExpressionFailed',
    `route ${name}: the event's expressions cost more than ${maxCostPerEvent} steps in all`,
  );

  function records(event: Event, origin: RecordOrigin): PlanRecord[] | Refusal {
    const items = forEach ? forEach.evaluate(event.scope) : [null];
    if (items instanceof Failure) return failed(items);
    if ((event.records += (items as List).length) > maxRecordsPerEvent) return tooMany;
    const made: PlanRecord[] = [];
    for (const one of items as List) {
      if (forEach) event.scope[itemIndex] = one;
      const result = record(event);
      if ('outcome' in result) return result;
      if ((event.bytes += recordBytes(result)) > maxBytesPerEvent) return tooBig;
      if (totalCost() > maxCostPerEvent) return tooCostly;
      if (encoding.cloudEvents !== 'None') result.attributes = cloudEvent(route, made.length, result.value, origin);
      made.push(result);
    }
    return made;
  }

  const { cloudEvents, registry } = encoding;
  const { contentType, registered } = encoder;
  return { name, matches, key, output: { topic, cloudEvents, registry, contentType, registered, records } };
}

function compileRecord(
  route: EventRoute & { topic: string },
  { encoderFor, plainJson, cloudEvents }: Encoding,
  { expressions, event: shape, fastPath }: RouteContext,
): { key: Expression | undefined; encoder: Encoder; record: (event: Event) => PlanRecord | Refusal } {
  const ownKey =
    route.key === undefined ? undefined : expressions.compile(`route ${route.name}: key`, route.key, 'text');
  const mapping = compileMapping(route, expressions, shape);
  const encoder = encoderFor(route, mapping);
  // A structured CloudEvent is JSON, which the format's headers do not describe.
  const ofFormat = cloudEvents === 'Structured' ? [] : (encoder.headers ?? []);
  const headersOf = compileHeaders(route, expressions, cloudEvents !== 'None', ofFormat);
  const copy = plainJson ? fastPath?.writer(mapping) : undefined;

  function encode({ scope, scanned }: Event): Buffer | Failure | Refusal {
    if (scanned && copy) return copy(scope);
    const value = mapping.value(scope);
    return value instanceof Failure ? value : encoder.encode(value);
  }

  function record(event: Event): PlanRecord | Refusal {
    const key = ownKey ? evaluateKey(ownKey, event.scope) : event.key;
    if (key instanceof Failure) return failed(key);
    const headers = headersOf(event.scope);
    if (headers instanceof Failure) return failed(headers);
    const value = encode(event);
    if (value instanceof Failure) return failed(value);
    return Buffer.isBuffer(value) ? { key, value, headers } : value;
  }
  return { key: ownKey, encoder, record };
}

/** Headers are written in alphabetical order. Null gives a header without a value, and an empty optional gives none. */
function compileHeaders(
  route: EventRoute,
  expressions: Expressions,
  cloudEvents: boolean,
  ofFormat: readonly Header[],
): (scope: Scope) => Header[] | Failure {
  const field = `route ${route.name}: headers`;
  const sources = Object.entries(route.headers ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  const compiled = sources.map(([name, source]) => {
    if (name === '') throw new Misconfigured('InvalidSpec', `${field}: a header needs a name`);
    if (cloudEvents && /^(ce_(specversion|id|source|type|subject|time)|content-type)$/.test(name)) {
      throw new Misconfigured('InvalidSpec', `${field}: ${name} belongs to output.cloudEvents; choose another name`);
    }
    return { name, expression: expressions.compile(`${field}.${name}`, source, 'text') };
  });
  const constant = ofFormat.filter(([name]) => route.headers?.[name] === undefined);
  return (scope) => {
    const headers = [...constant];
    for (const { name, expression } of compiled) {
      const text = evaluateText(expression, scope);
      if (text instanceof Failure) return text;
      if (text !== undefined) headers.push([name, text === null ? null : Buffer.from(text)]);
    }
    return headers;
  };
}

/** The id hashes the output and not the input, or a subscriber could use it to test guesses at a hidden field. */
function cloudEvent(
  { name, eventType }: EventRoute,
  index: number,
  value: Buffer,
  origin: RecordOrigin,
): EventAttributes {
  const id = recordId(origin, Buffer.concat([Buffer.from(`${name}/${index}/`), value]));
  return { id, type: eventType ?? `dev.lifeline.${name}`, time: origin.timestamp ?? NaN };
}
