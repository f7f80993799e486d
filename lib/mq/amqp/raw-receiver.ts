import type { Receiver } from 'rhea';

interface Transfer {
  performative: { message_format: number; more?: boolean };
  payload?: Buffer;
}

/** The parts of rhea that its typings leave out. They are the reason why its version is pinned. */
interface Internals {
  credit: number;
  delivery_count: number;
  drain: boolean;
  issue_flow: boolean;
  connection: { _register(): void };
  session: {
    on_transfer(frame: Transfer): void;
    incoming: { next_transfer_id: number; max_transfer_id: number; deliveries: { available(): number } };
  };
}

interface Reader {
  /** How many more frames there is room for. */
  window(): number;
  /** Called after each frame, with the size so far of a message that is still incomplete, and after a drain. */
  progress(bytesSoFar: number): void;
}

/** rhea decodes only messages of format 0, and ends the connection if it cannot. */
const opaqueFormat = 1;
const maxWindow = 65_536;

/**
 * Makes the only receiver of a session do three things that rhea has no option for: emit messages as their encoded
 * bytes, advertise the session window that its reader chooses, and lower its credit.
 */
export class RawReceiver {
  readonly #link: Internals;
  /** The delivery count at which credit runs out. Messages already on their way may pass a limit that was lowered. */
  #limit = 0;

  constructor(receiver: Receiver, reader: Reader) {
    const link = receiver as unknown as Internals;
    const { session } = link;
    const { incoming } = session;
    this.#link = link;

    // A window never shrinks: Artemis would read the shortfall as an unsigned number.
    incoming.max_transfer_id = incoming.next_transfer_id;
    incoming.deliveries.available = () =>
      Math.max(Math.min(reader.window(), maxWindow), incoming.max_transfer_id - incoming.next_transfer_id);

    const onTransfer = session.on_transfer.bind(session);
    let bytesSoFar = 0;
    session.on_transfer = (frame) => {
      const { performative, payload = Buffer.alloc(0) } = frame;
      bytesSoFar = performative.more ? bytesSoFar + payload.length : 0;
      performative.message_format = opaqueFormat;
      link.credit = Math.max(link.credit, 1);
      onTransfer({ performative, payload });
      if (this.#credit <= 0) link.drain = false;
      reader.progress(bytesSoFar);
    };
    receiver.on('receiver_drained', () => {
      this.#limit = link.delivery_count;
      link.drain = false;
      // Artemis may answer in the middle of a message that the window has held up.
      reader.progress(bytesSoFar);
    });
  }

  get draining(): boolean {
    return this.#link.drain;
  }

  /** Keeps the credit near `messages` and the window open, without a frame for every small change. */
  want(messages: number): void {
    const credit = Math.max(this.#credit, 0);
    if (!this.draining && (credit * 2 < messages || credit > messages * 2)) this.#grant(messages);
    this.#link.connection._register();
  }

  /** Asks the broker to use up the credit now, or else give it back. */
  drain(): void {
    if (this.draining) return;
    this.#link.drain = true;
    this.#grant(Math.max(this.#credit, 1));
    this.#link.connection._register();
  }

  get #credit(): number {
    return this.#limit - this.#link.delivery_count;
  }

  #grant(credit: number): void {
    this.#limit = this.#link.delivery_count + credit;
    this.#link.credit = credit;
    this.#link.issue_flow = true;
  }
}
