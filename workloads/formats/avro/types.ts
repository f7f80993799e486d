// An Avro schema, once parsed. A recursive schema is a graph with cycles.
import type { Value } from '../../../lib/values/value.ts';
import type { Path } from '../path.ts';

export interface DecimalType {
  kind: 'decimal';
  precision: number;
  scale: number;
}

export interface TimeType {
  kind: 'date' | 'time' | 'timestamp' | 'local-timestamp';
  /** The digits after the seconds' point: 3 for milliseconds. */
  digits: number;
}

export type LogicalType = DecimalType | TimeType | { kind: 'uuid' };

export interface Named {
  /** The full name, with its namespace. */
  name: string;
  aliases: readonly string[];
}

export interface Field extends Named {
  type: AvroType;
  /** As the schema spells it, which for bytes and logical types is not how an event does. */
  default: Value | undefined;
  /** Where the schema declares the field. */
  path: Path;
}

export interface Primitive {
  kind: 'null' | 'boolean' | 'int' | 'long' | 'float' | 'double' | 'string' | 'bytes';
  logical?: LogicalType;
}

export type FixedType = Named & { kind: 'fixed'; size: number; logical?: LogicalType };
export type EnumType = Named & { kind: 'enum'; symbols: readonly string[]; default: string | undefined };
export type RecordType = Named & { kind: 'record'; fields: Field[] };

export type AvroType =
  | Primitive
  | FixedType
  | EnumType
  | RecordType
  | { kind: 'array'; items: AvroType }
  | { kind: 'map'; items: AvroType }
  | { kind: 'union'; branches: readonly AvroType[] };

export const logicalOf = (type: AvroType): LogicalType | undefined => ('logical' in type ? type.logical : undefined);

export const branchesOf = (type: AvroType): readonly AvroType[] => (type.kind === 'union' ? type.branches : [type]);

export const unqualified = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

/** Names a type in a message. */
export function typeName(type: AvroType): string {
  if (type.kind === 'union') return type.branches.map(typeName).join(' or ');
  return logicalOf(type)?.kind ?? ('name' in type ? `${type.kind} ${unqualified(type.name)}` : type.kind);
}
