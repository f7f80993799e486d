import { Unavailable } from '../../../crds/faults.ts';
import type { AmqpConnection } from '../../../crds/mq.ts';
import type { Mq, MqOptions } from '../port.ts';
import { Connection } from './connection.ts';
import { encodeMessage } from './encode-message.ts';
import { Management } from './management.ts';
import { Outbox } from './outbox.ts';
import { openSource } from './source.ts';

interface Broker {
  connection: Connection;
  management: Management;
}

/** Everything shares one connection, which the first call after a failure replaces. */
export function connectAmqp(settings: AmqpConnection, { clientId, log }: MqOptions): Mq {
  let current: Broker | undefined;
  let closed: Unavailable | undefined;

  async function broker(): Promise<Broker> {
    if (closed) throw closed;
    if (!current || current.connection.life.fault) {
      const connection = new Connection(settings, clientId);
      current = { connection, management: new Management(connection, log) };
    }
    const opening = current;
    await opening.connection.opened();
    return opening;
  }

  return {
    async source(options) {
      const { connection, management } = await broker();
      return openSource(connection, management, options);
    },
    async sender(queue) {
      const outbox = await Outbox.toQueue((await broker()).connection, queue);
      return {
        send: (messages) => outbox.send(messages.map(encodeMessage)),
        close: () => outbox.close(),
      };
    },
    async depth(queue) {
      return (await broker()).management.count(queue, 'getMessageCount');
    },
    async close() {
      closed ??= new Unavailable('MqClosed', 'the connection to the broker is closed');
      await current?.connection.close(closed);
    },
  };
}
