import type { Delivery, EventContext, Receiver, Source } from 'rhea';
import type { ReceiveOptions } from '../port.ts';
import { frameBytes } from './connection.ts';
import { RawReceiver } from './raw-receiver.ts';
import { maxUnsettled, type Session } from './session.ts';

export interface Arrival {
  delivery: Delivery;
  encoded: Buffer;
}

/** What is left of the size estimate after each smaller message. */
const decay = 0.9;

/**
 * A receiving link that fetches one batch ahead of its reader.
 *
 * Credit counts messages, whose sizes nobody knows in advance, so it cannot bound memory. The session window counts
 * frames, and does. Credit still follows the sizes seen, and is taken back when they jump, because the broker loads
 * into its own memory every message that it has credit for.
 */
export class Inbox {
  /** As the broker names it, which for a temporary queue is the only way to know. */
  readonly address: string;
  readonly #session: Session;
  readonly #link: RawReceiver;
  readonly #ahead: Arrival[] = [];
  #aheadBytes = 0;
  #inHand: Delivery[] = [];
  #batch = { maxMessages: 0, maxBytes: 0 };
  #expectedBytes = 1;

  private constructor(session: Session, receiver: Receiver) {
    this.address = receiver.source.address;
    this.#session = session;
    this.#link = new RawReceiver(receiver, {
      window: () => Math.ceil(this.#roomBytes / frameBytes),
      progress: (bytesSoFar) => {
        this.#expectedBytes = Math.max(this.#expectedBytes, bytesSoFar);
        this.#regulate();
        session.life.changed();
      },
    });
    receiver.on('message', ({ delivery, message }: EventContext) => {
      const arrival = { delivery, encoded: message } as unknown as Arrival;
      this.#ahead.push(arrival);
      this.#aheadBytes += arrival.encoded.length;
      this.#expectedBytes = Math.max(this.#expectedBytes * decay, arrival.encoded.length, 1);
    });
  }

  /** It fetches nothing before the first `take` or `isDry`. */
  static async attach(session: Session, source: Partial<Source>): Promise<Inbox> {
    return new Inbox(session, await session.receiver(source));
  }

  /** Messages taken and not yet accepted. */
  get inHand(): number {
    return this.#inHand.length;
  }

  async take({ maxMessages, maxBytes, waitMs, signal }: ReceiveOptions): Promise<Arrival[]> {
    this.#batch = { maxMessages, maxBytes };
    this.#regulate();
    await this.#session.life.wait(() => this.#ahead.length > 0, waitMs, signal);
    let count = 0;
    let bytes = 0;
    for (const { delivery, encoded } of this.#ahead) {
      if (count >= maxMessages || bytes >= maxBytes) break;
      this.#inHand.push(delivery);
      count += 1;
      bytes += encoded.length;
    }
    const taken = this.#ahead.splice(0, count);
    this.#aheadBytes -= bytes;
    this.#regulate();
    return taken;
  }

  /** Accepts what was taken, and resolves once that has been written to the socket. */
  async accept(): Promise<void> {
    this.#session.life.check();
    for (const delivery of this.#inHand) delivery.accept();
    this.#inHand = [];
    this.#regulate();
    await new Promise((resolve) => process.nextTick(resolve));
    this.#session.life.check();
  }

  /** Whether the broker, asked to send what it has at once, has nothing. */
  async isDry(): Promise<boolean> {
    this.#session.life.check();
    if (this.#ahead.length > 0 || this.#inHand.length >= maxUnsettled) return false;
    this.#link.drain();
    await this.#session.answer(() => !this.#link.draining || this.#ahead.length > 0);
    return this.#ahead.length === 0;
  }

  /** There is always room for one message, whatever its size. */
  get #roomBytes(): number {
    return Math.max(this.#batch.maxBytes - this.#aheadBytes, this.#ahead.length === 0 ? frameBytes : 0);
  }

  #regulate(): void {
    if (this.#session.life.fault) return;
    const room = Math.min(
      Math.min(this.#batch.maxMessages, maxUnsettled - this.#inHand.length) - this.#ahead.length,
      Math.ceil(this.#roomBytes / this.#expectedBytes),
    );
    this.#link.want(Math.max(room, 0));
  }
}
