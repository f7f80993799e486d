// Compiles a function that reads what one schema wrote as the values of another, by Avro's rules of schema resolution.
import type { Value } from '../../../lib/values/value.ts';
import { anyKey } from '../path.ts';
import type { Source } from './binary.ts';
import { defaultOf } from './defaults.ts';
import { Misfit, within } from './misfit.ts';
import { bytesValue, doubleValue, floatValue, integerValue } from './scalars.ts';
import { branchesOf, logicalOf, typeName, unqualified } from './types.ts';
import type { AvroType, EnumType, LogicalType, RecordType } from './types.ts';

/** Throws `Misfit`. */
export type Read = (source: Source) => Value;

/** What else each type may be read as. A number that is promoted keeps its exact value. */
const promotions: Partial<Record<AvroType['kind'], AvroType['kind'][]>> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};

/** Two schemas may disagree about a branch that no value takes, so a disagreement fails only when it is met. */
const failing =
  (why: string): Read =>
  () => {
    throw new Misfit(why);
  };

export function compileReader(writerSchema: AvroType, readerSchema = writerSchema): Read {
  const records = new Map<RecordType, Map<RecordType | undefined, Read>>();

  /** Without a type to read it as, a value is skipped, and only its encoding must be valid. */
  function resolve(writer: AvroType, wanted: AvroType | undefined): Read {
    if (writer.kind === 'union') {
      const branches = writer.branches.map((branch) => resolve(branch, wanted));
      return (source) => source.choice(branches)(source);
    }
    const reader = wanted && matchOf(writer, wanted);
    if (wanted && !reader) return failing(`was written as ${typeName(writer)}, and the schema has ${typeName(wanted)}`);
    switch (writer.kind) {
      case 'record':
        return record(writer, reader as RecordType | undefined);
      case 'array':
      case 'map': {
        const item = resolve(writer.items, reader && 'items' in reader ? reader.items : undefined);
        return writer.kind === 'array' ? arrayOf(item) : mapOf(item);
      }
      case 'enum':
        return enumOf(writer, (reader ?? writer) as EnumType);
      default:
        return reader ? scalar(writer, reader) : skipping(writer);
    }
  }

  function record(writer: RecordType, reader: RecordType | undefined): Read {
    const known = records.get(writer) ?? new Map<RecordType | undefined, Read>();
    records.set(writer, known);
    const compiled = known.get(reader);
    if (compiled) return compiled;
    // A record that holds itself finds this while it is still being compiled.
    known.set(reader, (source) => read(source));
    const read = recordOf(writer, reader, resolve);
    known.set(reader, read);
    return read;
  }

  return resolve(writerSchema, readerSchema);
}

/** The branch of the reader's type that takes what was written: the same type, or else the first promotion. */
function matchOf(writer: AvroType, wanted: AvroType): AvroType | undefined {
  const written = logicalOf(writer)?.kind;
  const branches = branchesOf(wanted).filter((branch) => !written || (logicalOf(branch)?.kind ?? written) === written);
  const isNamesake = (branch: AvroType): boolean =>
    !('name' in writer && 'name' in branch) ||
    [branch.name, ...branch.aliases].some((name) => unqualified(name) === unqualified(writer.name));
  const same = branches.filter(
    (branch) => branch.kind === writer.kind && isNamesake(branch) && sizeOf(branch) === sizeOf(writer),
  );
  return (
    same.find((branch) => 'name' in branch && 'name' in writer && branch.name === writer.name) ??
    same[0] ??
    branches.find((branch) => promotions[writer.kind]?.includes(branch.kind))
  );
}

const sizeOf = (type: AvroType): number | undefined => (type.kind === 'fixed' ? type.size : undefined);

