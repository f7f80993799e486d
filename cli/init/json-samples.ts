// Reads samples of JSON events, and infers a JSON Schema from them.
import { Decimal } from '../../lib/values/decimal.ts';
import { isFields, isList, type Value } from '../../lib/values/value.ts';
import { decodeTextFile } from '../../lib/text-file.ts';
import { readValue } from '../../workloads/formats/json/read.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { UsageError } from '../errors.ts';
import type { Source } from '../resources/documents.ts';
import { linesOf } from '../resources/lines.ts';
import { note } from '../terminal/output.ts';
import type { Sample, SampleFormat } from './sample-format.ts';

type Paths = readonly (readonly string[])[];

function message(source: Source): Sample {
  const read = readValue(source.bytes);
  if (read.outcome === 'dead') {
    throw new UsageError(`${source.name}: ${read.message}`, 'Give files with one JSON event each, or JSON Lines.');
  }
  if (isFields(read.value) || isList(read.value)) return { ...source, event: read.value };
  throw new UsageError(`${source.name} is JSON, but neither an object nor a list`, 'Give an event with fields.');
}

/** If the first of several lines is a whole document, the file cannot be one document. */
function file(source: Source): Sample[] {
  const lines = decodeTextFile(source.bytes) === undefined ? [] : linesOf(source);
  const [first, second] = lines;
  if (first && second && readValue(first.bytes).outcome === 'read') return lines.map(message);
  const sample = message(source);
  if (isList(sample.event)) {
    note(`warning: ${source.name} is a list, which counts as one event. If it lists events, split it: jq -c '.[]'`);
  }
  return [sample];
}

function typeOf(value: Value): string {
  if (isFields(value)) return 'object';
  if (isList(value)) return 'array';
  return value instanceof Decimal ? 'number' : typeof value;
}

/**
 * A few samples show which types occur, but not what is always so. The schema therefore requires no field, and allows
 * null, fractions and other fields. `personal` holds the rest of each path that leads through these values.
 */
function infer(values: readonly Value[], personal: Paths, nullable = true): Map<string, Value> {
  const schema = new Map<string, Value>();
  if (personal.some(({ length }) => length === 0)) schema.set('description', 'Looks like personal data.');
  const types = new Set(values.filter((value) => value !== null).map(typeOf));
  if (types.size > 0) schema.set('type', [...types, ...(nullable ? ['null'] : [])]);
  const within = personal.filter(({ length }) => length > 0);
  const items = values.filter(isList).flatMap((list) => list);
  if (items.length > 0) schema.set('items', infer(items, within));
  const fields = new Map<string, Value[]>();
  for (const [name, field] of values.filter(isFields).flatMap((object) => [...object])) {
    const seen = fields.get(name) ?? [];
    seen.push(field);
    fields.set(name, seen);
  }
  // A schema's `properties` may not name this one, so it passes as a field that is not listed.
  fields.delete('__proto__');
  const properties = [...fields].map(([name, seen]) => {
    const rest = within.flatMap(([first, ...others]) => (first === name ? [others] : []));
    return [name, infer(seen, rest)] as const;
  });
  if (properties.length > 0) schema.set('properties', new Map(properties));
  return schema;
}

function schema(events: readonly Value[], personal: Paths): string {
  const whole = new Map<string, Value>([
    ['$schema', 'https://json-schema.org/draft/2020-12/schema'],
    ['description', 'Inferred from samples. List the fields that every event must have under "required".'],
    ...infer(events, personal, false),
  ]);
  // Only lists of types hold bare words, and each reads better on one line.
  const text = writeValue(whole, 2).replace(/\[\n([a-z",\s]+)\]/g, (_, types: string) => {
    return `[${types.trim().replace(/\s+/g, ' ')}]`;
  });
  return `${text}\n`;
}

export const jsonSamples: SampleFormat = { extension: '.json', message, file, schemaFile: 'event.schema.json', schema };
