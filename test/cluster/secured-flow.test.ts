import { rootCertificates } from 'node:tls';
import { afterAll, beforeAll } from 'vitest';
import { defaultPort, workloadEnv } from '../../lib/service/workload-contract.ts';
import { kubectl } from '../../sandbox/clients.ts';
import { lifeline } from '../support/cli.ts';
import { sharedCluster } from '../support/cluster.ts';
import { clientEvent } from '../support/flow.ts';
import { startJmsPeer, type JmsPeer } from '../support/jms-peer.ts';
import { clientPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';
import { installDefinitions, post, test } from '../support/operator-bench.ts';
import { ref, startSecuredBrokers, type SecuredBrokers } from '../support/secured-flow.ts';
import { startWebServer } from '../support/web-server.ts';

let brokers: SecuredBrokers;
let jms: JmsPeer;
beforeAll(async () => {
  [brokers] = await Promise.all([startSecuredBrokers(), installDefinitions()]);
  jms = await startJmsPeer(brokers.artemis.url, { username: 'app', password: brokers.passwords.app });
});
afterAll(() => Promise.all([jms?.stop(), brokers?.stop()]));

const signingKey = `whsec_${Buffer.from('planted-signing-key-0123456789').toString('base64')}`;
const person = { first_name: 'Planted', last_name: 'Planted', email: 'planted@example.com' };
/** One for each way in which an event's content could get into an error. */
const plantedEvents = [
  clientEvent('planted-good', 1, person),
  clientEvent('planted-category', 99, person),
  clientEvent('planted-invalid', 1, { ...person, address: { street: 'Planted' } }),
  clientEvent('planted-type', 1, person).replace('ClientUpdated', 'PlantedType'),
  `{"first_name": Planted}`,
];

/** A company's bundle is the public authorities and then its own, which is more than a variable can hold. */
function inBundle(own: string) {
  const publicOnes = `${rootCertificates.join('\n')}\n`;
  return publicOnes.repeat(Math.ceil(200_000 / publicOnes.length)) + own;
}

/** Starts an operator, and gives the means to run resources as users of their own and to see all that they show. */
async function securedNamespace(bench) {
  const { namespace } = bench;
  const { secret } = brokers;
  await post(`/api/v1/namespaces/${namespace}/secrets`, {
    ...secret,
    stringData: { ...secret.stringData, signingKey, kafkaCa: inBundle(secret.stringData.kafkaCa) },
  });
  const operator = await bench.start();
  const pod = { env: [{ name: workloadEnv.logLevel, value: 'debug' }] };
  const get = (...args: string[]) => kubectl(sharedCluster(), [...args, '-n', namespace]);
  const shownBy = async ({ metadata, status }) => [
    await get('logs', metadata.name),
    ...(await Promise.all(
      ['metrics', 'report'].map(async (path) => (await fetch(`http://${status.podIP}:${defaultPort}/${path}`)).text()),
    )),
  ];

  return {
    async apply(plans: Record<string, [kind: typeof clientPipeline, spec: object]>, keep?) {
      const named = Object.entries(plans).map(([name, [kind, spec]]) => ({
        name,
        kind,
        spec: { kafka: brokers.kafkaAs(name), pod, ...spec },
      }));
      await brokers.admit(
        named.map(({ name, kind, spec }) => kind(spec, { name, namespace })),
        keep,
      );
      const created = named.map(async ({ name, kind, spec }) => [name, await bench.create(kind, spec, { name })]);
      return Object.fromEntries(await Promise.all(created));
    },

    /** Every log, metric, Event and object but the Secret, and every status that was ever written. */
    async everythingShown() {
      const pods = JSON.parse(await get('get', 'pods', '-o', 'json')).items;
      const texts = await Promise.all([
        ...pods.map(shownBy),
        get('get', 'events,deployments,pods,configmaps,lifeline', '-o', 'json'),
        operator.get('/metrics').then((response) => response.text()),
      ]);
      return [...texts.flat(), ...operator.lines, ...operator.proxy.writes().map(({ body }) => body)].join('\n');
    },
  };
}

/** Those that occur, as they are or in base64. */
function leaks(shown: string, personal: string[] = []) {
  const secrets = [...Object.values(brokers.passwords), signingKey.slice('whsec_'.length)];
  const encoded = secrets.map((secret) => Buffer.from(secret).toString('base64').slice(0, -4));
  return ['planted', 'Planted', ...secrets, ...encoded, ...personal].filter((text) => shown.includes(text));
}

test.concurrent(
  'the whole flow runs on the printed ACLs alone, and shows no secret or personal data',
  async ({ bench, expect, onTestFinished }) => {
    const subscriber = await startWebServer({ onTestFinished }, (_, response) => response.end());
    const webhook = { url: subscriber.url, secret: ref('signingKey') };

    const [flows, mq] = [await securedNamespace(bench), brokers.mqAs()];
    await jms.send(
      'RAWTX',
      plantedEvents.map((text) => ({ text, correlationId: 'planted-key', properties: { who: 'Planted' } })),
    );
    const { simulator, pipeline, outward, concurrent } = await flows.apply({
      simulator: [simulatorRun, { mq, events: 60, clients: 10 }],
      bridge: [mqKafkaBridge, { mq }],
      pipeline: [clientPipeline, { routes: [{ name: 'all', topic: 'routed', webhook }] }],
      outward: [mqKafkaBridge, { mq, direction: 'KafkaToMq', topic: 'routed', queue: 'OUT' }],
      concurrent: [mqKafkaBridge, { mq, delivery: 'AtLeastOnce', queue: 'OUT', topic: 'back' }],
    });
    await expect.poll(pipeline.status).toMatchObject({ processed: 65, deadLetters: 4, webhooks: [{ delivered: 61 }] });
    await expect.poll(simulator.status).toMatchObject({ phase: 'Completed', sent: 60 });
    await expect.poll(outward.status).toMatchObject({ forwarded: 61, lag: 0 });
    await expect.poll(concurrent.status).toMatchObject({ forwarded: 61, lag: 0 });
    for (const each of [pipeline, outward, concurrent]) await expect.poll(each.ready).toMatchObject({ status: 'True' });

    await brokers.kafka.java.produce('lf-categories', [{ key: '99', value: '{"category_name":"Late"}' }]);
    const replay = ['dlq', 'replay', 'clientpipeline/pipeline', '--reason', 'UnknownCategory', '-n', bench.namespace];
    expect(await lifeline(replay, { env: { KUBECONFIG: sharedCluster().kubeconfig } })).toMatchObject({ code: 0 });
    await expect.poll(pipeline.status).toMatchObject({ deadLettersPending: 3, routes: [{ count: 62 }] });
    await expect.poll(() => brokers.kafka.java.consume('back')).toHaveLength(62);
    await expect.poll(simulator.pods).toEqual([]);

    const clients = (await brokers.kafka.java.consume('back')).map(({ value }) => JSON.parse(value ?? ''));
    const personal = clients.flatMap(({ address, email, phone }) => [address, email, phone]).filter(Boolean);
    expect(personal).toContain(person.email);
    const shown = await flows.everythingShown();
    expect(shown).toContain('UnknownCategory');
    expect(leaks(shown, personal)).toEqual([]);
  },
);

test.concurrent(
  'a wrong password, an untrusted certificate and a missing ACL each show as the cause',
  async ({ bench, expect }) => {
    const flows = await securedNamespace(bench);
    const bridge = (name: string, spec: object) => [
      mqKafkaBridge,
      { mq: brokers.mqAs(), queue: name, topic: name, ...spec },
    ];
    const faults = {
      password: [
        { kafka: brokers.kafkaAs('password', { password: 'wrong' }) },
        'AuthenticationFailed',
        'kafka.sasl.password',
      ],
      authority: [{ kafka: brokers.kafkaAs('authority', { ca: 'otherCa' }) }, 'UntrustedCertificate', 'kafka.tls.ca'],
      acl: [{}, 'NotAuthorized', 'transactional id'],
      'mq-password': [
        { mq: brokers.mqAs('app', { password: 'wrong' }) },
        'AuthenticationFailed',
        brokers.artemis.tlsUrl.slice('amqps://'.length),
      ],
      'mq-authority': [{ mq: brokers.mqAs('app', { ca: 'otherCa' }) }, 'UntrustedCertificate', 'mq.amqp.tls.ca'],
    } as const;
    const created = await flows.apply(
      Object.fromEntries(Object.entries(faults).map(([name, [spec]]) => [name, bridge(name, spec)])),
      ({ type }, user) => user !== 'acl' || type !== 'transactionalId',
    );
    for (const [name, [, reason, advice]] of Object.entries(faults)) {
      await expect
        .poll(created[name].ready)
        .toMatchObject({ status: 'False', reason, message: expect.stringContaining(advice) });
      await expect.poll(async () => JSON.stringify(await created[name].events())).toContain(reason);
    }
    // The operator may meet a fault of Kafka before the pod has started.
    let shown = '';
    await expect.poll(async () => (shown = await flows.everythingShown())).toContain('kafka.sasl.password');
    expect(leaks(shown)).toEqual([]);
  },
);