function scalar(writer: AvroType, reader: AvroType): Read {
  // If the two differ in scale or in unit, only the writer's says what the bytes mean.
  const logical: LogicalType | undefined = logicalOf(reader) && (logicalOf(writer) ?? logicalOf(reader));
  switch (writer.kind) {
    case 'boolean':
      return (source) => source.boolean();
    case 'int':
      return (source) => integerValue(source.int(), logical);
    case 'long':
      return (source) => integerValue(source.long(), logical);
    case 'float':
      return (source) => floatValue(source.float());
    case 'double':
      return (source) => doubleValue(source.double());
    case 'string':
    case 'bytes':
    case 'fixed': {
      const size = sizeOf(writer);
      return reader.kind === 'string'
        ? (source) => source.string()
        : (source) => bytesValue(source.bytes(size), logical);
    }
    default:
      return () => null;
  }
}

function skipping(writer: AvroType): Read {
  const sizes: Partial<Record<string, number>> = { null: 0, boolean: 1, float: 4, double: 8 };
  const size = sizeOf(writer) ?? sizes[writer.kind];
  const isInteger = writer.kind === 'int' || writer.kind === 'long';
  return (source) => {
    if (isInteger) source.long();
    else source.bytes(size);
    return null;
  };
}

function enumOf(writer: EnumType, reader: EnumType): Read {
  const known = new Set(reader.symbols);
  const symbols = writer.symbols.map((symbol) => (known.has(symbol) ? symbol : (reader.default ?? null)));
  const unknown = failing(`is a symbol that the schema's ${typeName(reader)} lacks, and that has no default`);
  return (source) => source.choice(symbols) ?? unknown(source);
}

function arrayOf(item: Read): Read {
  return (source) => {
    const items: Value[] = [];
    source.enter();
    for (let count = source.block(); count > 0; count = source.block()) {
      try {
        while (count-- > 0) items.push(item(source));
      } catch (error) {
        throw within(items.length, error);
      }
    }
    source.leave();
    return items;
  };
}

function mapOf(item: Read): Read {
  return (source) => {
    const entries = new Map<string, Value>();
    source.enter();
    for (let count = source.block(); count > 0; count = source.block()) {
      const expected = entries.size + count;
      try {
        while (count-- > 0) entries.set(source.string(), item(source));
      } catch (error) {
        throw within(anyKey, error);
      }
      if (entries.size < expected) throw new Misfit('repeats a key');
    }
    source.leave();
    return entries;
  };
}

function recordOf(
  writer: RecordType,
  reader: RecordType | undefined,
  resolve: (writer: AvroType, reader: AvroType | undefined) => Read,
): Read {
  const wanted = reader?.fields ?? [];
  const written = new Set(writer.fields.map(({ name }) => name));
  const byName = new Map(wanted.map((field) => [field.name, field]));
  const steps = writer.fields.map(({ name, type }) => {
    const field = byName.get(name) ?? wanted.find((one) => one.aliases.includes(name) && !written.has(one.name));
    return { name: field?.name ?? name, isKept: field !== undefined, read: resolve(type, field?.type) };
  });
  const kept = steps.filter(({ isKept }) => isKept).map(({ name }) => name);
  const keptNames = new Set(kept);
  const template = wanted.map((field) => [field.name, keptNames.has(field.name) ? null : defaultOf(field)] as const);
  const missing = template.find(([, value]) => value === undefined);
  if (missing) return failing(`was written without the field ${missing[0]}, which has no default in the schema`);
  // The template gives the fields the reader's order, and the defaults.
  const isInOrder = wanted.every(({ name }, index) => kept[index] === name);
  const initial = isInOrder ? undefined : new Map(template as [string, Value][]);
  const width = Math.max(steps.length, wanted.length);

  return (source) => {
    source.enter();
    source.reserve(width);
    const fields = new Map<string, Value>(initial);
    for (const { name, isKept, read } of steps) {
      try {
        const value = read(source);
        if (isKept) fields.set(name, value);
      } catch (error) {
        throw within(name, error);
      }
    }
    source.leave();
    return fields;
  };
}
