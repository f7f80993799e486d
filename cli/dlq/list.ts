import { isUtf8 } from 'node:buffer';
import { recordBytes } from '../../lib/kafka/records/record-size.ts';
import type { CopybookFlags } from '../copybooks/flags.ts';
import { markedHex, recordText, viewerAt, type RecordViewer, type ShownRecord } from '../copybooks/shown-record.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags } from '../flags.ts';
import { exactLines } from '../terminal/exact.ts';
import { ItemPrinter } from '../terminal/item-printer.ts';
import { isData, note } from '../terminal/output.ts';
import type { Cell } from '../terminal/table.ts';
import { age } from '../terminal/text.ts';
import { xmlLine, xmlText } from '../terminal/xml.ts';
import { withDlq, type DlqFlags } from './dlq-client.ts';
import { isOpen, keyOf, matcher, positionOf, stateOf, type DlqEntry } from './entry.ts';
import { reasonsMeant } from './reasons.ts';

interface ListFlags extends DlqFlags, OutputFlags, CopybookFlags {
  closed?: boolean;
  bodies?: boolean;
}

/** A string if the bytes are UTF-8, and otherwise base64. */
type Bytes = string | { base64: string } | null;

export interface Item extends ShownRecord, Pick<DlqEntry, 'reason' | 'message' | 'truncated' | 'parked'> {
  position: string;
  time: string;
  key?: string;
  state: string;
  source: DlqEntry['origin'];
  /** Why the last replay did not close it. */
  lastAttempt?: string;
  value?: Bytes;
  /** The value as text, if it is XML in any encoding. */
  xml?: string;
  headers?: { name: string; value: Bytes }[];
}

function shown(bytes: Buffer | null): Bytes {
  if (!bytes) return null;
  return isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') };
}

export function itemOf(entry: DlqEntry, bodies = false, view?: RecordViewer): Item {
  const { id, reason, message, origin, truncated, parked, outcome, original } = entry;
  return {
    position: positionOf(entry),
    time: new Date(id.timestamp).toISOString(),
    key: keyOf(entry),
    reason,
    message,
    state: stateOf(entry),
    source: origin,
    truncated,
    parked,
    lastAttempt: isOpen(entry) ? (outcome?.message ?? outcome?.result) : undefined,
    ...(bodies && {
      value: shown(original.value),
      xml: xmlText(original.value, original.headers),
      ...(!truncated && view?.(original)),
      headers: original.headers.map(([name, value]) => ({ name, value: shown(value) })),
    }),
  };
}

export function list(name: string | undefined, flags: ListFlags): Promise<void> {
  if (!flags.bodies && (flags.copybook ?? flags.codePage ?? flags.copybookSettings) !== undefined) {
    throw new UsageError('a copybook goes with --bodies', 'Add --bodies.');
  }
  return withDlq(name, flags, async (dlq) => {
    const matches = matcher({ ...flags, reason: await reasonsMeant(dlq, flags.reason) });
    const { closed, bodies, output, limit = Infinity } = flags;
    const view = bodies ? await viewerAt(dlq.scope, dlq.resource, flags) : undefined;
    const printer = new ItemPrinter(output, columnsOf(flags), view && exactLines);
    for await (const entries of dlq.entries({ closed })) {
      for (const entry of entries.filter(matches).slice(0, limit - printer.count)) {
        await printer.add(itemOf(entry, bodies, view), bodies ? recordBytes(entry.original) : 0);
      }
      if (printer.count === limit) break;
    }
    await printer.end();
    if (printer.count === 0 && !isData(output)) note(`No ${closed ? '' : 'open '}dead letter matches.`);
  });
}

function columnsOf({ output, bodies }: ListFlags): Record<string, (item: Item) => Cell> {
  const columns: Record<string, (item: Item) => Cell> = {
    POSITION: ({ position }) => position,
    AGE: ({ time }) => age(Date.now() - Date.parse(time)),
    KEY: ({ key }) => key,
    REASON: ({ reason }) => reason,
    STATE: ({ state }) => state,
    MESSAGE: ({ message }) => message,
  };
  if (output === 'wide') {
    columns.SOURCE = ({ source }) =>
      Object.values(source)
        .filter((part) => part !== undefined)
        .join(':');
    columns['LAST ATTEMPT'] = ({ lastAttempt }) => lastAttempt;
  }
  if (bodies) columns.VALUE = valueText;
  return columns;
}

/** A fault that made the dead letter has its message in another column. */
function valueText({ value, xml, message, ...shown }: Item): string {
  if (shown.fault?.message === message) return markedHex(shown.fault);
  return recordText(shown) ?? (xml && xmlLine(xml)) ?? (typeof value === 'string' ? value : JSON.stringify(value));
}
