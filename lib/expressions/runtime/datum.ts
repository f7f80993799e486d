// The values inside an expression. Every `Value` is one as it stands, so nothing is converted on the way in.
import { Decimal } from '../../values/decimal.ts';
import { Duration, Timestamp } from './time.ts';

export type Datum =
  | null
  | boolean
  | string
  | bigint
  | Decimal
  | Uint8Array
  | Timestamp
  | Duration
  | Optional
  | TypeName
  | Items
  | Entries;

export type Items = readonly Datum[];
export type Key = string | bigint | boolean;
export type Entries = ReadonlyMap<Key, Datum>;

export const isItems = (datum: unknown): datum is Items => Array.isArray(datum);
export const isEntries = (datum: unknown): datum is Entries => datum instanceof Map;

export class Optional {
  static readonly none = new Optional(undefined);
  readonly value: Datum | undefined;

  constructor(value: Datum | undefined) {
    this.value = value;
  }
}

/** What `type()` returns. */
export class TypeName {
  readonly kind: Kind;

  constructor(kind: Kind) {
    this.kind = kind;
  }

  toString(): string {
    return this.kind === 'null' || this.kind === 'optional' ? `${this.kind}_type` : kindNames[this.kind];
  }
}

/** Why a function has no result. It never quotes a value. The call adds its position, which makes a `Failure`. */
export class Problem {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

/** What messages call each kind of datum. The kinds that a `Shape` has too have its names. */
export const kindNames = {
  null: 'null',
  bool: 'bool',
  string: 'string',
  int: 'int',
  number: 'decimal',
  bytes: 'bytes',
  timestamp: 'timestamp',
  duration: 'duration',
  optional: 'optional',
  type: 'type',
  list: 'list',
  object: 'map',
} as const;

export type Kind = keyof typeof kindNames;

export function kindOf(datum: Datum): Kind {
  if (typeof datum === 'string') return 'string';
  if (typeof datum === 'boolean') return 'bool';
  if (typeof datum === 'bigint') return 'int';
  if (datum === null) return 'null';
  if (datum instanceof Decimal) return 'number';
  if (isItems(datum)) return 'list';
  if (isEntries(datum)) return 'object';
  if (datum instanceof Optional) return 'optional';
  if (datum instanceof Timestamp) return 'timestamp';
  if (datum instanceof Duration) return 'duration';
  return datum instanceof TypeName ? 'type' : 'bytes';
}

export const kindName = (datum: Datum): string => kindNames[kindOf(datum)];

/** Returns undefined unless it is an int or a decimal. */
export function asDecimal(datum: Datum): Decimal | undefined {
  if (datum instanceof Decimal) return datum;
  return typeof datum === 'bigint' ? new Decimal(datum.toString()) : undefined;
}

export const isInt = (value: bigint): boolean => BigInt.asIntN(64, value) === value;
