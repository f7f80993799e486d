import { randomUUID } from 'node:crypto';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { pipelineKinds, type Pipeline } from '../../crds/pipeline.ts';
import type { Content, TopicNeed } from '../../lib/kafka/port.ts';
import { recordBytes } from '../../lib/kafka/records/record-size.ts';
import { codingHeaders } from '../../lib/mq/coding.ts';
import type { Property } from '../../lib/mq/port.ts';
import { applicationId } from '../../lib/state/identity.ts';
import { suggestion } from '../../lib/values/nearest.ts';
import { descriptorFor } from '../../workloads/formats/copybook/coding.ts';
import type { Copybook } from '../../workloads/formats/copybook/copybook.ts';
import { openSchemas } from '../../workloads/formats/open-schemas.ts';
import type { CopybookFlags, Framing } from '../copybooks/flags.ts';
import { copybookAt } from '../copybooks/layouts.ts';
import { recordsOf } from '../copybooks/record-file.ts';
import { UsageError } from '../errors.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import { readFiles, type Source } from '../resources/documents.ts';
import { endpointsOf, stagesOf, type Endpoint } from '../resources/flow.ts';
import { linesOf } from '../resources/lines.ts';
import { nameOf } from '../resources/names.ts';
import { parseRows, rowRecords, tablesOf } from '../resources/rows.ts';
import { withScope, type Scope } from '../resources/scope.ts';
import { isData, print, printData } from '../terminal/output.ts';
import { counted, safe } from '../terminal/text.ts';
import { queueMessage, type Envelope } from './queue-message.ts';

interface SendFlags extends Selection, OutputFlags, Envelope, CopybookFlags {
  records?: Framing;
  lines?: boolean;
  lookup?: string;
}

type Reader = MqKafkaBridge | Pipeline;

interface Item {
  file: string;
  bytes: number;
  messageId?: string;
  partition?: number;
  offset?: number;
}

interface Receipt {
  resource: string;
  to: Endpoint;
  items: Item[];
}

async function readMessages(paths: readonly string[], { lines, filename }: SendFlags): Promise<Source[]> {
  if ([...paths, ...(filename ?? [])].filter((path) => path === '-').length > 1) {
    throw new UsageError('standard input can be read only once', 'Give - only once, with -f or as a file.');
  }
  const sources = await readFiles(paths, 'Nothing was sent.');
  return lines ? sources.flatMap(linesOf) : sources;
}

/** A flow's bridge and pipeline usually share their name, and events enter at the first of them. */
async function firstOfFlow(scope: Scope): Promise<Reader> {
  const kinds = ['MqKafkaBridge', ...pipelineKinds] as const;
  const all = await scope.some(kinds);
  const [first, another] = stagesOf(all)[0] ?? [];
  const oneNamespace = new Set(all.map(({ metadata }) => metadata.namespace)).size === 1;
  return first && !another && oneNamespace ? (first as Reader) : scope.one(kinds);
}

const contentOf = (value: Buffer | null, { key, header = [] }: Envelope): Content => ({
  key: key === undefined ? null : Buffer.from(key),
  value,
  headers: header.map(([name, text]) => [name, text === null ? null : Buffer.from(text)]),
});

/** One transaction holds them all, so after a failure there is either all or nothing to send again. */
async function produce(
  scope: Scope,
  resource: Reader,
  need: TopicNeed,
  records: readonly (Content & { file: string })[],
): Promise<Receipt> {
  const topic = need.name;
  const kafka = await scope.kafka(resource);
  await kafka.ensureTopics([need]);
  const limit = await kafka.maxRecordBytes(topic);
  const large = records.find((record) => recordBytes(record) > limit);
  if (large) throw new UsageError(`${large.file} is over the ${limit} bytes that ${topic} takes`, 'Nothing was sent.');
  const producer = await kafka.producer(`${applicationId(resource)}.send.${randomUUID()}`);
  try {
    const positions = await producer.commit({ records: records.map((record) => ({ ...record, topic })) });
    const items = records.map(({ file, value }, index) => {
      const { partition, offset } = positions[index] ?? {};
      return { file, bytes: value?.length ?? 0, partition, offset };
    });
    return { resource: nameOf(resource), to: { type: 'topic', name: topic }, items };
  } finally {
    producer.close();
  }
}

