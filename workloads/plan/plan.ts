// A plan is a pipeline's spec, compiled. It knows what an event means, and does no I/O for one.
//
// The processor's engine runs it, and owns transactions, loading tables, trying the routes, the registry's wire format,
// CloudEvents, size limits, dead letters, replays and webhooks.
import type { Output } from '../../crds/output.ts';
import type { Content, Header, PackedRecord } from '../../lib/kafka/port.ts';
import type { Reason } from '../../lib/state/dead-letters.ts';
import type { EventAttributes } from '../formats/cloud-events.ts';
import type { Decoder } from '../formats/format.ts';
import type { Refusal } from '../formats/refusal.ts';
import type { Schema, Schemas } from '../formats/schemas.ts';
import type { RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';
import type { Table } from './tables/table.ts';

export interface Plan<E = unknown> {
  tables: readonly Table[];
  /** The reasons of its own that the plan may give a dead letter. */
  reasons?: readonly Reason[];
  /** Whether `read` needs this header. The engine does not unpack the others. */
  readsHeader(name: string): boolean;
  /** Whether an input header is copied to the outputs. */
  carriesHeader: (name: string) => boolean;
  /** Whether origins have a timestamp. A dead letter then stores it, so that a replay gives the same outputs. */
  usesTimestamp: boolean;
  /** The input decoder's, which has to come before `read` and `entityKey`. */
  prepare?: Decoder['prepare'];
  /** Decodes and checks an input record, and looks it up in the tables. The event is valid until the next call. */
  read(input: Content, origin: RecordOrigin): { outcome: 'read'; event: E } | Tombstone | Refusal;
  routing: 'First' | 'All';
  routes: readonly PlanRoute<E>[];
  noRoute: Refusal;
  /** What the event is about. A newer event with the same key overtakes a dead letter. It must not need a table. */
  entityKey: (input: Content, origin: RecordOrigin) => string | undefined;
  /** Routes a record straight to plain JSON, or returns nothing. The next call may overwrite the bytes. */
  fastPath?: (input: PackedRecord) => { route: number; key: Uint8Array; value: Uint8Array } | undefined;
}

/** A record with a null value that is no dead letter. With nowhere to be forwarded to, it is dropped. */
export interface Tombstone {
  outcome: 'tombstone';
  forwardTo: readonly { route: string; topic: string; key: Buffer }[];
}

export interface PlanRoute<E> {
  name: string;
  matches(event: E): boolean | Refusal;
  /** A route without one drops the events that it takes. */
  output?: RouteOutput<E>;
}

export interface RouteOutput<E> {
  topic: string;
  contentType: string;
  cloudEvents: Output['cloudEvents'];
  registry?: Schemas;
  /** If it is set, the engine registers it, and puts its id before each value. */
  registered?: Schema;
  /** An event may give no record, one, or several. */
  records(event: E, origin: RecordOrigin): readonly PlanRecord[] | Refusal;
}

export interface PlanRecord {
  key: Buffer | null;
  value: Buffer;
  headers: readonly Header[];
  /** Set if the route writes CloudEvents. */
  attributes?: EventAttributes;
}

/** Every pipeline carries these, so that a trace continues. Other headers may hold what a subscriber must not see. */
export const isTraceHeader = (name: string): boolean => name === 'traceparent' || name === 'tracestate';
