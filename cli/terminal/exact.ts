// Prints data that holds parts of events, whose numbers must keep their spelling and whose keys their order.
import { Decimal } from '../../lib/values/decimal.ts';
import { isFields, type Value } from '../../lib/values/value.ts';
import { writeValue } from '../../workloads/formats/json/write.ts';
import { print, yamlOf } from './output.ts';
import { safe } from './text.ts';

/** Like `JSON.stringify`, it leaves out a field that is undefined. */
function valueOf(data: unknown): Value {
  if (typeof data === 'number') return new Decimal(String(data));
  if (typeof data !== 'object' || data === null) return (data ?? null) as Value;
  if (data instanceof Decimal || isFields(data)) return data;
  if (Array.isArray(data)) return data.map(valueOf);
  return new Map(
    Object.entries(data).flatMap(([name, field]) => (field === undefined ? [] : [[name, valueOf(field)]])),
  );
}

/** One line of JSON, which is safe for a terminal. */
export const exactLine = (data: unknown): string => safe(writeValue(valueOf(data)));

export function exactLines(data: unknown, format: 'json' | 'yaml'): string[] {
  const text = format === 'json' ? writeValue(valueOf(data), 2) : yamlOf(data, [decimalTag]);
  return text.split('\n').map(safe);
}

export const printExact = (data: unknown, format: 'json' | 'yaml'): void => print(exactLines(data, format));

const decimalTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value: unknown): boolean => value instanceof Decimal,
  resolve: (text: string): Decimal => new Decimal(text),
  stringify: ({ value }: { value: unknown }): string => (value as Decimal).toString(),
};
