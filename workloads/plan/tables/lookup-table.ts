import type { Lookup } from '../../../crds/event-pipeline.ts';
import type { Expression } from '../../../lib/expressions/expression.ts';
import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import type { Value } from '../../../lib/values/value.ts';
import type { Decoder } from '../../formats/format.ts';
import { evaluateText } from '../expressions.ts';
import type { Table } from './table.ts';

interface Settings {
  lookup: Lookup;
  decoder: Decoder;
  /** Its scope is the row. */
  rowKey: Expression | undefined;
}

/** The rows of one of an EventPipeline's lookups. */
export class LookupTable implements Table {
  readonly topic: string;
  readonly missReason = 'LookupMissed';
  readonly #settings: Settings;
  readonly #rows = new Map<string, Value>();

  constructor(settings: Settings) {
    this.topic = settings.lookup.topic;
    this.#settings = settings;
  }

  get(key: string): Value | undefined {
    return this.#rows.get(key);
  }

  apply({ key, value, headers }: KafkaRecord): void {
    const { decoder, rowKey } = this.#settings;
    const row = value && decoder.decode(value, headers);
    const text = rowKey && row?.outcome === 'read' ? evaluateText(rowKey, [row.value]) : key?.toString();
    if (typeof text !== 'string') return;
    if (row?.outcome === 'read') this.#rows.set(text, row.value);
    else this.#rows.delete(text);
  }

  clear(): void {
    this.#rows.clear();
  }

  health(): ReturnType<Table['health']> {
    return { conditions: [] };
  }
}
