// Compiles a function that writes values by an Avro schema. It rounds nothing and leaves nothing out.
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Value } from '../../../lib/values/value.ts';
import { anyKey, shownKey } from '../path.ts';
import { Sink } from './binary.ts';
import { defaultOf } from './defaults.ts';
import { Misfit, within } from './misfit.ts';
import { base64Bytes, decimalBytes, doubleValue, floatValue, uuidBytes } from './scalars.ts';
import { timeCount } from './times.ts';
import { branchesOf, logicalOf, typeName, type AvroType, type LogicalType, type RecordType } from './types.ts';

/** Unions of similar records, one inside the other, can be tried in exponentially many ways. */
const maxFailedBranches = 50_000;

const shortInteger = /^-?\d{1,9}$/;
const loneSurrogate = /\p{Cs}/u;

/** Takes a value of a kind that the type accepts, and throws `Misfit` if it does not fit. */
type Write<V = Value> = (value: V, sink: Sink) => void;

type Kind = 'null' | 'a boolean' | 'a number' | 'text' | 'a list' | 'an object';

function kindOf(value: Value): Kind {
  if (typeof value === 'string') return 'text';
  if (value instanceof Decimal) return 'a number';
  if (value === null) return 'null';
  return isList(value) ? 'a list' : isFields(value) ? 'an object' : 'a boolean';
}

const plainKinds: Record<Exclude<AvroType['kind'], 'union'>, Kind> = {
  null: 'null',
  boolean: 'a boolean',
  int: 'a number',
  long: 'a number',
  float: 'a number',
  double: 'a number',
  string: 'text',
  bytes: 'text',
  fixed: 'text',
  enum: 'text',
  array: 'a list',
  map: 'an object',
  record: 'an object',
};

/** A timestamp may be given as its count too. A date may not, since 20240131 would pass for a count of days. */
function kindsOf(type: AvroType): Kind[] {
  const logical = logicalOf(type)?.kind;
  if (!logical) return type.kind === 'union' ? [] : [plainKinds[type.kind]];
  if (logical === 'decimal') return ['a number'];
  return logical.endsWith('timestamp') ? ['text', 'a number'] : ['text'];
}

/** The function throws `Misfit`. */
export function compileWriter(schema: AvroType): (value: Value) => Buffer {
  const records = new Map<RecordType, Write>();
  let failedBranches = 0;

  /** A union takes the first branch that the value fits. Any other type is treated as a union of one. */
  function checked(type: AvroType): Write {
    const byKind = new Map<Kind, { index: number; write: Write }[]>();
    const branches = branchesOf(type).map((branch, index) => ({ branch, index, write: unchecked(branch) }));
    // Many words are valid base64 too, so bytes are tried last.
    const rank = ({ branch }: { branch: AvroType }): number => Number(branch.kind === 'bytes' && !branch.logical);
    for (const choice of branches.sort((a, b) => rank(a) - rank(b))) {
      for (const kind of kindsOf(choice.branch)) byKind.set(kind, [...(byKind.get(kind) ?? []), choice]);
    }
    return (value, sink) => {
      const choices = byKind.get(kindOf(value));
      if (!choices) throw new Misfit(`is ${kindOf(value)}, and the schema has ${typeName(type)}`);
      const start = sink.length;
      let nearest: Misfit | undefined;
      for (const { index, write } of choices) {
        try {
          if (type.kind === 'union') sink.long(index);
          write(value, sink);
          return;
        } catch (error) {
          if (!(error instanceof Misfit) || choices.length === 1 || failedBranches > maxFailedBranches) throw error;
          if (++failedBranches > maxFailedBranches) throw new Misfit("takes too many tries to fit the schema's unions");
          if (!nearest || error.path.length > nearest.path.length) nearest = error;
          sink.length = start;
        }
      }
      if (nearest) throw nearest;
    };
  }

  function unchecked(type: AvroType): Write {
    if (type.kind === 'array') return arrayOf(checked(type.items)) as Write;
    if (type.kind === 'map') return mapOf(checked(type.items)) as Write;
    if (type.kind !== 'record') return scalar(type) as Write;
    const compiled = records.get(type);
    if (compiled) return compiled;
    // A record that holds itself finds this while it is still being compiled.
    records.set(type, (value, sink) => write(value, sink));
    const write = recordOf(type, checked) as Write;
    records.set(type, write);
    return write;
  }

  const write = checked(schema);
  return (value) => {
    const sink = new Sink();
    failedBranches = 0;
    write(value, sink);
    return sink.written;
  };
}

