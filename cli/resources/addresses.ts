// Applies --address to a resource's own connections.
import type { MqConnection } from '../../crds/mq.ts';
import type { Resource } from '../../crds/resource.ts';
import type { Addresses } from '../flags.ts';

function redirectUrl(url: string, addresses: Addresses): string {
  const { protocol, hostname, port } = new URL(url);
  const to = addresses.get(`${hostname}:${port || (protocol === 'amqps:' ? 5671 : 5672)}`);
  return to ? `${protocol}//${to}` : url;
}

/** IBM writes a list of HOST(PORT). */
const redirectConnectionName = (list: string, addresses: Addresses): string =>
  list.replace(/([^\s,()]+)(?:\((\d+)\))?/g, (whole, host: string, port: string | undefined) => {
    return addresses.get(`${host}:${port ?? 1414}`)?.replace(/:(\d+)$/, '($1)') ?? whole;
  });

export function redirectMq(mq: MqConnection, addresses: Addresses): MqConnection {
  const { amqp, ibm } = mq;
  return {
    ...mq,
    ...(amqp && { amqp: { ...amqp, url: redirectUrl(amqp.url, addresses) } }),
    ...(ibm?.connectionName && {
      ibm: { ...ibm, connectionName: redirectConnectionName(ibm.connectionName, addresses) },
    }),
  };
}

/** For a workload, which knows only its spec: Kafka's brokers must advertise addresses that it can reach. */
export function redirect<R extends Resource>(resource: R, addresses: Addresses): R {
  const { spec } = resource;
  const bootstrapServers = spec.kafka.bootstrapServers.map((server) => addresses.get(server) ?? server);
  const mq = 'mq' in spec && { mq: redirectMq(spec.mq, addresses) };
  return { ...resource, spec: { ...spec, kafka: { ...spec.kafka, bootstrapServers }, ...mq } };
}
