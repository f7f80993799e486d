import rhea from 'rhea';
import type { Delivery, EventContext, Receiver } from 'rhea';
import type { ReceiveOptions } from '../port.ts';
import { frameBytes } from './connection.ts';
import { RawReceiver } from './raw-receiver.ts';
import { maxUnsettled, type ReceivingLink, type Session } from './session.ts';

export interface Arrival {
  delivery: Delivery;
  encoded: Buffer;
}

/** What is left of the size estimate after each smaller message. */
const decay = 0.9;
/** `Delivery.accept` would build this anew for every message. */
const accepted = (rhea.message as unknown as { accepted(): { described(): unknown } }).accepted().described();

/** rhea writes its frames on the next tick. */
const written = (): Promise<void> => new Promise((resolve) => process.nextTick(resolve));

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
  readonly #prefetch: number | undefined;
  #ahead: Arrival[] = [];
  #aheadBytes = 0;
  #inHand: Arrival[] = [];
  #waiting = false;
  /** Whether a message has begun to arrive. */
  #partial = false;
  #batch = { maxMessages: 0, maxBytes: 0 };
  #expectedBytes = 1;

  private constructor(session: Session, receiver: Receiver, prefetch: number | undefined) {
    this.address = receiver.source.address;
    this.#session = session;
    this.#prefetch = prefetch;
    this.#link = new RawReceiver(receiver, {
      window: () => Math.ceil(this.#roomBytes / frameBytes),
      progress: (bytesSoFar) => {
        this.#partial = bytesSoFar > 0;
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
  static async attach(session: Session, link: ReceivingLink, prefetch?: number): Promise<Inbox> {
    return new Inbox(session, await session.receiver(link), prefetch);
  }

  /** Messages taken and not yet accepted. */
  get inHand(): number {
    return this.#inHand.length;
  }

  async take({ maxMessages, maxBytes, waitMs, signal }: ReceiveOptions): Promise<Arrival[]> {
    this.#batch = { maxMessages, maxBytes };
    this.#waiting = true;
    this.#regulate();
    await this.#session.life.wait(() => this.#ahead.length > 0, waitMs, signal);
    this.#waiting = false;
    let count = 0;
    let bytes = 0;
    for (const arrival of this.#ahead) {
      if (count >= maxMessages || bytes >= maxBytes) break;
      this.#inHand.push(arrival);
      count += 1;
      bytes += arrival.encoded.length;
    }
    const taken = this.#ahead.splice(0, count);
    this.#aheadBytes -= bytes;
    this.#regulate();
    // The broker gets its credit first, and sends the next batch while the caller works on this one.
    await written();
    return taken;
  }

  /** Accepts what was taken, and resolves once that has been written to the socket. */
  async accept(): Promise<void> {
    this.#session.life.check();
    for (const { delivery } of this.#inHand) delivery.update(true, accepted);
    this.#inHand = [];
    this.#regulate();
    await written();
    this.#session.life.check();
  }

  /** Whether the broker, asked to send what it has at once, has nothing. */
  async isDry(): Promise<boolean> {
    this.#session.life.check();
    if (this.#inHand.length >= maxUnsettled) return false;
    const hasMore = (): boolean => this.#ahead.length > 0 || this.#partial;
    // The first answer may be to an earlier request, from before the last message was sent.
    for (let asked = 0; asked < 2 && !hasMore(); asked++) {
      this.#link.drain();
      await this.#session.answer(() => !this.#link.draining || hasMore());
    }
    return !hasMore();
  }

  /** There is always room for one message, whatever its size. */
  get #roomBytes(): number {
    return Math.max(this.#batch.maxBytes - this.#aheadBytes, this.#ahead.length === 0 ? frameBytes : 0);
  }

  #regulate(): void {
    if (this.#session.life.fault) return;
    const wanted = Math.max(this.#prefetch ?? this.#batch.maxMessages, this.#waiting ? 1 : 0);
    const room = Math.min(
      Math.min(wanted, maxUnsettled - this.#inHand.length) - this.#ahead.length,
      Math.ceil(this.#roomBytes / this.#expectedBytes),
    );
    this.#link.want(Math.max(room, 0));
  }
}