function scalar(type: AvroType): Write<never> {
  switch (type.kind) {
    case 'boolean':
      return (value: boolean, sink) => sink.byte(Number(value));
    case 'int':
    case 'long':
      return (value: Decimal | string, sink) => sink.long(integerOf(value, type.kind, type.logical));
    case 'float':
      return (value: Decimal, sink) => sink.float(unrounded(value, 'float'));
    case 'double':
      return (value: Decimal, sink) => sink.double(unrounded(value, 'double'));
    case 'string':
      return (value: string, sink) => {
        if (type.logical) uuidBytes(value);
        sink.string(wellFormed(value));
      };
    case 'bytes':
      return (value: Decimal | string, sink) => {
        const bytes = bytesOf(value, type.logical);
        sink.long(bytes.length);
        sink.fixed(bytes);
      };
    case 'fixed':
      return (value: Decimal | string, sink) => {
        const bytes = bytesOf(value, type.logical, type.size);
        if (bytes.length !== type.size) throw new Misfit(`must be ${type.size} bytes long`);
        sink.fixed(bytes);
      };
    case 'enum': {
      const indexes = new Map(type.symbols.map((symbol, index) => [symbol, index]));
      return (value: string, sink) => {
        const index = indexes.get(value);
        if (index === undefined) throw new Misfit(`is not a symbol of the ${typeName(type)}`);
        sink.long(index);
      };
    }
    default:
      return () => undefined;
  }
}

function integerOf(value: Decimal | string, kind: string, logical: LogicalType | undefined): number | bigint {
  if (typeof value !== 'string' && shortInteger.test(value.toString())) return value.toNumber();
  const isTime = typeof value === 'string' && logical && 'digits' in logical;
  const whole = isTime ? timeCount(value, logical) : (value as Decimal).toBigInt();
  if (whole === undefined) throw new Misfit(`has a fraction, and the schema has ${kind}`);
  if (BigInt.asIntN(kind === 'int' ? 32 : 64, whole) !== whole) throw new Misfit(`is outside the range of ${kind}`);
  return whole;
}

/** A number fits if a reader that prints it by its shortest spelling gets the same number, as it does for 0.1. */
function unrounded(value: Decimal, kind: 'float' | 'double'): number {
  const binary = kind === 'float' ? Math.fround(value.toNumber()) : value.toNumber();
  const shortest = kind === 'float' ? floatValue : doubleValue;
  if (Number.isFinite(binary) && shortest(binary).compare(value) === 0) return binary;
  throw new Misfit(`would be rounded as a ${kind}; use round(), or a decimal in the schema`);
}

function bytesOf(value: Decimal | string, logical: LogicalType | undefined, size?: number): Buffer {
  if (logical?.kind === 'decimal') return decimalBytes(value as Decimal, logical, size);
  return (logical ? uuidBytes : base64Bytes)(value as string);
}

function wellFormed(text: string): string {
  if (loneSurrogate.test(text)) throw new Misfit('holds half of a surrogate pair');
  return text;
}

function arrayOf(item: Write): Write<readonly Value[]> {
  return (items, sink) => {
    if (items.length > 0) sink.long(items.length);
    items.forEach((value, index) => {
      try {
        item(value, sink);
      } catch (error) {
        throw within(index, error);
      }
    });
    sink.long(0);
  };
}

function mapOf(item: Write): Write<ReadonlyMap<string, Value>> {
  return (entries, sink) => {
    if (entries.size > 0) sink.long(entries.size);
    try {
      for (const [key, value] of entries) {
        sink.string(wellFormed(key));
        item(value, sink);
      }
    } catch (error) {
      throw within(anyKey, error);
    }
    sink.long(0);
  };
}

function recordOf(type: RecordType, compile: (type: AvroType) => Write): Write<ReadonlyMap<string, Value>> {
  const names = new Set(type.fields.map(({ name }) => name));
  const fields = type.fields.map((field) => {
    // Expressions take null and absent for the same, so a field that may be null needs no default.
    const isNullable = branchesOf(field.type).some(({ kind }) => kind === 'null');
    return {
      name: field.name,
      write: compile(field.type),
      absent: defaultOf(field) ?? (isNullable ? null : undefined),
    };
  });
  return (given, sink) => {
    for (const name of given.keys()) {
      if (!names.has(name)) throw within(shownKey(name), new Misfit(`is not a field of the ${typeName(type)}`));
    }
    for (const { name, write, absent } of fields) {
      const found = given.get(name);
      const value = found === undefined ? absent : found;
      try {
        if (value === undefined) throw new Misfit('is missing, and has no default in the schema');
        write(value, sink);
      } catch (error) {
        throw within(name, error);
      }
    }
  };
}
