import { isUtf8 } from 'node:buffer';
import type { Content } from '../../lib/kafka/port.ts';
import type { Value } from '../../lib/values/value.ts';
import { decodeOutput } from '../../workloads/formats/decode-output.ts';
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
}

/** Bytes that are not UTF-8 are shown as 0x followed by hex digits, as `lifeline dlq` shows such a key. */
export const textOf = (bytes: Buffer | null): string | null =>
  bytes && (isUtf8(bytes) ? bytes.toString() : `0x${bytes.toString('hex')}`);

export async function readRecord(record: Content, schemas: Schemas | undefined): Promise<OutputRecord | Refusal> {
  const decoded = record.value ? await decodeOutput(record, schemas) : undefined;
  if (decoded?.outcome === 'dead') return decoded;
  const isAttribute = (name: string): boolean => name.startsWith('ce_') && name.slice(3) in (decoded?.attributes ?? {});
  return {
    key: textOf(record.key),
    headers: record.headers.flatMap(([name, value]) => (isAttribute(name) ? [] : { name, value: textOf(value) })),
    cloudEvent: decoded?.attributes,
    tombstone: decoded ? undefined : true,
    value: decoded?.value ?? null,
  };
}
