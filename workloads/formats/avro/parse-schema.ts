// Parses an Avro schema. avsc would round a long's default, drop the logical types, refuse schemas that Java's Avro and
// the registries accept, and not say where a mistake is.
import { Decimal } from '../../../lib/values/decimal.ts';
import { suggestion } from '../../../lib/values/nearest.ts';
import { isFields, isList, type Fields, type List, type Value } from '../../../lib/values/value.ts';
import type { Path } from '../path.ts';
import { SchemaError } from '../schema-error.ts';
import type { AvroType, Field, LogicalType, Named, Primitive, RecordType, TimeType } from './types.ts';

const primitives: readonly string[] = ['null', 'boolean', 'int', 'long', 'float', 'double', 'string', 'bytes'];
const complexTypes = ['record', 'enum', 'fixed', 'array', 'map'];
const validName = /^[\p{L}_][\p{L}\p{N}_]*$/u;

/** By the logical type and the type that it annotates. */
const timeTypes = new Map<string, TimeType>([
  ['date int', { kind: 'date', digits: 0 }],
  ['time-millis int', { kind: 'time', digits: 3 }],
  ['time-micros long', { kind: 'time', digits: 6 }],
  ...(['timestamp', 'local-timestamp'] as const).flatMap((kind) =>
    ['millis', 'micros', 'nanos'].map((unit, n) => [`${kind}-${unit} long`, { kind, digits: 3 * n + 3 }] as const),
  ),
]);

/** The namespace that encloses a part of a schema, and where that part is. */
interface Place {
  namespace: string;
  path: Path;
}

const inside = ({ namespace, path }: Place, ...steps: Path): Place => ({ namespace, path: [...path, ...steps] });

/** Throws `SchemaError`. */
export class SchemaParser {
  /** Every field that has been parsed. */
  readonly fields: Field[] = [];
  /** The logical types that do not suit what they annotate. The specification has a reader ignore them. */
  readonly ignored: SchemaError[] = [];
  readonly #named = new Map<string, AvroType>();

  /** A schema may use the names that an earlier one defined. */
  parse(schema: Value): AvroType {
    if (isFields(schema) && (schema.has('$schema') || schema.get('type') === 'object')) {
      throw new SchemaError([], 'this is a JSON Schema, and the format Avro needs an Avro schema');
    }
    return this.#type(schema, { namespace: '', path: [] });
  }

