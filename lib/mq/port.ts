// What the rest of Lifeline may ask of a queue broker. Every call has a deadline, and fails only with a `Fault`.

import type { Logger } from 'pino';
import type { Secrets } from '../../crds/secret.ts';

export type Body =
  /** `bytes` is the body as it was sent, in whatever code page; `utf8` is the same text in UTF-8. */
  | { kind: 'text'; utf8: Buffer; bytes: Buffer }
  | { kind: 'bytes'; bytes: Buffer }
  | { kind: 'none' }
  /** `why` names the fault, never the content. */
  | { kind: 'unreadable'; bytes: Buffer; why: string };

/** Values are text, and null stays null. */
export type Property = readonly [name: string, value: string | null];

/** Ids are as JMS shows them, so a binary one is `ID:` and lower-case hex. Times are epoch milliseconds. */
export interface QueueMessage {
  messageId?: string;
  correlationId?: string;
  groupId?: string;
  putTime?: number;
  expiresAt?: number;
  priority: number;
  persistent: boolean;
  replyTo?: string;
  userId?: string;
  type?: string;
  /** The sender's properties. */
  properties: readonly Property[];
  body: Body;
}

export interface OutgoingMessage {
  /** The same id means the same message: a broker that can drop repeats does so by this. */
  messageId: string;
  correlationId?: string;
  properties?: readonly Property[];
  /** Text is sent as a JMS text message. */
  body: string;
}

export interface ReceiveOptions {
  maxMessages: number;
  /** The batch ends with the message that reaches this size. It also bounds what the driver fetches ahead. */
  maxBytes: number;
  /** How long to wait for the first message. The rest are those that need no waiting for. */
  waitMs: number;
  /** Ends the wait. */
  signal?: AbortSignal;
}

/**
 * The only consumer of a queue, with one unit of work, as an IBM MQ connection has: there is no acknowledging a single
 * message. It takes nothing from the queue before the first `receive`. One call at a time, except for `depth`.
 * After any failure it is spent and its unit of work is void: close it and open another.
 */
export interface Source {
  /** False where the broker would not say whether the queue has another consumer. */
  readonly exclusive: boolean;
  /** Adds the next messages, in the queue's order, to the unit of work. */
  receive(options: ReceiveOptions): Promise<QueueMessage[]>;
  /** Puts a whole copy of a received message on the backout queue, no later than `commit`, and names that queue. */
  park(message: QueueMessage): Promise<string>;
  /** Removes from the queue everything that `receive` has returned. A broker may not confirm it, and may undo it. */
  commit(): Promise<void>;
  /** The broker's own word that nothing is left to receive. Silence is never taken for that. */
  isEmpty(): Promise<boolean>;
  /** Messages on the queue, those in hand included; undefined where the broker will not say or it would mislead. */
  depth(): Promise<number | undefined>;
  /** Gives back what was not committed, in order. It never fails, and never waits long on a silent broker. */
  close(): Promise<void>;
}

/** After any failure it is spent: close it and open another. */
export interface Sender {
  /** Sends persistent messages in order, and resolves once the broker has stored them all. */
  send(messages: readonly OutgoingMessage[]): Promise<void>;
  close(): Promise<void>;
}

export interface Mq {
  /** Fails with `QueueInUse` while the queue has another consumer, and with `UnknownQueue` if there is none such. */
  source(options: { queue: string; backoutQueue?: string }): Promise<Source>;
  sender(queue: string): Promise<Sender>;
  /** As `Source.depth`, without consuming. */
  depth(queue: string): Promise<number | undefined>;
  /** Ends every connection. Calls in progress fail at once. */
  close(): Promise<void>;
}

export interface MqOptions {
  /** How the broker's administrator sees this process. It need not be unique. */
  clientId: string;
  secrets: Secrets;
  log: Logger;
}
