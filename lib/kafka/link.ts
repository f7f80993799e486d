import loggers from 'kafkajs/src/loggers/index.js';
import Connection from 'kafkajs/src/network/connection.js';
import createSocketFactory from 'kafkajs/src/network/socketFactory.js';
import Encoder from 'kafkajs/src/protocol/encoder.js';
import { Misconfigured } from '../../crds/faults.ts';
import type { Call } from './call.ts';
import { apiVersions, type Message } from './messages.ts';
import { INIT_PRODUCER_ID } from './own-messages.ts';
import { Setback } from './refusals.ts';

const CONNECT_MS = 5000;

// Every failure reaches the caller as a fault, so kafkajs's log would only repeat it at each retry.
const logger = loggers.createLogger({ level: loggers.LEVELS.NOTHING, logCreator: () => () => undefined });
const socketFactory = createSocketFactory();

class QuietConnection extends Connection {
  constructor(host: string, port: number, clientId: string) {
    super({ host, port, clientId, logger, socketFactory, connectionTimeout: CONNECT_MS, enforceRequestTimeout: false });
    // It would re-arm itself every millisecond for ever, to look at a queue that we never fill.
    this.requestQueue.scheduleCheckPendingRequests = () => undefined;
  }

  /** This runs in the socket's event handler, where a throw would end the process. */
  override processData(data: Buffer): void {
    try {
      super.processData(data);
      // What is left is an empty view, which would keep the whole answer in memory.
      if (this.bytesBuffered === 0) this.chunks = [];
    } catch {
      this.socket?.destroy(new Error('the answer is not in the Kafka protocol'));
    }
  }
}

/** One socket to a broker, for one request at a time. Any failure ends it. */
export class Link {
  readonly #address: string;
  readonly #clientId: string;
  readonly #connection: Connection;

  /** `address` is HOST:PORT. */
  constructor(address: string, clientId: string) {
    const colon = address.lastIndexOf(':');
    const host = address.slice(0, colon).replace(/^\[|\]$/g, '');
    this.#address = address;
    this.#clientId = clientId;
    this.#connection = new QuietConnection(host, Number(address.slice(colon + 1)), clientId);
  }

  get usable(): boolean {
    return this.#connection.isConnected() && this.#connection.socket?.writable === true;
  }

  async open(call: Call): Promise<void> {
    const offered = await this.#guard(call, CONNECT_MS, async () => {
      await this.#connection.connect();
      this.#connection.socket?.setNoDelay();
      return this.#exchange(apiVersions({}));
    });
    const { apiKey, apiVersion } = INIT_PRODUCER_ID;
    if (offered.apiVersions.some((api) => api.apiKey === apiKey && api.maxVersion >= apiVersion)) return;
    this.close();
    throw new Misconfigured('UnsupportedKafka', `${this.#address} is not a broker of Kafka 2.5 or later`);
  }

  async send<Answer>(message: Message<Answer>, call: Call, limitMs: number): Promise<Answer> {
    try {
      return await this.#guard(call, limitMs, () => this.#exchange(message));
    } catch (error) {
      call.lostRequest = true;
      throw error;
    }
  }

  close(): void {
    // With an error, so that kafkajs clears its connection timer and drops its request.
    this.#connection.socket?.destroy(new Error('closed'));
  }

  async #guard<T>(call: Call, limitMs: number, work: () => Promise<T>): Promise<T> {
    let cause = 'no answer in time';
    try {
      const result = await call.within(limitMs, work());
      if (result !== undefined) return result;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      cause = code ?? message;
    }
    this.close();
    call.throwIfCancelled();
    throw new Setback('KafkaUnreachable', `cannot reach the Kafka broker at ${this.#address} (${cause})`);
  }

  /** Frames the request here, since `Connection.send` would copy a commit's batches twice. */
  async #exchange<Answer>(message: Message<Answer>): Promise<Answer> {
    const body = await message.encode();
    const { socket, requestQueue } = this.#connection;
    if (!socket || !this.usable) throw new Error('the connection was closed');
    const correlationId = this.#connection.nextCorrelationId();
    const head = new Encoder().writeInt32(0).writeInt16(message.apiKey).writeInt16(message.apiVersion);
    const { buffer: header } = head.writeInt32(correlationId).writeString(this.#clientId);
    header.writeInt32BE(body.reduce((size, part) => size + part.length, header.length - 4));

    const sendRequest = (): void => {
      socket.cork();
      for (const part of [header, ...body]) socket.write(part);
      socket.uncork();
    };
    const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
      requestQueue.push({ entry: { correlationId, resolve, reject }, expectResponse: true, sendRequest });
    });
    return message.decode(payload);
  }
}
