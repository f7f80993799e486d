import { isUtf8 } from 'node:buffer';
import { needsItsSchema } from '../../crds/event-formats.ts';
import type { TopicRoute } from '../../crds/pipeline.ts';
import type { Content } from '../../lib/kafka/port.ts';
import type { Value } from '../../lib/values/value.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
import type { Decoder } from '../../workloads/formats/format.ts';
import { loadFormat } from '../../workloads/formats/formats.ts';
import type { Refusal } from '../../workloads/formats/refusal.ts';
import type { Schemas } from '../../workloads/formats/schemas.ts';

/** A route's record, as a subscriber understands it. */
export interface OutputRecord {
  key: string | null;
  /** Those that hold a CloudEvent's attributes are left out. */
  headers: { name: string; value: string | null }[];
  cloudEvent?: Record<string, unknown>;
  tombstone?: true;
  value: Value;
  /** The bytes, if they can be read only with the route's schema. */
  hex?: string;
  /** Why those bytes cannot be read back. `value` is then null. */
  unread?: string;
}

/** Bytes that are not UTF-8 are shown as 0x followed by hex digits, as `lifeline dlq` shows such a key. */
export const textOf = (bytes: Buffer | null): string | null =>
  bytes && (isUtf8(bytes) ? bytes.toString() : `0x${bytes.toString('hex')}`);

/** By route, a decoder for each output whose records do not show their format. The ConfigMaps must be inlined. */
export async function routeDecoders(routes: readonly TopicRoute[]): Promise<Map<string, Decoder>> {
  const decoders = new Map<string, Decoder>();
  for (const { name, output } of routes) {
    if (!output || !needsItsSchema(output)) continue;
    const settings = { field: `route ${name}: output`, schema: output.schema?.text, copybook: output.copybook };
    decoders.set(name, await (await loadFormat(output.format)).decoder(settings));
  }
  return decoders;
}

/**
 * Reads a record that a route has just made. A route may write any view of a REDEFINES, whereas a decoder must be told
 * which to read, so a record that it refuses is no dead letter.
 */
export async function readOwnRecord(...args: Parameters<typeof readRecord>): Promise<OutputRecord | Refusal> {
  const [record, schemas, decoder] = args;
  const read = await readRecord(...args);
  if (!decoder || !('outcome' in read)) return read;
  const asNull: Decoder = { ...decoder, decode: () => ({ outcome: 'read', value: null }) };
  return { ...(await readRecord(record, schemas, asNull)), unread: read.message };
}

export async function readRecord(
  record: Content,
  schemas: Schemas | undefined,
  decoder?: Decoder,
): Promise<OutputRecord | Refusal> {
  const decoded = record.value ? await decodeOutput(record, schemas, decoder) : undefined;
  if (decoded?.outcome === 'dead') return decoded;
  const isAttribute = (name: string): boolean => name.startsWith('ce_') && name.slice(3) in (decoded?.attributes ?? {});
  return {
    key: textOf(record.key),
    headers: record.headers.flatMap(([name, value]) => (isAttribute(name) ? [] : { name, value: textOf(value) })),
    cloudEvent: decoded?.attributes,
    tombstone: decoded ? undefined : true,
    value: decoded?.value ?? null,
    hex: decoder && record.value?.toString('hex'),
  };
}
