// Encodes a value as a producer of a pipeline's input or table would. Only the format's own module knows how.
import type { Decoding } from '../../crds/event-formats.ts';
import { codePages } from '../../lib/mq/jms/text.ts';
import type { Value } from '../../lib/values/value.ts';
import { loadFormat } from '../../workloads/formats/formats.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import type { OpenSchemas } from '../../workloads/formats/open-schemas.ts';
import { subjectOf } from '../../workloads/formats/schemas.ts';
import { schemaIdPrefix } from '../../workloads/formats/wire-format.ts';
import { UsageError } from '../errors.ts';

export interface ValueWriter {
  /** The schema's id, if the values are in the registry's wire format. */
  prefix?: Buffer;
  /** `what` names the value in the error for one that the format cannot hold. */
  write: (value: Value, what: string) => Buffer;
}

/** A copybook record is read in the code page that its header names, unless the spec names one, so it is written so too. */
export function inCodePage<D extends Partial<Decoding>>(decoding: D, ccsid: string | null | undefined): D {
  const isNamed = decoding.format === 'Copybook' && codePages.has(Number(ccsid));
  return isNamed ? { ...decoding, copybook: { codePage: Number(ccsid), ...decoding.copybook } } : decoding;
}

/** JSON is written without its schema, so that a test can give an event that breaks it. */
export async function valueWriter(
  { format = 'Json', schema, registry: connection, copybook, topic }: Partial<Decoding> & { topic: string },
  field: string,
  open: OpenSchemas,
): Promise<ValueWriter> {
  if (format === 'Json') return { write: (value) => Buffer.from(writeValue(value)) };
  if (!schema) {
    const advice = 'Give the schema in the spec or, for a test, under `schemas` in the test file.';
    throw new UsageError(`${field} has no schema with which to write ${format}`, advice);
  }
  const registry = connection && (await open(connection, `${field}.registry`));
  const settings = { field, schema: schema.text, registry, copybook };
  const { encode, registered } = await (await loadFormat(format)).encoder(settings);
  const prefix = registry && registered && schemaIdPrefix(await registry.idOf(subjectOf({ topic }), registered));
  return {
    prefix,
    write(value, what) {
      const bytes = encode(value);
      if (!Buffer.isBuffer(bytes)) throw new UsageError(`${what} cannot be written as ${format}: ${bytes.message}`);
      return prefix ? Buffer.concat([prefix, bytes]) : bytes;
    },
  };
}
