import net from 'node:net';
import tls from 'node:tls';
import { tlsOptions } from '../../../crds/certificates.ts';
import { Misconfigured } from '../../../crds/faults.ts';
import type { AmqpConnection } from '../../../crds/mq.ts';
import type { Secrets } from '../../../crds/secret.ts';

export const tlsField = 'mq.amqp.tls';

export interface Dialled {
  host: string;
  port: number;
  socket: net.Socket;
  /** The event before which nothing may be written. With TLS it follows the certificate's verification. */
  ready: 'connect' | 'secureConnect';
}

export function dial(settings: AmqpConnection, secrets: Secrets): Dialled {
  if (!URL.canParse(settings.url)) throw new Misconfigured('InvalidAddress', 'mq.amqp.url does not name a valid host');
  const url = new URL(settings.url);
  const secure = url.protocol === 'amqps:' || settings.tls !== undefined;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || (secure ? 5671 : 5672));
  if (!secure) return { host, port, socket: net.connect({ host, port, noDelay: true }), ready: 'connect' };
  const servername = net.isIP(host) ? undefined : host;
  const socket = tls.connect({ host, port, servername, ...tlsOptions(settings.tls ?? {}, secrets, tlsField) });
  return { host, port, socket: socket.setNoDelay(), ready: 'secureConnect' };
}

type Mechanisms = Record<string, { start(respond: (error: undefined, response: Buffer) => void): void }>;

/** The one SASL mechanism to log in by. rhea's own PLAIN cuts a password short that is not ASCII. */
export function mechanisms({ username, password }: AmqpConnection, secrets: Secrets): Mechanisms {
  const [name, response] =
    username && password ? ['PLAIN', `\0${username}\0${secrets(password)}`] : ['ANONYMOUS', 'anonymous'];
  return { [name]: { start: (respond) => respond(undefined, Buffer.from(response)) } };
}
