import type { MqConnection } from '../../crds/mq.ts';
import { connectAmqp } from './amqp/driver.ts';
import type { Mq, MqOptions } from './port.ts';

/** Picks the driver. Nothing is opened before the first call that needs the broker. */
export function connectMq(connection: MqConnection, options: MqOptions): Mq {
  return connectAmqp(connection.amqp, options);
}
