import { isUtf8 } from 'node:buffer';
import { utf8Ccsid } from '../../lib/mq/jms/text.ts';
import type { Body, QueueMessage } from '../../lib/mq/port.ts';
import { asContent, queueRecord } from '../../workloads/connector/mq-to-kafka/message-to-record.ts';
import { textHeaders } from '../../workloads/formats/headers.ts';
import { ccsidHeader } from '../../workloads/formats/xml/charset.ts';
import type { CopybookFlags } from '../copybooks/flags.ts';
import { recordText, viewerAt, type ShownRecord } from '../copybooks/shown-record.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import type { QueueResource } from '../resources/brokers.ts';
import { nameOf } from '../resources/names.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { printExact } from '../terminal/exact.ts';
import { isData, note, print, printData } from '../terminal/output.ts';
import { table, type Cell } from '../terminal/table.ts';
import { counted } from '../terminal/text.ts';
import { xmlPreview, xmlText } from '../terminal/xml.ts';

interface BrowseFlags extends Selection, OutputFlags, CopybookFlags {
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

function preview({ body, coding }: QueueMessage): string | undefined {
  if (body.kind === 'none') return undefined;
  if (body.kind === 'unreadable') return `(${body.why})`;
  const bytes = body.kind === 'text' ? body.utf8 : body.bytes;
  const xml = xmlText(bytes, textHeaders({ [ccsidHeader]: body.kind === 'text' ? utf8Ccsid : coding?.ccsid }));
  const text = xml ? xmlPreview(xml) : bytes.toString(isUtf8(bytes) ? 'utf8' : 'hex', 0, previewLength * 4 + 4);
  return text.length > previewLength ? `${text.slice(0, previewLength).replace(/\p{Surrogate}$/u, '')}...` : text;
}

function rowOf(message: QueueMessage, shown: ShownRecord): Cell[] {
  const { putTime, messageId, correlationId, backoutCount, body } = message;
  const size = body.kind === 'none' ? 0 : body.bytes.length;
  return [timeOf(putTime), messageId, correlationId, backoutCount, size, recordText(shown) ?? preview(message)];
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

/** By a pipeline's copybook, it shows what the pipeline would get from the bridge. By the user's, the bytes as they are. */
async function viewerOf(
  scope: Scope,
  resource: QueueResource,
  flags: BrowseFlags,
): Promise<Formatter<ShownRecord> | undefined> {
  const view = await viewerAt(scope, resource, flags);
  if (!view) return undefined;
  const forwards = resource.kind === 'MqKafkaBridge' && resource.spec.direction === 'MqToKafka';
  const body = forwards && flags.copybook === undefined ? resource.spec.body : 'Bytes';
  return (message) => view(asContent(queueRecord(message, 0, { key: { from: 'None' }, body }).content));
}

export function browse(name: string | undefined, flags: BrowseFlags): Promise<void> {
  return withScope(name, flags, async (scope) => {
    const resource = await pick(scope);
    const queue = flags.queue ?? resource.spec.queue;
    if (queue === undefined) throw new UsageError(`${nameOf(resource)} has no queue`, 'Name one with --queue.');
    const view = await viewerOf(scope, resource, flags);
    const messages = (await scope.mq(resource)).browse({ queue, selector: flags.where });
    const limit = flags.all ? Infinity : flags.limit;
    if (isData(flags.output)) {
      const items = await take(messages, limit, (message) => ({ ...dataOf(message), ...view?.(message) }));
      (view ? printExact : printData)({ queue, items }, flags.output);
      return;
    }
    const rows = await take(messages, limit, (message) => rowOf(message, view?.(message) ?? {}));
    if (rows.length > 0) print(table(headings, rows));
    else if (limit > 0) note(`No message ${flags.where ? 'that matches the selector ' : ''}waits on queue ${queue}.`);
  });
}
