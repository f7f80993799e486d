// A file of table rows maps each record's key to its row. `lifeline test` and `lifeline send` read the same file.
import type { Decoding } from '../../crds/event-formats.ts';
import type { Pipeline } from '../../crds/pipeline.ts';
import type { Content } from '../../lib/kafka/port.ts';
import { isFields, type Fields } from '../../lib/values/value.ts';
import { readOutput } from '../../workloads/formats/json/read.ts';
import type { OpenSchemas } from '../../workloads/formats/open-schemas.ts';
import { decoderOf } from '../../workloads/plan/codecs.ts';
import { UsageError } from '../errors.ts';
import type { Source } from './documents.ts';
import { parseExactYaml } from './exact-yaml.ts';
import { valueWriter } from './value-writer.ts';

const advice = 'Write one object that maps each key to its row, such as {"HOME": {"name": "Home"}}.';

export function parseRows(source: Source): Fields {
  const read = /\.ya?ml$/i.test(source.name) ? parseExactYaml(source) : readOutput(source.bytes);
  if (!('value' in read)) throw new UsageError(`${source.name}: ${read.message}`, advice);
  const { value } = read;
  if (isFields(value) && [...value.values()].every((row) => row === null || isFields(row))) return value;
  throw new UsageError(`${source.name} does not map keys to rows`, advice);
}

export interface NamedTable extends Partial<Decoding> {
  name: string;
  topic: string;
}

/** In the order of the plan's tables. */
export const tablesOf = ({ kind, spec }: Pipeline): NamedTable[] =>
  kind === 'EventPipeline' ? (spec.lookups ?? []) : [{ name: 'categories', topic: spec.categoriesTopic }];

/** Makes a record of each row, and refuses a row that the lookup could not read. A null row gives a tombstone. */
export async function rowRecords(table: NamedTable, rows: Fields, open: OpenSchemas): Promise<Content[]> {
  const field = `lookup ${table.name}`;
  const [{ write }, decoder] = [await valueWriter(table, field, open), await decoderOf(table, field, open)];
  const records: Content[] = [];
  for (const [key, row] of rows) {
    const what = `row ${records.length + 1} of the ${field}`;
    const value = row === null ? null : write(row, what);
    if (value) await decoder.prepare?.(value);
    const read = value && decoder.decode(value, []);
    if (read?.outcome === 'dead') throw new UsageError(`${what} is invalid: ${read.message}`, 'Correct the row.');
    records.push({ key: Buffer.from(key), value, headers: [] });
  }
  return records;
}
