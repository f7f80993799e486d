// The interface through which the rest of Lifeline uses a queue broker. Every call has a deadline and fails only with a
// `Fault`. A feature that the broker lacks gives `Misconfigured` with the reason `Unsupported`.

import type { Logger } from 'pino';
import type { Secrets } from '../../crds/secret.ts';

/** A map or stream message becomes JSON text. An object message is unreadable, because we never deserialise it. */
export type Body =
  /** `bytes` is the body as it was sent, in its own code page. `utf8` is the same text in UTF-8. */
  | { kind: 'text'; utf8: Buffer; bytes: Buffer }
  | { kind: 'bytes'; bytes: Buffer }
  | { kind: 'none' }
  /** `why` describes the problem, and never quotes the content. `missingBytes` is set if the broker cut the body. */
  | { kind: 'unreadable'; bytes: Buffer; why: string; missingBytes?: number };

/** A value of any type becomes text, except that null stays null. */
export type Property = readonly [name: string, value: string | null];

/** An MQMD's Format, CodedCharSetId and Encoding, as far as the message gives them. A property may hold any text. */
export interface BodyCoding {
  format?: string;
  ccsid?: number | string;
  encoding?: number | string;
}

export interface OutgoingCoding extends BodyCoding {
  ccsid?: number;
  encoding?: number;
}

/** Ids are as JMS shows them, so a binary one is `ID:` and lower-case hex. Times are epoch milliseconds. */
export interface QueueMessage {
  messageId?: string;
  correlationId?: string;
  /** This is set only if the correlation id was sent as bytes. The bytes of any other id are its UTF-8. */
  correlationBytes?: Buffer;
  groupId?: string;
  /** Where the sender says it sent the message: `queue:///NAME` or `topic://NAME`. */
  destination?: string;
  putTime?: number;
  expiresAt?: number;
  priority: number;
  persistent: boolean;
  /** The format depends on the driver. Pass it back in a `Destination`. */
  replyTo?: string;
  userId?: string;
  type?: string;
  /** Only the properties that the sender set are included. */
  properties: readonly Property[];
  /**
   * The message's other fields, such as `contentType`, by their header's name without `mq.`. They are part of its
   * stored identity, so a redelivery must have the same ones, also after an upgrade.
   */
  details?: readonly Property[];
  /** Like `details`, for a delayed delivery. Artemis clears these when it restarts, so they never identify a message. */
  schedule?: readonly Property[];
  body: Body;
  /** The body with its RFH2 headers still in front. It is absent if the broker has no such headers. */
  raw?: Buffer;
  /** Describes `body.bytes`. It is no part of the message's stored identity, which earlier releases made without it. */
  coding?: BodyCoding;
  /** Describes `raw`. */
  rawCoding?: BodyCoding;
  /** The CCSID that the sender gives for a text that has reached the broker as UTF-8 all the same. */
  convertedFrom?: number | string;
  /** How often the message has been backed out. Consumer crashes count too, and a broker may miss some. */
  backoutCount?: number;
}

export interface OutgoingMessage {
  /**
   * An id made of `ID:` and 48 lower-case hex digits reaches our consumers unchanged on every broker, so use that form
   * for a request that awaits a reply.
   */
  messageId: string;
  /** A broker with duplicate detection treats messages with the same one as one. The default is `messageId`. */
  duplicateId?: string;
  correlationId?: string;
  groupId?: string;
  type?: string;
  /** Set this to `Replies.address`. */
  replyTo?: string;
  properties?: readonly Property[];
  /** A string is sent as a JMS text message, a Buffer as a bytes message, and null as a message without a body. */
  body: string | Buffer | null;
  /** Labels the body, and converts nothing. On AMQP it becomes the properties that IBM's JMS client would show. */
  coding?: OutgoingCoding;
  /** On IBM MQ, leaves out the RFH2, and with it the properties and whatever else the MQMD has no room for. */
  plain?: boolean;
  /** The default is true. */
  persistent?: boolean;
  /** The range is 0 to 9, and the default is 4. */
  priority?: number;
  /** By default, the message never expires. */
  timeToLiveMs?: number;
}

