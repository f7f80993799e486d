// For tests that call the queue port themselves.
import { pino } from 'pino';
import type { MqConnection } from '../../crds/mq.ts';
import type { Secrets } from '../../crds/secret.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import type { Mq, OutgoingMessage, QueueMessage, Source } from '../../lib/mq/port.ts';
import { unique } from './servers.ts';

const noSecrets: Secrets = () => Buffer.alloc(0);

export const openMq = (
  connection: MqConnection,
  { clientId = unique('client'), secrets = noSecrets, addresses } = {},
) => connectMq(connection, { clientId, secrets, addresses, log: pino({ level: 'silent' }) });

export const batch = { maxMessages: 100, maxBytes: 4 << 20, waitMs: 1_000 };

export const numbers = (count: number) => Array.from({ length: count }, (_, index) => String(index));

/** A string stands for a message with that text. */
export const outgoing = (message: string | Partial<OutgoingMessage>): OutgoingMessage => ({
  messageId: unique('ID:test'),
  body: 'text',
  ...(typeof message === 'string' ? { body: message } : message),
});

export async function put(mq: Mq, to: Parameters<Mq['sender']>[0], messages: Parameters<typeof outgoing>[0][]) {
  const sender = await mq.sender(to);
  await sender.send(messages.map(outgoing)).finally(() => sender.close());
}

/** Waits for exactly that many messages. */
export async function take(source: Pick<Source, 'receive'>, count: number) {
  const messages: QueueMessage[] = [];
  while (messages.length < count) {
    messages.push(...(await source.receive({ ...batch, maxMessages: Math.min(count - messages.length, 500) })));
  }
  return messages;
}

export async function browsed(mq: Mq, queue: string, selector?: string) {
  const messages: QueueMessage[] = [];
  for await (const message of mq.browse({ queue, selector })) messages.push(message);
  return messages;
}

export const texts = (messages: QueueMessage[]) =>
  messages.map(({ body }) => (body.kind === 'text' ? body.utf8.toString() : body.kind));
