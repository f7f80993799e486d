// Decides what a transaction holds for each input record: the records of its routes, or one dead letter.
import type { Content, EncodedRecord, Header, OutgoingRecord, PackedRecord } from '../../lib/kafka/port.ts';
import type { TopicPartition, Transaction } from '../../lib/kafka/port.ts';
import { encodeRecord } from '../../lib/kafka/records/record-encoder.ts';
import { encodedBytes, recordBytes } from '../../lib/kafka/records/record-size.ts';
import { isWebhookReason, type Reason } from '../../lib/state/dead-letters.ts';
import type { Body } from '../formats/cloud-events.ts';
import { refuse, tooLarge, type Refusal } from '../formats/refusal.ts';
import type { Plan, PlanRecord, PlanRoute, RouteOutput, Tombstone } from '../plan/plan.ts';
import { deadLetterRecord } from '../runtime/dead-letters/dead-letter.ts';
import type { DeadLetter, Destinations, RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';
import type { Sent } from '../runtime/dead-letters/replay.ts';
import type { BatchLimits } from './batch-limits.ts';
import type { Halt } from './halt.ts';
import { RouteCounts } from './route-counts.ts';

export interface PreparedRoute extends PlanRoute<unknown> {
  output?: RouteOutput<unknown> & { wrap(record: PlanRecord): Body };
}

export interface Routing<Known extends keyof Destinations = keyof Destinations> {
  plan: Plan;
  routes: readonly PreparedRoute[];
  needsHeader: (name: string) => boolean;
  to: Pick<Destinations, Known>;
}

export interface PipelineBatch {
  records: Transaction['records'];
  routed: RouteCounts;
  dead: Reason[];
}

export interface RoutedInputs extends PipelineBatch {
  /** The input offset of each dead letter, in the order of `dead`. */
  deadOffsets: number[];
  /** How many of the inputs, from the first on, the batch covers. */
  handled: number;
  /** The size of `records`. */
  bytes: number;
  /** The run of dead letters that ends with the last input that was handled. */
  deadLettersInARow: number;
  /** Set if the next input fails, and must not become a dead letter. */
  halt?: Halt;
}

export interface BatchOptions {
  limits?: BatchLimits;
  /** The run of dead letters that ends just before the first input. */
  deadLettersInARow?: number | undefined;
  haltAfterDeadLetters?: number | undefined;
}

/** Routes inputs in order, until none is left, it reaches a limit or it halts. Only a halt can stop it at the first. */
export function routeBatch(
  inputs: readonly PackedRecord[],
  source: TopicPartition,
  routing: Routing,
  {
    limits = { bytes: Infinity, ms: Infinity },
    deadLettersInARow = 0,
    haltAfterDeadLetters = Infinity,
  }: BatchOptions = {},
): RoutedInputs {
  const { topic, partition } = source;
  const deadline = performance.now() + limits.ms;
  const records: EncodedRecord[] = [];
  const routed = new RouteCounts();
  const batch: RoutedInputs = { records, routed, dead: [], deadOffsets: [], handled: 0, bytes: 0, deadLettersInARow };
  const add = (record: EncodedRecord): void => {
    records.push(record);
    batch.bytes += record.end - record.start;
  };
  for (const input of inputs) {
    const fast = routeByFastPath(input, routing);
    if (fast) {
      routed.add({ name: fast.route, count: 1 });
      add(fast.record);
      batch.deadLettersInARow = 0;
    } else {
      const { offset } = input;
      const origin = { topic, partition, offset, timestamp: routing.plan.usesTimestamp ? input.timestamp : undefined };
      const result = routeRecord(input.unpack(routing.needsHeader), origin, routing);
      if (result.outcome === 'sent') {
        routed.addSent(result);
        for (const record of result.records) add(encodeOutput(record, partition));
        batch.deadLettersInARow = 0;
      } else if (batch.deadLettersInARow >= haltAfterDeadLetters) {
        return { ...batch, halt: { offset, reason: result.reason } };
      } else {
        batch.dead.push(result.reason);
        batch.deadOffsets.push(offset);
        add(encodeRecord(deadLetterRecord(input.unpack(), result, origin, routing.to)));
        batch.deadLettersInARow++;
      }
    }
    batch.handled++;
    // The fast path's time is bounded by the size of its input, so it does not pay for reading the clock.
    if (batch.bytes >= limits.bytes || (!fast && performance.now() >= deadline)) break;
  }
  return batch;
}

/** The records without a key that one input partition gives all go to one partition, so that they too keep their order. */
function encodeOutput(record: OutgoingRecord, inputPartition: number): EncodedRecord {
  const encoded = encodeRecord(record);
  encoded.keyHash ??= inputPartition;
  return encoded;
}

/** The batch without the dead letters of these input offsets. No route may write to the dead-letter topic. */
export function withoutLetters(batch: RoutedInputs, offsets: ReadonlySet<number>, { to }: Routing): PipelineBatch {
  if (offsets.size === 0) return batch;
  const kept = batch.deadOffsets.map((offset) => !offsets.has(offset));
  let letter = 0;
  const records = batch.records.filter(({ topic }) => topic !== to.deadLetterTopic || kept[letter++]);
  return { records, routed: batch.routed, dead: batch.dead.filter((_, index) => kept[index]) };
}

function routeByFastPath(input: PackedRecord, routing: Routing): { route: string; record: EncodedRecord } | undefined {
  const fast = routing.plan.fastPath?.(input);
  const route = fast && routing.routes[fast.route];
  if (!route?.output || !fast) return undefined;
  const { topic } = route.output;
  const headers = input.headers(routing.plan.carriesHeader);
  const record = encodeRecord({ topic, key: fast.key, value: fast.value, headers });
  return encodedBytes(record) <= routing.to.limit(topic) ? { route: route.name, record } : undefined;
}

/** If one of an event's records cannot be made, or is too large, none of them is sent. */
export function routeRecord(input: Content, origin: RecordOrigin, routing: Routing<'limit'>): Sent | Refusal {
  const read = routing.plan.read(input, origin);
  if (read.outcome === 'dead') return read;
  const carried = input.headers.filter(([name]) => routing.plan.carriesHeader(name));
  const sent = read.outcome === 'read' ? tryRoutes(read.event, origin, carried, routing) : forward(read, carried);
  if (sent.outcome === 'dead') return sent;
  for (const record of sent.records) {
    const limit = routing.to.limit(record.topic);
    if (recordBytes(record) > limit) return tooLarge(recordBytes(record), record.topic, limit);
  }
  return sent;
}

function tryRoutes(event: unknown, origin: RecordOrigin, carried: Header[], routing: Routing<never>): Sent | Refusal {
  const sent: Required<Sent> = { outcome: 'sent', records: [], routes: [] };
  for (const route of routing.routes) {
    const matches = route.matches(event);
    if (matches === false) continue;
    // Trying the next route could send it an event that this one was meant to keep from it.
    if (matches !== true) return matches;
    const { name, output } = route;
    if (!output) {
      sent.routes.push({ name, count: 1 });
      break;
    }
    const records = output.records(event, origin);
    if ('outcome' in records) return records;
    for (const record of records) {
      const { value, headers } = output.wrap(record);
      sent.records.push({ topic: output.topic, key: record.key, value, headers: allHeaders(carried, record, headers) });
    }
    sent.routes.push({ name, count: records.length, empty: records.length === 0 ? 1 : undefined });
    if (routing.plan.routing === 'First') break;
  }
  return sent.routes.length > 0 ? sent : routing.plan.noRoute;
}

/** A route's own header replaces a carried one of the same name. */
function allHeaders(carried: Header[], { headers: own }: PlanRecord, envelope: readonly Header[]): Header[] {
  if (own.length === 0) return envelope.length === 0 ? carried : carried.concat(envelope);
  return carried.filter(([name]) => !own.some(([other]) => other === name)).concat(own, envelope);
}

function forward({ forwardTo }: Tombstone, headers: Header[]): Sent {
  const records: OutgoingRecord[] = forwardTo.map(({ topic, key }) => ({ topic, key, value: null, headers }));
  return { outcome: 'sent', records, routes: forwardTo.map(({ route }) => ({ name: route, count: 1 })) };
}

/** Routes the original with its first position, so that it gets the CloudEvent id that it would have had then. */
export function replayDeadLetter({ original, origin, reason }: DeadLetter, routing: Routing): Sent | Refusal {
  return 'queue' in origin || isWebhookReason(reason)
    ? refuse('NoRoute', 'no route has the webhook that the dead letter is from')
    : routeRecord(original, origin, routing);
}
