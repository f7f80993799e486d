// A field's default is spelt in Avro's own JSON: a date is a count of days, and bytes are the characters up to 255.
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Value } from '../../../lib/values/value.ts';
import { SchemaError } from '../schema-error.ts';
import { Misfit } from './misfit.ts';
import { bytesValue, doubleValue, floatValue, integerValue } from './scalars.ts';
import { typeName, type AvroType, type Field } from './types.ts';

/** The value that an event has for a field's default. Throws `SchemaError` if the default is not of the field's type. */
export function defaultOf(field: Field): Value | undefined {
  if (field.default === undefined) return undefined;
  const wrong = (why: string): SchemaError => new SchemaError([...field.path, 'default'], `the default ${why}`);
  try {
    const value = converted(field.default, field.type);
    if (value === undefined) throw wrong(`of ${field.name} is not of its type, ${typeName(field.type)}`);
    return value;
  } catch (error) {
    throw error instanceof Misfit ? wrong(error.message) : error;
  }
}

function converted(json: Value, type: AvroType): Value | undefined {
  switch (type.kind) {
    case 'null':
      return json === null ? json : undefined;
    case 'boolean':
    case 'string':
      return typeof json === type.kind ? json : undefined;
    case 'enum':
      return type.symbols.find((symbol) => symbol === json);
    case 'int':
    case 'long': {
      const whole = json instanceof Decimal ? json.toBigInt() : undefined;
      const fits = whole !== undefined && BigInt.asIntN(type.kind === 'int' ? 32 : 64, whole) === whole;
      return fits ? integerValue(whole, type.logical) : undefined;
    }
    case 'float':
      return json instanceof Decimal ? floatValue(Math.fround(json.toNumber())) : undefined;
    case 'double':
      return json instanceof Decimal ? doubleValue(json.toNumber()) : undefined;
    case 'bytes':
    case 'fixed': {
      if (typeof json !== 'string' || /[\u0100-\uffff]/.test(json)) return undefined;
      if (type.kind === 'fixed' && json.length !== type.size) return undefined;
      return bytesValue(Buffer.from(json, 'latin1'), type.logical);
    }
    case 'array': {
      const items = isList(json) ? json.map((item) => converted(item, type.items)) : undefined;
      return items?.every((item) => item !== undefined) ? items : undefined;
    }
    case 'map':
      return isFields(json) ? allOf([...json].map(([key, item]) => [key, converted(item, type.items)])) : undefined;
    case 'record': {
      if (!isFields(json)) return undefined;
      const valueOf = (field: Field): Value | undefined =>
        json.has(field.name) ? converted(json.get(field.name) ?? null, field.type) : defaultOf(field);
      return allOf(type.fields.map((field) => [field.name, valueOf(field)]));
    }
    case 'union':
      return type.branches.map((branch) => converted(json, branch)).find((value) => value !== undefined);
  }
}

function allOf(entries: [string, Value | undefined][]): Value | undefined {
  return entries.every((entry): entry is [string, Value] => entry[1] !== undefined) ? new Map(entries) : undefined;
}
