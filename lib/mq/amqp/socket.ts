import net from 'node:net';
import tls from 'node:tls';
import { splitAddress } from '../../address.ts';
import { tlsOptions, verifyHost } from '../../certificates.ts';
import { Misconfigured } from '../../faults.ts';
import type { AmqpConnection } from '../../../crds/mq.ts';
import type { Secrets } from '../../../crds/secret.ts';
import type { Transport } from './rhea/internals.ts';

export const tlsField = 'mq.amqp.tls';

const isSecure = ({ url, tls }: AmqpConnection): boolean => url.startsWith('amqps:') || tls !== undefined;

/** Returns the broker's HOST:PORT. The settings must have a single URL, not a failover list. */
export function brokerAddress(settings: AmqpConnection): string {
  if (!URL.canParse(settings.url)) throw new Misconfigured('InvalidAddress', 'mq.amqp.url does not name a valid host');
  const { hostname, port } = new URL(settings.url);
  return `${hostname}:${port || (isSecure(settings) ? 5671 : 5672)}`;
}

export function dial(settings: AmqpConnection, secrets: Secrets, addresses?: ReadonlyMap<string, string>): Transport {
  const address = brokerAddress(settings);
  const named = splitAddress(address);
  const via = splitAddress(addresses?.get(address) ?? address);
  if (!isSecure(settings)) return { ...named, socket: net.connect({ ...via, noDelay: true }), ready: 'connect' };
  const socket = tls.connect({
    ...via,
    ...verifyHost(named.host),
    ...tlsOptions(settings.tls ?? {}, secrets, tlsField),
  });
  return { ...named, socket: socket.setNoDelay(), ready: 'secureConnect' };
}

export function saslResponse({ username, password }: AmqpConnection, secrets: Secrets): [mechanism: string, string] {
  return username && password
    ? ['PLAIN', `\0${username}\0${secrets(password).toString()}`]
    : ['ANONYMOUS', 'anonymous'];
}
