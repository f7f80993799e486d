// The variable `record`. Only the parts that the plan reads are made.
import { isUtf8 } from 'node:buffer';
import type { Content } from '../../lib/kafka/port.ts';
import { Decimal } from '../../lib/values/decimal.ts';
import type { Shape } from '../../lib/values/shape.ts';
import type { Value } from '../../lib/values/value.ts';
import type { RecordOrigin } from '../runtime/dead-letters/dead-letter.ts';

/** Bytes that are not text are absent, so that reading them fails and no character is replaced. */
const text = (bytes: Buffer | null): Value | undefined => bytes && (isUtf8(bytes) ? bytes.toString() : undefined);
const number = (value: number | undefined): Value => (value === undefined ? null : new Decimal(String(value)));

function headers(input: Content): Value {
  const last = new Map<string, Value>();
  for (const [name, bytes] of input.headers) {
    const value = text(bytes);
    if (value === undefined) last.delete(name);
    else last.set(name, value);
  }
  return last;
}

const parts: Record<string, { shape: Shape; of(input: Content, origin: RecordOrigin): Value | undefined }> = {
  headers: { shape: { type: 'object', fields: new Map(), others: { type: 'string' } }, of: headers },
  key: { shape: { type: 'string' }, of: ({ key }) => text(key) },
  offset: { shape: { type: 'number' }, of: (_, { offset }) => number(offset) },
  partition: { shape: { type: 'number' }, of: (_, { partition }) => number(partition) },
  timestamp: { shape: { type: 'number' }, of: (_, { timestamp }) => number(timestamp) },
  topic: { shape: { type: 'string' }, of: (_, { topic }) => topic },
};

export const recordShape: Shape = {
  type: 'object',
  fields: new Map(Object.entries(parts).map(([name, { shape }]) => [name, shape])),
};

export interface RecordVariable {
  readsHeader(name: string): boolean;
  of(input: Content, origin: RecordOrigin): Value;
}

export function recordVariable(reads: readonly (readonly string[])[]): RecordVariable {
  const used = Object.entries(parts).filter(([name]) => reads.some(([first = name]) => first === name));
  return {
    readsHeader: (name) => reads.some(([first = 'headers', second = name]) => first === 'headers' && second === name),
    of(input, origin) {
      if (used.length === 0) return null;
      const record = new Map<string, Value>();
      for (const [name, part] of used) {
        const value = part.of(input, origin);
        if (value !== undefined) record.set(name, value);
      }
      return record;
    },
  };
}
