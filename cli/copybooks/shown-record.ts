// Shows a copybook record to a person: as its fields or, if it is faulty, as hex with the field at fault marked.
import type { Resource } from '../../crds/resource.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Content } from '../../lib/kafka/port.ts';
import type { Value } from '../../lib/values/value.ts';
import type { Copybook } from '../../workloads/formats/copybook/copybook.ts';
import { copybookDecoder } from '../../workloads/formats/copybook/decoder.ts';
import type { Refusal } from '../../workloads/formats/refusal.ts';
import { Failure } from '../errors.ts';
import type { Scope } from '../resources/scope.ts';
import { exactLine } from '../terminal/exact.ts';
import { note } from '../terminal/output.ts';
import type { CopybookFlags } from './flags.ts';
import { copybookAt } from './layouts.ts';

export interface RecordFault extends Pick<Refusal, 'message' | 'field'> {
  /** The whole record. */
  hex: string;
}

/** It has one of the two, unless the record has no value. */
export interface ShownRecord {
  decoded?: Value;
  fault?: RecordFault;
}

export type RecordViewer = (record: Pick<Content, 'value' | 'headers'>) => ShownRecord;

export const faultOf = ({ message, field }: Refusal, bytes: Buffer): RecordFault => ({
  message,
  field,
  hex: bytes.toString('hex'),
});

function recordViewer(copybook: Copybook): RecordViewer {
  const decoder = copybookDecoder(copybook);
  return ({ value, headers }) => {
    if (!value) return {};
    const read = decoder.decode(value, headers);
    return read.outcome === 'read' ? { decoded: read.value } : { fault: faultOf(read, value) };
  };
}

/** A broken pipeline is when its records most need to be seen, so only a mistake in the flags makes this fail. */
export async function viewerAt(
  scope: Scope,
  resource: Resource,
  flags: CopybookFlags = {},
): Promise<RecordViewer | undefined> {
  try {
    const copybook = await copybookAt(scope, resource, flags);
    return copybook && recordViewer(copybook);
  } catch (error) {
    const byFlags = (flags.copybook ?? flags.codePage ?? flags.copybookSettings) !== undefined;
    if (byFlags || !(error instanceof Failure || error instanceof Misconfigured)) throw error;
    note(`warning: the records are not decoded: ${error.message}`);
    return undefined;
  }
}

/** The bytes before the field at fault, in it, and after it. A byte that a short record lacks is shown as `--`. */
export function hexAround({ hex, field }: RecordFault, context: number): [string, string, string] {
  const size = hex.length / 2;
  function part(from: number, to: number): string[] {
    return Array.from({ length: Math.max(to - from, 0) }, (_, at) => hex.slice((from + at) * 2).slice(0, 2) || '--');
  }
  const { offset = 0, length = 0 } = field ?? {};
  const [start, end] = [Math.min(offset, size), offset + length];
  const last = end + (field ? context : 2 * context);
  return [
    [...(start > context ? ['…'] : []), ...part(Math.max(start - context, 0), start)],
    [...part(offset, offset + Math.min(length, context)), ...(length > context ? ['…'] : [])],
    [...part(end, Math.min(last, size)), ...(last < size ? ['…'] : [])],
  ].map((bytes) => bytes.join(' ')) as [string, string, string];
}

/** One line, in which brackets enclose the field at fault. */
export function markedHex(fault: RecordFault): string {
  const [before, marked, after] = hexAround(fault, 24);
  return [before, marked && `[${marked}]`, after].filter(Boolean).join(' ');
}

export function recordText({ decoded, fault }: ShownRecord): string | undefined {
  if (fault) return `${markedHex(fault)} (${fault.message})`;
  return decoded === undefined ? undefined : exactLine(decoded);
}
