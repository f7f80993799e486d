// A Kafka with TLS, SCRAM and ACLs, an Artemis with TLS and a password, and the manifests that reach them.
import { newAuthority } from './certificates.ts';
import { lifeline, yamlOf } from './cli.ts';
import type { Acl } from './kafka-peer.ts';
import { startSecuredKafka } from './kafka-secured.ts';
import { startSecuredArtemis } from './secured-artemis.ts';

export const ref = (key: string) => ({ secretKeyRef: { name: 'brokers', key } });

export type SecuredBrokers = Awaited<ReturnType<typeof startSecuredBrokers>>;

export async function startSecuredBrokers() {
  const starting = [startSecuredKafka(), startSecuredArtemis()] as const;
  const stop = () => Promise.allSettled(starting.map(async (each) => (await each).stop()));
  const [kafka, artemis] = await Promise.all(starting).catch(async (error) => {
    await stop();
    throw error;
  });
  const passwords = { kafka: 'planted-kafka-password', wrong: 'planted-wrong-password', ...artemis.passwords };
  const authorities = { kafkaCa: kafka.authority.cert, mqCa: artemis.authority.cert };
  const stringData = { ...passwords, ...authorities, otherCa: (await newAuthority('Another authority')).cert };

  return {
    kafka,
    artemis,
    passwords,
    stop,
    secret: { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'brokers' }, stringData },

    /** A `spec.kafka`. The options name keys of the Secret. */
    kafkaAs: (username: string, { password = 'kafka', ca = 'kafkaCa' } = {}) => ({
      bootstrapServers: [kafka.at.sasl],
      tls: { ca: ref(ca) },
      sasl: { mechanism: 'SCRAM-SHA-512', username, password: ref(password) },
    }),

    /** A `spec.mq`. */
    mqAs: (username = 'app', { password = username, ca = 'mqCa' } = {}) => ({
      amqp: { url: artemis.tlsUrl, tls: { ca: ref(ca) }, username, password: ref(password) },
    }),

    /** Creates the manifests' users, with the ACLs that `lifeline check --acls` prints and `keep` accepts. */
    async admit(manifests: object[], keep: (acl: Acl, user: string) => boolean = () => true) {
      const printed = await lifeline(['check', '-f', '-', '--acls', '-o', 'json'], { input: yamlOf(...manifests) });
      if (printed.code !== 0) throw new Error(printed.stderr);
      const admitted = JSON.parse(printed.stdout).items.map(async ({ principal, acls }) => {
        const user = principal.replace('User:', '');
        const each = acls.flatMap(({ resource, operations }) =>
          operations.map((operation) => ({ ...resource, operation })),
        );
        await kafka.java.addUser(user, passwords.kafka);
        await kafka.java.setAcls(
          user,
          each.filter((acl) => keep(acl, user)),
        );
      });
      await Promise.all(admitted);
    },
  };
}
