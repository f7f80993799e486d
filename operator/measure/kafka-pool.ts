import type { KafkaConnection } from '../../crds/kafka.ts';
import { secretValues, type Secrets } from '../../crds/secret.ts';
import { Misconfigured } from '../../lib/faults.ts';
import type { Kafka } from '../../lib/kafka/port.ts';
import { shortHash } from '../children/names.ts';

export type ConnectKafka = (
  connection: KafkaConnection,
  secrets: Secrets,
  verifyCluster?: (id: string) => void,
) => Kafka;

/** A client is shared, so its fault cannot name a resource. */
export class OtherCluster extends Misconfigured {
  readonly found: string;

  constructor(found: string) {
    super('KafkaChanged', `kafka.bootstrapServers leads to another Kafka cluster, ${found}`);
    this.found = found;
  }
}

export function expectCluster(expected: string | undefined, found: string | undefined): void {
  if (expected !== undefined && found !== undefined && found !== expected) throw new OtherCluster(found);
}

/** The key includes the credentials, so that no resource reads Kafka with another's permissions. */
export function connectionKey(connection: KafkaConnection, secrets: Secrets): string {
  const credentials = secretValues(connection).map((reference) => secrets(reference).toString('base64'));
  return shortHash(JSON.stringify([connection, credentials]), 64);
}

export interface PooledClient {
  kafka: Kafka;
  release(): Promise<void>;
}

/** Shares one Kafka client among resources with the same settings, and closes it when the last one releases it. */
export class KafkaPool {
  readonly #connect: ConnectKafka;
  readonly #clients = new Map<string, { kafka: Kafka; users: number }>();

  constructor(connect: ConnectKafka) {
    this.#connect = connect;
  }

  /** With `clusterId`, the client refuses every other cluster, and so never learns or prefers that one's brokers. */
  share(connection: KafkaConnection, secrets: Secrets, clusterId?: string): PooledClient {
    const key = `${connectionKey(connection, secrets)} ${clusterId ?? ''}`;
    const verify = clusterId === undefined ? undefined : (found: string) => expectCluster(clusterId, found);
    const client = this.#clients.get(key) ?? { kafka: this.#connect(connection, secrets, verify), users: 0 };
    this.#clients.set(key, client);
    client.users += 1;
    return {
      kafka: client.kafka,
      release: async () => {
        client.users -= 1;
        if (client.users > 0) return;
        this.#clients.delete(key);
        await client.kafka.close();
      },
    };
  }
}
