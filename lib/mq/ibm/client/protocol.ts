// What the driver and its client process say to each other.
import type { OutgoingWireMessage, WireMessage } from '../../jms/wire-message.ts';

export interface ConnectSettings {
  queueManager: string;
  applicationName: string;
  channel?: { name: string; connectionName: string; cipherSpec?: string; peerName?: string };
  ccdtUrl?: string;
  credentials?: { username: string; password?: string };
  keyRepository?: { path: string; password: string; certificateLabel?: string };
}

export interface GetOptions {
  maxMessages: number;
  maxBytes: number;
  waitMs: number;
}

export interface Batch {
  messages: WireMessage[];
  /** The queue manager would let the unit of work grow no further. */
  full: boolean;
}

/** One connection to the queue manager, with at most one queue open, and its unit of work. */
export interface Verbs {
  connect(settings: ConnectSettings): void;
  /** Opens the queue for exclusive input, and gives its BOQNAME if it has one. */
  openInput(queue: string): string | undefined;
  openOutput(queue: string): void;
  get(options: GetOptions): Batch;
  /** Commits on the way if the unit of work fills up. */
  put(messages: OutgoingWireMessage[]): void;
  putCopy(queue: string, message: WireMessage): void;
  commit(): void;
  isEmpty(): boolean;
  depth(queue: string): number | undefined;
  /** Rolls back first. If it fails, the unit of work may still be open. */
  disconnect(): void;
}

export interface Request {
  connection: number;
  verb: keyof Verbs;
  parameters: unknown[];
}

export type Reply =
  | { outcome: 'done'; value: unknown }
  | { outcome: 'refused'; code: number; name: string }
  | { outcome: 'noLibrary' | 'crashed'; detail: string };
