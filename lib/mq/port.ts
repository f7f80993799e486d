// What the rest of Lifeline may ask of a queue broker. Every call has a deadline, and fails only with a `Fault`.
// What a broker cannot do is `Misconfigured`, with the reason `Unsupported`.

import type { Logger } from 'pino';
import type { Secrets } from '../../crds/secret.ts';

/** A map or stream message is text that holds JSON. An object message is unreadable: it is never deserialised. */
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
  /** Only where the correlation id was sent as bytes. Any other id's bytes are its UTF-8. */
  correlationBytes?: Buffer;
  groupId?: string;
  /** Where the sender says it sent the message: `queue:///NAME` or `topic://NAME`. */
  destination?: string;
  putTime?: number;
  expiresAt?: number;
  priority: number;
  persistent: boolean;
  /** In the driver's own form, which a `Destination` takes back. */
  replyTo?: string;
  userId?: string;
  type?: string;
  /** The sender's properties. */
  properties: readonly Property[];
  body: Body;
  /** The data with its headers (RFH2) still in front. Absent where a broker has none such: the body's bytes are all. */
  raw?: Buffer;
  /** How often it has been given back, if ever. Crashes count too, and a broker may miss some. */
  backoutCount?: number;
}

export interface OutgoingMessage {
  /**
   * The same id means the same message: a broker that can drop repeats does so by this. `ID:` and 48 lower-case hex
   * digits cross a queue to this port unchanged on every broker, so a request that awaits a reply has an id of that form.
   */
  messageId: string;
  correlationId?: string;
  groupId?: string;
  type?: string;
  /** The address of `Replies`. */
  replyTo?: string;
  properties?: readonly Property[];
  /** A JMS text message, a bytes message, or one without a body. */
  body: string | Buffer | null;
  /** True by default. */
  persistent?: boolean;
  /** From 0 to 9, and 4 by default. */
  priority?: number;
  /** By default it never expires. */
  timeToLiveMs?: number;
}

/** `replyTo` is that of a received message. */
export type Destination = { queue: string } | { topic: string } | { replyTo: string };

export interface Subscription {
  topic: string;
  name: string;
  /** A durable subscription collects messages while nobody reads it. Any other ends with its last source. */
  durable: boolean;
  /** Several sources may divide its messages between them. */
  shared: boolean;
  /** Qualifies the name, as in JMS. One that is not shared has `MqOptions.clientId` by default. */
  clientId?: string;
}

export type SourceOptions = ({ queue: string } | { subscription: Subscription }) & {
  /** A JMS message selector. One that the broker cannot parse fails with `InvalidSelector`. */
  selector?: string;
  /** Reads beside other consumers, instead of insisting on being the only one. */
  concurrent?: boolean;
  /** The most messages fetched ahead of `receive`, which bounds a batch too, where a driver does that at all. By default, one batch. */
  prefetch?: number;
  /** By default the queue's own, or else the name of the queue or subscription with `.BACKOUT`. */
  backoutQueue?: string;
};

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
 * A consumer of a queue or subscription, with one unit of work, as an IBM MQ connection has: there is no acknowledging a single
 * message. It takes nothing from the queue before the first `receive`. One call at a time, except for `depth`.
 * After any failure it is spent and its unit of work is void: close it and open another.
 */
export interface Source {
  /** False if it is concurrent, and where the broker would not say whether the queue has another consumer. */
  readonly exclusive: boolean;
  /** The `backoutCount` at which the queue's own settings ask a consumer to suspect a message (BOTHRESH). */
  readonly backoutThreshold?: number;
  /** Adds the next messages, in the queue's order, to the unit of work. */
  receive(options: ReceiveOptions): Promise<QueueMessage[]>;
  /** Puts a whole copy of a received message on the backout queue, no later than `commit`, and names that queue. */
  park(message: QueueMessage): Promise<string>;
  /** Of a message in hand that looks like one that was parked: whether it is the copy, moved back, and no redelivery. */
  isMovedBack(message: QueueMessage): boolean;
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
  /** True where the driver knows already that a send would fail, as after a lost connection. */
  readonly spent?: boolean;
  /**
   * Sends messages in order, and resolves once the broker has stored them all. After a failure some may have been
   * stored. `MessageTooLarge` and `MessageRefused` are the fault of one message, and any other is not.
   */
  send(messages: readonly OutgoingMessage[]): Promise<void>;
  close(): Promise<void>;
}

/** Where the answers to requests arrive. After any failure it is spent, and a temporary queue is gone. */
export interface Replies {
  /** For a request's `replyTo`. */
  readonly address: string;
  /** Takes the next replies off the queue for good. One call at a time. */
  receive(options: ReceiveOptions): Promise<QueueMessage[]>;
  close(): Promise<void>;
}

export interface Mq {
  /** How many sends can be under way at once to any gain, where the driver has such a limit. */
  readonly maxConcurrentSends?: number;
  /** Fails with `QueueInUse` while the queue has another consumer, and with `UnknownQueue` if there is none such. */
  source(options: SourceOptions): Promise<Source>;
  /** For many destinations or concurrent sends, use a `SenderPool`. */
  sender(destination: Destination): Promise<Sender>;
  /** Reads a fixed reply queue beside any other consumers, or without `queue` a temporary one of its own. */
  replies(options?: { queue?: string; selector?: string }): Promise<Replies>;
  /** The messages that wait on a queue, in order, without taking them. Leaving the loop ends the browse. */
  browse(options: { queue: string; selector?: string }): AsyncIterable<QueueMessage>;
  /** As `Source.depth`, without consuming. */
  depth(of: string | Subscription): Promise<number | undefined>;
  /** Ends every connection. Calls in progress fail at once. */
  close(): Promise<void>;
}

export interface MqOptions {
  /** How the broker's administrator sees this process. It need not be unique. */
  clientId: string;
  secrets: Secrets;
  log: Logger;
  /** AMQP only: where to connect instead, by HOST:PORT. A certificate is still verified against the original name. */
  addresses?: ReadonlyMap<string, string>;
}
