import type { Decimal } from './decimal.ts';

/** An event, a row, an output, or any part of one. Every format decodes to this and encodes from it. */
export type Value = null | boolean | string | Decimal | List | Fields;

export type List = readonly Value[];

/** Unlike a JavaScript object, a map keeps its order whatever the names are, and no name is special. */
export type Fields = ReadonlyMap<string, Value>;

export const isList = (value: unknown): value is List => Array.isArray(value);

export const isFields = (value: unknown): value is Fields => value instanceof Map;
