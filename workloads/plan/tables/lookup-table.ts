import { isUtf8 } from 'node:buffer';
import type { Lookup } from '../../../crds/event-pipeline.ts';
import { Failure, type Expression } from '../../../lib/expressions/expression.ts';
import { Unavailable } from '../../../lib/faults.ts';
import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import { Decimal } from '../../../lib/values/decimal.ts';
import { isFields, isList, type Value } from '../../../lib/values/value.ts';
import type { Decoder } from '../../formats/format.ts';
import { evaluateText } from '../expressions.ts';
import { NameDictionary } from './name-dictionary.ts';
import { rowDecoder } from './row-decoder.ts';
import { Rows, type RowFormat } from './rows.ts';
import type { RowContent } from './stored-row.ts';
import type { Table } from './table.ts';

interface Settings {
  lookup: Lookup;
  decoder: Decoder;
  /** Its scope is the row. */
  rowKey: Expression | undefined;
  /** The heap that its decoded rows may take. */
  cacheBytes?: number;
}

const useRowKey = 'set rowKey to take the key from the row';

const unreadable = (key: Buffer | null, why: string): RowContent => ({ key, value: Buffer.from(why), readable: false });

/** A binary integer or an Avro key is often valid UTF-8, but then it has a zero byte. */
const isText = (key: Buffer): boolean => isUtf8(key) && !key.includes(0);

function heapBytes(value: Value): number {
  if (typeof value === 'string') return 24 + value.length;
  if (isList(value)) return value.reduce<number>((sum, item) => sum + 8 + heapBytes(item), 48);
  if (isFields(value)) return [...value.values()].reduce<number>((sum, field) => sum + 72 + heapBytes(field), 128);
  return value instanceof Decimal ? 80 : 0;
}

function rowFormat({ decoder: ofRecords, rowKey }: Settings): RowFormat<Value> {
  const decoder = rowDecoder(ofRecords);
  const names = ofRecords.json && new NameDictionary();

  function byRecordKey(key: Buffer | null, value: Buffer): RowContent {
    if (!key) return unreadable(null, `the record has no key; ${useRowKey}`);
    if (!isText(key)) return unreadable(null, `the record's key is binary, not text; ${useRowKey}`);
    const read = decoder.decode(value);
    return read.outcome === 'read' ? { key, value, readable: true } : unreadable(key, read.message);
  }

  function byRowKey(expression: Expression, value: Buffer): RowContent {
    const read = decoder.decode(value);
    if (read.outcome === 'dead') return unreadable(null, read.message);
    const key = evaluateText(expression, [read.value]);
    if (typeof key === 'string') return { key: Buffer.from(key), value, readable: true };
    return unreadable(null, key instanceof Failure ? key.message : 'rowKey gives null');
  }

  return {
    read(key, value, headers) {
      const stored = decoder.toStore(value, headers);
      const row = rowKey ? byRowKey(rowKey, stored) : byRecordKey(key, stored);
      if (names && row.readable) row.value = names.pack(row.value);
      return row;
    },
    decode(value) {
      const read = decoder.decode(names ? names.unpack(value) : value);
      if (read.outcome === 'dead') throw new Error(`a row that was readable no longer is: ${read.message}`);
      return read.value;
    },
    heapBytes,
    winsTie: (row, other) => (row.partition - other.partition || row.offset - other.offset) > 0,
  };
}

/** The rows of one of an EventPipeline's lookups. */
export class LookupTable extends Rows<Value> implements Table {
  readonly topic: string;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super(rowFormat(settings), settings.cacheBytes);
    this.topic = settings.lookup.topic;
    this.#settings = settings;
  }

  prepare({ value }: KafkaRecord): Promise<void> | undefined {
    return value ? this.#settings.decoder.prepare?.(value) : undefined;
  }

  health(): ReturnType<Table['health']> {
    const { name, topic, optional } = this.#settings.lookup;
    const problem = this.#unreadableRows();
    const conditions = problem
      ? [{ type: 'UnreadableRows', reason: 'UnreadableRows', message: `lookup ${name}: ${problem}` }]
      : [];
    if (optional || !this.empty) return { conditions };
    // With an empty table, every event would become a dead letter.
    const message = problem
      ? `lookup ${name}: events wait until ${topic} has a readable row. ${problem}`
      : `lookup ${name}: ${topic} has no rows; events wait until it has one`;
    return { fault: new Unavailable('EmptyTable', message), conditions };
  }

  #unreadableRows(): string | undefined {
    if (!this.unreadable) return undefined;
    const { count, example } = this.unreadable;
    const rows = count === 1 ? '1 unreadable row,' : `${count} unreadable rows, such as the one`;
    const place = `offset ${example.offset} of partition ${example.partition}`;
    return `${this.topic} has ${rows} at ${place}: ${example.value.toString()}`;
  }
}