/** `replyTo` comes from a received message. */
export type Destination = { queue: string } | { topic: string } | { replyTo: string };

export interface Subscription {
  topic: string;
  name: string;
  /** A durable subscription collects messages while nobody reads it. Any other ends with its last source. */
  durable: boolean;
  /** Several sources may divide a shared subscription's messages between them. */
  shared: boolean;
  /** Qualifies the name, as in JMS. For an unshared subscription, the default is `MqOptions.clientId`. */
  clientId?: string;
}

export type SourceOptions = ({ queue: string } | { subscription: Subscription }) & {
  /** A JMS message selector. One that the broker cannot parse fails with `InvalidSelector`. */
  selector?: string;
  /** Allows other consumers on the queue. By default, the source must be the only one. */
  concurrent?: boolean;
  /** The most messages to prefetch, if the driver prefetches. It also limits a batch. The default is one batch. */
  prefetch?: number;
  /** The default is the queue's BOQNAME, or else the queue's or subscription's name followed by `.BACKOUT`. */
  backoutQueue?: string;
};

export interface ReceiveOptions {
  maxMessages: number;
  /** The batch ends with the message that reaches this size. It also limits how much the driver prefetches. */
  maxBytes: number;
  /** How long to wait for the first message. The rest of the batch is whatever is available without waiting. */
  waitMs: number;
  signal?: AbortSignal;
}

/** Messages that do not fit in the process's memory. */
export interface Oversized {
  count: number;
  largestBytes: number;
}

/**
 * A consumer of a queue or subscription. Like an IBM MQ connection it has one unit of work, so it cannot acknowledge a
 * single message. It takes nothing before the first `receive`. Make one call at a time, except for `depth` and `confirmed`. After any
 * failure it is unusable and its unit of work is backed out, so close it and open another.
 */
export interface Source {
  /** This is false if the source is concurrent, or if the broker did not report whether it has other consumers. */
  readonly exclusive: boolean;
  /** Whether `isEmpty` may overlook messages that the broker holds back, as it does on a paused queue or to delay a redelivery. */
  readonly mayWithhold?: boolean;
  /** Whether the broker says when it has durably removed the messages of a commit. */
  readonly confirmsCommits: boolean;
  /** The queue's BOTHRESH: the `backoutCount` at which a consumer should suspect a poison message. */
  readonly backoutThreshold?: number;
  /** This is set once the source has passed over such a message. It stays on the queue, whatever is committed. */
  readonly oversized?: Oversized;
  /** Adds the next messages, in the queue's order, to the unit of work. */
  receive(options: ReceiveOptions): Promise<QueueMessage[]>;
  /** Puts a complete copy of a received message on the backout queue, by `commit` at the latest. Returns the queue. */
  park(message: QueueMessage): Promise<string>;
  /** For an uncommitted message that matches a parked one: whether it is the copy moved back, not a redelivery. */
  isMovedBack(message: QueueMessage): boolean;
  /**
   * Removes every received message from the queue. Until it has confirmed that, the broker may redeliver them. Do not
   * read a message's bytes afterwards, because those of a large one are freed.
   */
  commit(): Promise<void>;
  /** With `confirmsCommits`, resolves once every commit so far is durable. Otherwise it proves nothing. */
  confirmed(): Promise<void>;
  /** Whether the broker confirms that nothing is left to receive. A timeout never counts as confirmation. */
  isEmpty(): Promise<boolean>;
  /** Counts uncommitted messages too. It is undefined if the broker gives no figure, or the figure would mislead. */
  depth(): Promise<number | undefined>;
  /** Requeues uncommitted messages in order. It never fails, and waits only briefly for an unresponsive broker. */
  close(): Promise<void>;
}

