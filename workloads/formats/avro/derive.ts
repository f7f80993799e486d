// Derives the Avro schema of a route's records from what is known of them.
import { Misconfigured } from '../../../lib/faults.ts';
import type { Shape, StoredNumber } from '../../../lib/values/shape.ts';
import type { Encoder, FormatSettings } from '../format.ts';
import { avro } from './format.ts';

const numberTypes = { int32: 'int', int64: 'long', double: 'double' };

const numberType = (stored: StoredNumber): unknown =>
  typeof stored === 'string' ? numberTypes[stored] : { type: 'bytes', logicalType: 'decimal', ...stored };

/** `policies.life-cover` becomes `PoliciesLifeCover`. */
function recordName(topic: string): string {
  const words = topic.split(/[^A-Za-z0-9]+/).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return words.join('').replace(/^(?![A-Z])/, 'Event');
}

/**
 * Any value may be null, so each field is optional, which also lets a schema gain and lose fields. The record is named
 * after its topic, as its subject is. Throws `Misconfigured` if the type of a field is not known.
 */
function derivedSchema(whole: Shape, topic: string, field: string): string {
  const names = new Set<string>();
  const wrong = (path: readonly string[], why: string): Error =>
    new Misconfigured('InvalidSchema', `${field}: no Avro schema can be derived, because ${path.join('.')} ${why}`);

  function typeOf(shape: Shape, path: readonly string[]): unknown {
    if (shape.type === 'string') return 'string';
    if (shape.type === 'bool') return 'boolean';
    if (shape.type === 'number' && shape.stored) return numberType(shape.stored);
    if (shape.type === 'list') return { type: 'array', items: ['null', typeOf(shape.items, path)] };
    if (shape.type !== 'object' || shape.others) {
      const why =
        shape.type === 'number' ? 'is a number whose digits no one picture gives' : 'has no single known type';
      throw wrong(path, `${why}; set output.schema, or write it as text with string()`);
    }
    let name = [recordName(topic), ...path].join('_');
    while (names.has(name)) name += '_';
    names.add(name);
    const fields = [...shape.fields].flatMap(([key, inner]) => {
      if (shape.hidden?.has(key)) return [];
      if (!/^[A-Za-z_]\w*$/.test(key)) throw wrong([...path, key], 'is not a valid name in Avro; rename it');
      return { name: key, type: ['null', typeOf(inner, [...path, key])], default: null };
    });
    return { type: 'record', name, fields };
  }

  return JSON.stringify(typeOf(whole, []));
}

export const derivedEncoder = (shape: Shape, topic: string, settings: FormatSettings): Encoder =>
  avro.encoder({ ...settings, schema: derivedSchema(shape, topic, settings.field) });
