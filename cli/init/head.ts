// Reads the first messages of a queue or topic. It consumes none, and joins no consumer group.
import type { Kafka } from '../../lib/kafka/port.ts';
import type { Mq } from '../../lib/mq/port.ts';
import { Failure } from '../errors.ts';
import type { Source } from '../resources/documents.ts';
import { readAll } from '../tail/topic-tail.ts';

export async function headOfQueue(mq: Mq, queue: string, limit: number): Promise<Source[]> {
  const found: Source[] = [];
  for await (const { body } of mq.browse({ queue })) {
    // These are the bytes that a bridge would forward.
    const bytes = body.kind === 'none' ? Buffer.alloc(0) : body.kind === 'text' ? body.utf8 : body.bytes;
    if (found.push({ name: `message ${found.length + 1}`, bytes: Buffer.from(bytes) }) >= limit) break;
  }
  return found;
}

export async function headOfTopic(kafka: Kafka, topic: string, limit: number): Promise<Source[]> {
  const bounds = await kafka.bounds(topic);
  if (bounds.length === 0) throw new Failure(`there is no topic ${topic}`, 'Check --topic.');
  const found: Source[] = [];
  const { signal } = new AbortController();
  for await (const { record } of readAll({ kafka, topic, bounds, wanted: ({ value }) => value !== null, signal })) {
    if (found.push({ name: `record ${found.length + 1}`, bytes: Buffer.from(record.value ?? []) }) >= limit) break;
  }
  return found;
}
