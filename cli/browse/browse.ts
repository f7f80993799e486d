import { isUtf8 } from 'node:buffer';
import type { Body, QueueMessage } from '../../lib/mq/port.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import type { QueueResource } from '../resources/brokers.ts';
import { nameOf } from '../resources/names.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { isData, note, print, printData } from '../terminal/output.ts';
import { table, type Cell } from '../terminal/table.ts';
import { counted } from '../terminal/text.ts';

interface BrowseFlags extends Selection, OutputFlags {
  queue?: string;
  where?: string;
  limit: number;
  all?: boolean;
}

type Formatter<T> = (message: QueueMessage) => T;

const previewLength = 60;
const headings = ['PUT', 'MESSAGE ID', 'CORRELATION ID', 'BACKOUTS', 'BYTES', 'BODY'];

const timeOf = (ms: number | undefined): string | undefined => (ms === undefined ? undefined : new Date(ms).toJSON());

/** Prefers the bridge, because a flow's bridge and simulator often share both their name and their queue. */
async function pick(scope: Scope): Promise<QueueResource> {
  const all = await scope.some(['MqKafkaBridge', 'SimulatorRun']);
  const [bridge, another] = all.filter(({ kind }) => kind === 'MqKafkaBridge');
  return bridge && !another ? bridge : scope.one(['MqKafkaBridge', 'SimulatorRun']);
}

function preview(body: Body): string | undefined {
  if (body.kind === 'none') return undefined;
  if (body.kind === 'unreadable') return `(${body.why})`;
  const bytes = body.kind === 'text' ? body.utf8 : body.bytes;
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex', 0, previewLength * 4 + 4);
  return text.length > previewLength ? `${text.slice(0, previewLength).replace(/\p{Surrogate}$/u, '')}...` : text;
}

function rowOf({ putTime, messageId, correlationId, backoutCount, body }: QueueMessage): Cell[] {
  const size = body.kind === 'none' ? 0 : body.bytes.length;
  return [timeOf(putTime), messageId, correlationId, backoutCount, size, preview(body)];
}

function bodyData(body: Body): object {
  if (body.kind === 'none') return body;
  if (body.kind === 'text') return { kind: 'text', text: body.utf8.toString() };
  const { bytes, ...rest } = body;
  return { ...rest, base64: bytes.toString('base64') };
}

function dataOf({ raw: _raw, rawCoding: _coding, correlationBytes: _bytes, ...message }: QueueMessage): object {
  const { putTime, expiresAt, properties, details, schedule, body } = message;
  return {
    ...message,
    putTime: timeOf(putTime),
    expiresAt: timeOf(expiresAt),
    properties: Object.fromEntries(properties),
    details: details && Object.fromEntries(details),
    schedule: schedule && Object.fromEntries(schedule),
    body: bodyData(body),
  };
}

/** Converts each message as it arrives, so that memory holds only what will be shown. */
async function take<T>(messages: AsyncIterable<QueueMessage>, limit: number, show: Formatter<T>): Promise<T[]> {
  const shown: T[] = [];
  for await (const message of messages) {
    if (shown.length === limit) {
      note(`Showing the first ${counted(limit, 'message')}; --limit or --all shows more.`);
      break;
    }
    shown.push(show(message));
  }
  return shown;
}

export function browse(name: string | undefined, flags: BrowseFlags): Promise<void> {
  return withScope(name, flags, async (scope) => {
    const resource = await pick(scope);
    const queue = flags.queue ?? resource.spec.queue;
    if (queue === undefined) throw new UsageError(`${nameOf(resource)} has no queue`, 'Name one with --queue.');
    const messages = (await scope.mq(resource)).browse({ queue, selector: flags.where });
    const limit = flags.all ? Infinity : flags.limit;
    if (isData(flags.output)) {
      printData({ queue, items: await take(messages, limit, dataOf) }, flags.output);
      return;
    }
    const rows = await take(messages, limit, rowOf);
    if (rows.length > 0) print(table(headings, rows));
    else if (limit > 0) note(`No message ${flags.where ? 'that matches the selector ' : ''}waits on queue ${queue}.`);
  });
}
