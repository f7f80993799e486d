import type * as Ibm from 'ibmmq';
import type { OutgoingWireMessage, WireMessage } from '../../jms/wire-message.ts';
import { connectOptions } from './connect-options.ts';
import { codes, descriptorOf, isWarning, outcomeOf, reasonOf, resultOf, unless, unpadded } from './mqi.ts';
import type { Batch, ConnectSettings, GetOptions, Verbs } from './protocol.ts';

/** Each get is a round trip, so on a slow link a batch ends early, well within the call's deadline. */
const maxFillMs = 3000;

/** The verbs as MQI calls. Every one of them blocks. */
export class Connection implements Verbs {
  readonly #mq: typeof Ibm;
  #queueManager!: Ibm.MQQueueManager;
  #queue!: Ibm.MQObject;
  #buffer = Buffer.allocUnsafe(64 * 1024);
  #inHand = 0;

  constructor(mq: typeof Ibm) {
    this.#mq = mq;
  }

  connect(settings: ConnectSettings): void {
    const options = connectOptions(this.#mq, settings);
    this.#queueManager = resultOf((done) => this.#mq.ConnxSync(settings.queueManager, options, done));
  }

  openInput(queue: string): string | undefined {
    const { MQC } = this.#mq;
    const name = this.#named(queue);
    this.#queue = this.#open(name, [MQC.MQOO_INPUT_EXCLUSIVE, MQC.MQOO_BROWSE, MQC.MQOO_NO_READ_AHEAD]);
    // An alias has no BOQNAME of its own.
    const backoutQueue = this.#inquire(unpadded(name.ResolvedQName) || queue, MQC.MQCA_BACKOUT_REQ_Q_NAME);
    return unpadded(String(backoutQueue ?? '')) || undefined;
  }

  openOutput(queue: string): void {
    const { MQC } = this.#mq;
    // Bound to one instance of a cluster queue, so that order is kept.
    this.#queue = this.#open(this.#named(queue), [MQC.MQOO_OUTPUT, MQC.MQOO_BIND_ON_OPEN]);
  }

  get({ maxMessages, maxBytes, waitMs }: GetOptions): Batch {
    const messages: WireMessage[] = [];
    const end = performance.now() + waitMs + maxFillMs;
    for (let bytes = 0; messages.length < maxMessages && bytes < maxBytes && performance.now() < end;) {
      const first = messages.length === 0;
      const { error, length, descriptor } = this.#getOne([this.#mq.MQC.MQGMO_SYNCPOINT], first ? waitMs : 0);
      const reason = reasonOf(error);
      if (reason === codes.bufferTooSmall) {
        // No larger than needed, and for the start of a batch: past the channel's limit, the get fails the whole batch.
        if (!first) break;
        this.#buffer = Buffer.allocUnsafe(Math.max(length, this.#buffer.length + 1));
      } else if (!error || isWarning(error)) {
        messages.push({ descriptor: descriptorOf(descriptor), data: Buffer.from(this.#buffer.subarray(0, length)) });
        bytes += length;
        this.#inHand += 1;
      } else if (reason === codes.syncpointLimit && this.#inHand > 0) {
        return { messages, full: true };
      } else if (reason === codes.noMessage || (reason === codes.getInhibited && !first)) {
        break;
      } else {
        throw error;
      }
    }
    return { messages, full: false };
  }

  put(messages: OutgoingWireMessage[]): void {
    for (const message of messages) {
      const put = (): boolean =>
        this.#put(message, [], (...parameters) => this.#mq.PutSync(this.#queue, ...parameters));
      if (unless([codes.syncpointLimit], put)) continue;
      this.commit();
      put();
    }
  }

  /** The copy keeps its sender and put time only where the user has the authority to set them. */
  putCopy(queue: string, message: WireMessage): void {
    const put = (options: Ibm.MQC_MQPMO[]): boolean =>
      this.#put(message, options, (...parameters) =>
        this.#mq.Put1Sync(this.#queueManager, this.#named(queue), ...parameters),
      );
    if (!unless([codes.notAuthorized], () => put([this.#mq.MQC.MQPMO_SET_ALL_CONTEXT]))) put([]);
  }

  /** Here a warning is a failure: it says that the work was backed out. */
  commit(): void {
    this.#mq.Cmit(this.#queueManager);
    this.#inHand = 0;
  }

  isEmpty(): boolean {
    const { MQC } = this.#mq;
    const { error } = this.#getOne([MQC.MQGMO_BROWSE_FIRST, MQC.MQGMO_ACCEPT_TRUNCATED_MSG], 0, Buffer.alloc(1));
    if (reasonOf(error) === codes.noMessage) return true;
    if (error && !isWarning(error)) throw error;
    return false;
  }

  /** The queue manager's figure leaves out what has been got but not committed. */
  depth(queue: string): number | undefined {
    const depth = this.#inquire(queue, this.#mq.MQC.MQIA_CURRENT_Q_DEPTH);
    return typeof depth === 'number' && depth >= 0 ? depth + this.#inHand : undefined;
  }

  /** Disconnecting commits an open unit of work, so it must never follow a rollback that failed on a live connection. */
  disconnect(): void {
    unless([codes.connectionBroken], () => this.#mq.Back(this.#queueManager));
    this.#mq.DiscSync(this.#queueManager, () => undefined);
  }

  #named(queue: string): Ibm.MQOD {
    return Object.assign(new this.#mq.MQOD(), { ObjectName: queue });
  }

  #open(name: Ibm.MQOD, options: Ibm.MQC_MQOO[]): Ibm.MQObject {
    const all = [...options, this.#mq.MQC.MQOO_FAIL_IF_QUIESCING];
    return resultOf((done) => this.#mq.OpenSync(this.#queueManager, name, all, done));
  }

  #inquire(queue: string, selector: Ibm.MQAttr['selector']): string | number | undefined {
    return unless([codes.notAuthorized, codes.notForThisQueueType], () => {
      const handle = this.#open(this.#named(queue), [this.#mq.MQC.MQOO_INQUIRE]);
      try {
        const attribute = new this.#mq.MQAttr(selector);
        this.#mq.Inq(handle, [attribute]);
        return attribute.value;
      } finally {
        this.#mq.CloseSync(handle, 0, () => undefined);
      }
    });
  }

  /** Unconverted, with its properties as an RFH2 whatever the queue's PROPCTL says. */
  #getOne(
    options: Ibm.MQC_MQGMO[],
    waitMs: number,
    buffer = this.#buffer,
  ): { error: Ibm.MQError | null; length: number; descriptor: Ibm.MQMD } {
    const { MQC, MQGMO, MQMD } = this.#mq;
    const descriptor = new MQMD();
    const get = Object.assign(new MQGMO(), {
      Options: [...options, MQC.MQGMO_PROPERTIES_FORCE_MQRFH2, waitMs > 0 ? MQC.MQGMO_WAIT : MQC.MQGMO_NO_WAIT],
      WaitInterval: waitMs,
      MatchOptions: MQC.MQMO_NONE,
    });
    const { error, value } = outcomeOf<number>((done) => this.#mq.GetSync(this.#queue, descriptor, get, buffer, done));
    return { error, length: value, descriptor };
  }

  #put(
    { descriptor, data }: OutgoingWireMessage,
    options: Ibm.MQC_MQPMO[],
    verb: (descriptor: Ibm.MQMD, options: Ibm.MQPMO, data: Buffer, done: (error: Ibm.MQError | null) => void) => void,
  ): true {
    const { MQC, MQMD, MQPMO } = this.#mq;
    const put = Object.assign(new MQPMO(), { Options: [...options, MQC.MQPMO_SYNCPOINT, MQC.MQPMO_SYNC_RESPONSE] });
    const { error } = outcomeOf((done) => verb(Object.assign(new MQMD(), descriptor), put, data, done));
    if (error && !isWarning(error)) throw error;
    return true;
  }
}
