import { Unavailable } from '../../../crds/faults.ts';
import type { QueueMessage, ReceiveOptions, Source } from '../port.ts';
import type { Connection } from './connection.ts';
import { decodeMessage } from './decode-message.ts';
import { Inbox } from './inbox.ts';
import type { Management } from './management.ts';
import { Outbox } from './outbox.ts';
import { ParkedCopies } from './parked-copies.ts';
import { queueTerminus, Session } from './session.ts';

interface Parts {
  session: Session;
  inbox: Inbox;
  management: Management;
  backoutQueue: string;
  exclusive: boolean;
}

const handoverChecks = 10;
const handoverPauseMs = 100;

export function openSource(
  connection: Connection,
  management: Management,
  { queue, backoutQueue = `${queue}.BACKOUT` }: { queue: string; backoutQueue?: string },
): Promise<Source> {
  const session = new Session(connection, queue);
  return session.setUp(async () => {
    const inbox = await Inbox.attach(session, queueTerminus(queue));
    const exclusive = await verifyAlone(session, management);
    return new QueueSource({ session, inbox, management, backoutQueue, exclusive });
  });
}

/** Each contender attaches before it counts, so of two that race at least one sees the other. */
async function verifyAlone({ address: queue, life }: Session, management: Management): Promise<boolean> {
  const consumers = await management.count(queue, 'getConsumerCount');
  // A count of none is of some other queue: the name is that of an address.
  if (!consumers) return false;
  if (consumers > 1) {
    throw new Unavailable('QueueInUse', `queue ${queue} has another consumer, and exactly once needs it alone`);
  }
  // The broker stops counting a consumer before it has put that consumer's messages back.
  for (let check = 0; check < handoverChecks; check++) {
    if (!(await management.count(queue, 'getDeliveringCount'))) return true;
    await life.wait(() => false, handoverPauseMs);
  }
  throw new Unavailable('QueueInUse', `an earlier consumer's transaction still holds messages of queue ${queue}`);
}

class QueueSource implements Source {
  readonly exclusive: boolean;
  readonly #parts: Parts;
  readonly #copies: ParkedCopies;
  readonly #inHand = new Map<QueueMessage, Buffer>();
  #backout: Outbox | undefined;

  constructor(parts: Parts) {
    this.exclusive = parts.exclusive;
    this.#parts = parts;
    this.#copies = new ParkedCopies(parts.session.address);
  }

  async receive(options: ReceiveOptions): Promise<QueueMessage[]> {
    const arrivals = await this.#parts.inbox.take(options);
    return arrivals.map(({ encoded }) => {
      const message = decodeMessage(encoded);
      this.#inHand.set(message, encoded);
      return message;
    });
  }

  async park(message: QueueMessage): Promise<string> {
    const { session, backoutQueue } = this.#parts;
    session.life.check();
    const encoded = this.#inHand.get(message);
    if (!encoded) throw new RangeError('only a message in hand can be parked');
    try {
      this.#backout ??= await Outbox.toQueue(session.connection, backoutQueue);
      await this.#backout.send([this.#copies.of(message, encoded)]);
      return backoutQueue;
    } catch (error) {
      // A commit must not remove a message whose copy was not stored.
      await this.close();
      throw error;
    }
  }

  commit(): Promise<void> {
    this.#inHand.clear();
    return this.#parts.inbox.accept();
  }

  async isEmpty(): Promise<boolean> {
    const { inbox } = this.#parts;
    const depth = await this.depth();
    return depth === undefined ? inbox.isDry() : depth <= inbox.inHand;
  }

  async depth(): Promise<number | undefined> {
    const { session, management } = this.#parts;
    session.life.check();
    return this.exclusive ? management.count(session.address, 'getMessageCount') : undefined;
  }

  // Detaching puts everything back at once and in order, which releasing one by one would not.
  async close(): Promise<void> {
    await Promise.all([this.#parts.session.close(), this.#backout?.close()]);
  }
}