/** The format is blank, so that no queue manager or bridge converts the record. The user's own headers replace these. */
function withDescriptor({ settings }: Copybook, own: readonly Property[] = []): Property[] {
  const { ccsid, encoding } = descriptorFor(settings);
  const labels: Property[] = [
    [codingHeaders.format, ''],
    [codingHeaders.ccsid, String(ccsid)],
    [codingHeaders.encoding, String(encoding)],
  ];
  return [...labels.filter(([name]) => !own.some(([other]) => other === name)), ...own];
}

async function sendEvents(scope: Scope, files: readonly Source[], given: SendFlags): Promise<Receipt> {
  const resource = await firstOfFlow(scope);
  const copybook = await copybookAt(scope, resource, given);
  const sources = files.flatMap((file) => recordsOf(file, given.lines ? 'whole' : given.records, copybook));
  if (sources.length === 0) throw new UsageError('the files hold no record', 'Nothing was sent.');
  const flags = copybook ? { ...given, header: withDescriptor(copybook, given.header) } : given;
  const to = endpointsOf(resource).from as Endpoint;
  if (resource.kind !== 'MqKafkaBridge' || to.type === 'topic') {
    const records = sources.map(({ name, bytes }) => ({ ...contentOf(bytes, flags), file: name }));
    return produce(scope, resource, { name: to.name, use: 'stream' }, records);
  }
  const messages = sources.map(({ bytes }) => queueMessage(resource.spec, bytes, flags));
  const sender = await (await scope.mq(resource)).sender(to.type === 'queue' ? { queue: to.name } : { topic: to.name });
  await sender.send(messages).finally(() => sender.close());
  const items = sources.map(({ name, bytes }, index) => {
    return { file: name, bytes: bytes.length, messageId: messages[index]?.messageId };
  });
  return { resource: nameOf(resource), to, items };
}

async function sendRows(scope: Scope, name: string, sources: readonly Source[], flags: SendFlags): Promise<Receipt> {
  const pipeline = await scope.inlined(await scope.one(pipelineKinds));
  const tables = tablesOf(pipeline);
  const table = tables.find((each) => each.name === name);
  if (!table) {
    const nearest = suggestion(name, new Set(tables.map((each) => each.name)));
    throw new UsageError(`${nameOf(pipeline)} has no lookup ${name}${nearest}`, 'Check --lookup.');
  }
  const open = openSchemas(await scope.secrets(pipeline), new AbortController().signal, scope.addresses);
  const records = [];
  for (const source of sources) {
    const whole = contentOf(source.bytes, flags);
    const rows = whole.key ? [whole] : await rowRecords(table, parseRows(source), open);
    for (const row of rows) records.push({ ...row, headers: whole.headers, file: source.name });
  }
  if (records.length === 0) throw new UsageError('the files hold no row', 'Nothing was sent.');
  return produce(scope, pipeline, { name: table.topic, use: 'table' }, records);
}

function receiptLines({ resource, to, items }: Receipt, noun: string): string[] {
  const lines = items.map(({ file, bytes, messageId, partition = 0, offset = 0 }) => {
    return `${file}: ${counted(bytes, 'byte')}, ${messageId ?? `partition ${partition}, offset ${offset}`}`;
  });
  return [...lines, `Sent ${counted(items.length, noun)} to the ${to.type} ${to.name}, which ${resource} reads.`];
}

export async function send(name: string, paths: string[], flags: SendFlags): Promise<void> {
  const { lookup, output } = flags;
  const sources = await readMessages(paths, flags);
  if (sources.length === 0) throw new UsageError('the files hold only blank lines', 'Nothing was sent.');
  const receipt = await withScope(name, flags, (scope) =>
    lookup === undefined ? sendEvents(scope, sources, flags) : sendRows(scope, lookup, sources, flags),
  );
  const noun = receipt.to.type === 'topic' ? 'record' : 'message';
  if (isData(output)) printData(receipt, output);
  else print(receiptLines(receipt, lookup === undefined ? noun : 'row').map(safe));
}