  #type(schema: Value | undefined, place: Place): AvroType {
    if (typeof schema === 'string') return this.#byName(schema, place);
    if (isList(schema)) return this.#union(schema, place);
    if (!isFields(schema)) {
      throw new SchemaError(place.path, `${String(place.path.at(-1) ?? 'the schema')} must name or define a type`);
    }
    const kind = schema.get('type');
    switch (kind) {
      case 'record':
      case 'error':
        return this.#record(schema, place);
      case 'enum':
        return this.#define(enumOf(schema, place), place);
      case 'fixed': {
        const size = countOf(schema.get('size'));
        if (size === undefined) throw new SchemaError([...place.path, 'size'], 'size must be a whole number of bytes');
        const logical = this.#logical(schema, place, size);
        return this.#define({ kind, ...nameOf(schema, place), size, logical }, place);
      }
      case 'array':
        return { kind, items: this.#type(schema.get('items'), inside(place, 'items')) };
      case 'map':
        return { kind, items: this.#type(schema.get('values'), inside(place, 'values')) };
      default:
        if (typeof kind !== 'string' || !primitives.includes(kind)) return this.#type(kind, inside(place, 'type'));
        return { kind: kind as Primitive['kind'], logical: this.#logical(schema, place) };
    }
  }

  #byName(name: string, { namespace, path }: Place): AvroType {
    if (primitives.includes(name)) return { kind: name as Primitive['kind'] };
    const type = this.#named.get(fullName(name, namespace)) ?? this.#named.get(name);
    if (type) return type;
    if (complexTypes.includes(name))
      throw new SchemaError(path, `write this type as an object: {"type": "${name}", ...}`);
    const known = [...primitives, ...complexTypes, ...this.#named.keys()];
    throw new SchemaError(path, `no type ${name} is defined before this${suggestion(name, known)}`);
  }

  #define<T extends AvroType & Named>(type: T, { path }: Place): T {
    if (this.#named.has(type.name)) throw new SchemaError([...path, 'name'], `${type.name} is defined twice`);
    this.#named.set(type.name, type);
    return type;
  }

  #union(schemas: List, place: Place): AvroType {
    const branches = schemas.map((schema, index) => this.#type(schema, inside(place, index)));
    const nested = branches.findIndex(({ kind }) => kind === 'union');
    if (nested >= 0) throw new SchemaError([...place.path, nested], 'a union cannot hold a union');
    const names = branches.map((branch) => ('name' in branch ? branch.name : branch.kind));
    refuseRepeats(names, place.path);
    return { kind: 'union', branches };
  }

  #record(schema: Fields, place: Place): RecordType {
    const record = this.#define<RecordType>({ kind: 'record', ...nameOf(schema, place), fields: [] }, place);
    const namespace = record.name.slice(0, Math.max(0, record.name.lastIndexOf('.')));
    const list = schema.get('fields');
    if (!isList(list)) throw new SchemaError([...place.path, 'fields'], 'a record needs a list of fields');
    record.fields = list.map((field, index) => {
      const path = [...place.path, 'fields', index];
      if (!isFields(field)) throw new SchemaError(path, 'a field must be an object with a name and a type');
      return {
        name: checkedName(field.get('name'), [...path, 'name']),
        aliases: aliasesOf(field),
        type: this.#type(field.get('type'), { namespace, path: [...path, 'type'] }),
        default: field.get('default'),
        path,
      };
    });
    refuseRepeats(
      record.fields.map(({ name }) => name),
      [...place.path, 'fields'],
    );
    this.fields.push(...record.fields);
    return record;
  }

  #logical(schema: Fields, { path }: Place, size?: number): LogicalType | undefined {
    const name = schema.get('logicalType');
    if (typeof name !== 'string') return undefined;
    const kind = schema.get('type') as string;
    const time = timeTypes.get(`${name} ${kind}`);
    if (time) return time;
    if (name === 'uuid' && (kind === 'string' || size === 16)) return { kind: 'uuid' };
    const precision = countOf(schema.get('precision')) ?? 0;
    const scale = schema.has('scale') ? (countOf(schema.get('scale')) ?? Infinity) : 0;
    const maxPrecision = size === undefined ? Infinity : (8 * size - 1) * Math.log10(2);
    const isDecimal = name === 'decimal' && (kind === 'bytes' || kind === 'fixed');
    if (isDecimal && precision >= Math.max(1, scale) && precision <= maxPrecision) {
      return { kind: 'decimal', precision, scale };
    }
    if (isDecimal || name === 'decimal' || [...timeTypes.keys()].some((key) => key.startsWith(`${name} `))) {
      const why = isDecimal
        ? 'needs a precision that its size can hold, and no greater scale'
        : `cannot annotate ${kind}`;
      this.ignored.push(new SchemaError([...path, 'logicalType'], `${name} ${why}`));
    }
    return undefined;
  }
}

function enumOf(schema: Fields, place: Place): AvroType & Named {
  const path = [...place.path, 'symbols'];
  const list = schema.get('symbols');
  if (!isList(list)) throw new SchemaError(path, 'an enum needs a list of symbols');
  const symbols = list.map((symbol, index) => checkedName(symbol, [...path, index]));
  refuseRepeats(symbols, path);
  const fallback = symbols.find((symbol) => symbol === schema.get('default'));
  if (fallback === undefined && (schema.get('default') ?? null) !== null) {
    throw new SchemaError([...place.path, 'default'], "an enum's default must be one of its symbols");
  }
  return { kind: 'enum', ...nameOf(schema, place), symbols, default: fallback };
}

const fullName = (name: string, namespace: string): string =>
  name.includes('.') || namespace === '' ? name : `${namespace}.${name}`;

function nameOf(schema: Fields, place: Place): Named {
  const name = schema.get('name');
  const namespace = schema.get('namespace');
  checkedName(typeof name === 'string' ? name.split('.').at(-1) : name, [...place.path, 'name']);
  return {
    name: fullName(name as string, typeof namespace === 'string' ? namespace : place.namespace),
    aliases: aliasesOf(schema),
  };
}

function checkedName(name: Value | undefined, path: Path): string {
  if (typeof name === 'string' && validName.test(name)) return name;
  throw new SchemaError(path, 'a name is needed here, of letters, digits and underscores, with no digit first');
}

function aliasesOf(schema: Fields): string[] {
  const aliases = schema.get('aliases');
  return isList(aliases) ? aliases.filter((alias) => typeof alias === 'string') : [];
}

function countOf(value: Value | undefined): number | undefined {
  const count = value instanceof Decimal ? value.toNumber() : -1;
  return Number.isSafeInteger(count) && count >= 0 ? count : undefined;
}

function refuseRepeats(names: string[], path: Path): void {
  const index = names.findIndex((name, at) => names.indexOf(name) < at);
  if (index >= 0) throw new SchemaError([...path, index], `${names[index] ?? ''} is listed twice`);
}
