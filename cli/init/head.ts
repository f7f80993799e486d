// Reads the first messages of a queue or topic. It consumes none, and joins no consumer group.
import type { Content, Kafka } from '../../lib/kafka/port.ts';
import type { Mq } from '../../lib/mq/port.ts';
import { asContent, queueRecord } from '../../workloads/connector/mq-to-kafka/message-to-record.ts';
import { isCodingHeader } from '../../workloads/formats/copybook/coding.ts';
import { Failure } from '../errors.ts';
import { readAll } from '../tail/topic-tail.ts';
import type { Message } from './sample-format.ts';

const messageOf = (name: string, { value, headers }: Content): Message => ({
  name,
  bytes: Buffer.from(value ?? []),
  headers: headers.filter(([header]) => isCodingHeader(header)),
});

export async function headOfQueue(mq: Mq, queue: string, limit: number, body: 'Auto' | 'Bytes'): Promise<Message[]> {
  const found: Message[] = [];
  for await (const message of mq.browse({ queue })) {
    // This is the record that the bridge would write.
    const record = asContent(queueRecord(message, 0, { queue, key: { from: 'None' }, body }).content);
    if (found.push(messageOf(`message ${found.length + 1}`, record)) >= limit) break;
  }
  return found;
}

export async function headOfTopic(kafka: Kafka, topic: string, limit: number): Promise<Message[]> {
  const bounds = await kafka.bounds(topic);
  if (bounds.length === 0) throw new Failure(`there is no topic ${topic}`, 'Check --topic.');
  const found: Message[] = [];
  const { signal } = new AbortController();
  for await (const { record } of readAll({ kafka, topic, bounds, wanted: ({ value }) => value !== null, signal })) {
    if (found.push(messageOf(`record ${found.length + 1}`, record)) >= limit) break;
  }
  return found;
}