/** After any failure a sender is unusable, so close it and open another. */
export interface Sender {
  /** This is true if the driver already knows that a send would fail, for example after a lost connection. */
  readonly failed?: boolean;
  /**
   * Sends messages in order, and resolves once the broker has stored them all. After a failure, some may have been
   * stored. Only `MessageTooLarge` and `MessageRefused` mean that one message caused the failure.
   */
  send(messages: readonly OutgoingMessage[]): Promise<void>;
  close(): Promise<void>;
}

/** A consumer of replies. After any failure it is unusable, and its queue is gone if it was temporary. */
export interface Replies {
  /** Use this as a request's `replyTo`. */
  readonly address: string;
  /** Removes the next replies from the queue permanently. Make one call at a time. */
  receive(options: ReceiveOptions): Promise<QueueMessage[]>;
  close(): Promise<void>;
}

/** What the broker does with a message that it gives up on, instead of delivering it. */
export interface Discards {
  /** How often that has happened since the broker started, or since an administrator reset the count. */
  count: number;
  /** The dead-letter address. Without one, such a message is lost. */
  keptAt?: string;
  /** The broker gives up after this many deliveries. */
  maxDeliveries?: number;
}

export interface Mq {
  /** If this is set, running more sends than this at once gains nothing. */
  readonly maxConcurrentSends?: number;
  /** Fails with `QueueInUse` while the queue has another consumer, and with `UnknownQueue` if it does not exist. */
  source(options: SourceOptions): Promise<Source>;
  /** For many destinations or concurrent sends, use a `SenderPool`. */
  sender(destination: Destination): Promise<Sender>;
  /** Reads a fixed reply queue alongside any other consumers. Without `queue`, it creates a temporary queue. */
  replies(options?: { queue?: string; selector?: string }): Promise<Replies>;
  /** Yields a queue's waiting messages in order, without removing them. Leaving the loop ends the browse. */
  browse(options: { queue: string; selector?: string }): AsyncIterable<QueueMessage>;
  /** Like `Source.depth`, but without opening a consumer. */
  depth(of: string | Subscription): Promise<number | undefined>;
  /** This is undefined if the broker does not say. */
  discards?(of: string | Subscription): Promise<Discards | undefined>;
  /** Counts the consumers, including this process's. It is undefined if the broker does not say. */
  consumers?(of: string | Subscription): Promise<number | undefined>;
  /** Whether the broker is known to give all the messages of a group to one consumer. */
  pinsGroups?(): Promise<boolean>;
  /** Whether a full destination might reject one message of a send and store the next. If absent, it cannot. */
  mayReorder?(destination: Destination): Promise<boolean>;
  /** Whether the broker says that it accepts and discards messages while the destination is full. */
  dropsWhenFull?(destination: Destination): Promise<boolean>;
  /** How many duplicate ids the broker remembers for the destination, or undefined if it does not say. */
  duplicateIdCount?(destination: Destination): Promise<number | undefined>;
  /** Whether the broker says that other nodes of its cluster have queues of their own for this destination. */
  hasRemoteQueues?(of: { queue: string } | { topic: string }): Promise<boolean>;
  /** Closes every connection. Calls in progress fail at once. */
  close(): Promise<void>;
}

/** The queue manager or broker that a new connection leads to. */
export interface FoundQueueManager {
  /** IBM MQ's QMID, or Artemis's node id. A standby or a backup has the same one. */
  id: string;
  /** What in the spec led to it. */
  address?: string;
  /** The addresses that the spec offers in its place. */
  alternatives?: readonly string[];
}

export interface MqOptions {
  /** Gets each new connection's queue manager, if the broker says, before it is used. It throws a fault to refuse it. */
  verifyQueueManager?: (found: FoundQueueManager) => void;
  /** The name under which the broker's administrator sees this process. It need not be unique. */
  clientId: string;
  secrets: Secrets;
  log: Logger;
  /** For AMQP, maps a HOST:PORT to the address to connect to. The certificate must still match the original name. */
  addresses?: ReadonlyMap<string, string>;
}
