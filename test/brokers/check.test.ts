import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { resource } from '../../crds/resource.ts';
import { applicationId } from '../../lib/state/identity.ts';
import { freePort, loopback } from '../../runner/ports.ts';
import { lifeline, manifestFile, yamlOf } from '../support/cli.ts';
import { startJmsPeer, type JmsPeer } from '../support/jms-peer.ts';
import { plainUser } from '../support/kafka-secured.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';
import { ref, startSecuredBrokers, type SecuredBrokers } from '../support/secured-flow.ts';
import { unique } from '../support/servers.ts';
import { startWorkload } from '../support/workload.ts';

let brokers: SecuredBrokers;
let jms: JmsPeer;
beforeAll(async () => {
  brokers = await startSecuredBrokers();
  jms = await startJmsPeer(brokers.artemis.url, { username: 'app', password: brokers.passwords.app });
});
afterAll(() => Promise.all([jms?.stop(), brokers?.stop()]));

const run = (manifests: object[], ...flags: string[]) =>
  lifeline(['check', '-f', '-', ...flags], { input: yamlOf(brokers.secret, ...manifests) });

/** The findings that did not pass, by the resource's name. */
async function complaints(manifests: object[]) {
  const { code, stdout, stderr } = await run(manifests, '-o', 'json');
  for (const password of Object.values(brokers.passwords)) expect(stdout + stderr).not.toContain(password);
  const lines = ({ findings }) =>
    findings.flatMap(({ outcome, area, reason, message }) =>
      outcome === 'passed' ? [] : [`${area} ${reason ?? outcome}: ${message}`],
    );
  return { code, ...Object.fromEntries(JSON.parse(stdout).items.map((item) => [item.name, lines(item)])) };
}

const bridge = (name: string, spec: object = {}) =>
  mqKafkaBridge({ kafka: brokers.kafkaAs('any'), mq: brokers.mqAs(), queue: name, topic: name, ...spec }, { name });
const one = (pattern: RegExp) => [expect.stringMatching(pattern)];

describe.concurrent('lifeline check', () => {
  test('passes with the printed ACLs alone, and takes no message and creates no topic', async () => {
    const [queue, mq] = [unique('queue'), brokers.mqAs()];
    const manifests = [
      simulatorRun({ kafka: brokers.kafkaAs('simulator'), mq, queue }),
      mqKafkaBridge({ kafka: brokers.kafkaAs('bridge'), mq, queue }),
      clientPipeline({ kafka: brokers.kafkaAs('pipeline') }),
    ];
    await Promise.all([brokers.admit(manifests), jms.send(queue, [{ text: 'waiting' }])]);
    const { code, stdout, stderr } = await run(manifests);
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('0 failed, 0 warnings') });
    expect(stdout).toMatch(/^mqkafkabridge\/clients in default\n {2}ok +spec +is valid$/m);
    for (const line of [`may send to queue ${queue}`, `may read queue ${queue}`, 'topic raw will be created']) {
      expect(stdout).toContain(line);
    }
    expect(await jms.browse(queue)).toMatchObject([{ text: 'waiting', redelivered: false }]);
    await expect(brokers.kafka.java.leaders('raw')).rejects.toThrow('UnknownTopicOrPartition');
  });

  test('prints ACLs that are enough to rewind, and to start beside a bridge that they hide', async (context) => {
    const { expect, onTestFinished } = context;
    const [topic, queue] = [unique('topic'), unique('queue')];
    const [seen, blind] = ['seen', 'blind'].map((name) =>
      bridge(name, { kafka: brokers.kafkaAs(name), direction: 'KafkaToMq', topic, queue }),
    );
    async function runUntilDepth(manifest: object, depth: number) {
      const connector = await startWorkload(resource.parse(manifest), {
        secrets: { brokers: brokers.secret.stringData },
      });
      onTestFinished(connector.kill);
      await expect.poll(() => jms.depth(queue).catch(() => 0)).toBe(depth);
      const group = applicationId(resource.parse(manifest));
      await expect.poll(() => brokers.kafka.java.groupOffsets(group)).toMatchObject([{ offset: 1 }]);
      await connector.terminate();
    }
    await Promise.all([brokers.admit([seen, blind]), brokers.kafka.java.createTopic(topic, { partitions: 1 })]);
    await brokers.kafka.java.produce(topic, [{ value: 'one' }]);
    await runUntilDepth(seen, 1);

    const rewind = () => lifeline(['rewind', '-f', '-', '--to', '0', '--yes'], { input: yamlOf(brokers.secret, seen) });
    await expect.poll(rewind).toMatchObject({ code: 0, stderr: expect.stringContaining('Rewound') });
    await runUntilDepth(seen, 2);
    await runUntilDepth(blind, 3);
  });

  test('prints the ACLs with which an EventPipeline routes, is replayed and is compared', async (context) => {
    const { expect, onTestFinished } = context;
    const { java } = brokers.kafka;
    const [inputTopic, products, topic] = ['in', 'products', 'out'].map(unique);
    const manifest = eventPipeline(
      {
        kafka: brokers.kafkaAs('events'),
        inputTopic,
        lookups: [{ name: 'product', topic: products, key: 'event.code' }],
        routes: [
          { name: 'retired', when: 'product.name == "Retired"', drop: true },
          { name: 'all', topic, fields: { name: 'product.name' } },
        ],
      },
      { name: 'events' },
    );
    const command = (...args: string[]) => lifeline([...args, '-f', '-'], { input: yamlOf(brokers.secret, manifest) });
    const addRow = (key: string) => java.produce(products, [{ key, value: `{"name":"${key}"}` }]);
    const values = async () => (await java.consume(topic)).map(({ value }) => value).sort();
    await Promise.all([
      brokers.admit([manifest]),
      java.createTopic(inputTopic, { partitions: 1 }),
      java.createTopic(products),
    ]);
    await Promise.all([
      addRow('P1'),
      java.produce(inputTopic, [
        { key: 'b', value: '{"code":"P2"}' },
        { key: 'a', value: '{"code":"P1"}' },
      ]),
    ]);
    const processor = await startWorkload(resource.parse(manifest), {
      secrets: { brokers: brokers.secret.stringData },
    });
    onTestFinished(processor.kill);
    await expect.poll(values).toEqual(['{"name":"P1"}']);
    await expect.poll(() => command('dlq', 'list')).toMatchObject({ stdout: expect.stringContaining('LookupMissed') });

    await addRow('P2');
    const against = manifestFile([brokers.secret, manifest], onTestFinished);
    expect(
      await Promise.all([command('check'), command('dlq', 'replay', '--all'), command('diff', '--against', against)]),
    ).toMatchObject([
      { code: 0, stderr: expect.stringContaining('0 failed, 0 warnings') },
      { code: 0, stderr: expect.stringContaining('Replayed: 1') },
      { code: 0, stdout: expect.stringContaining('none of 2 events') },
    ]);
    await expect.poll(values).toEqual(['{"name":"P1"}', '{"name":"P2"}']);
  });

  test("names a short pseudonymKey, and a lookup's topic that is missing or lets rows expire", async () => {
    const [absent, expiring] = ['absent', 'expiring'].map(unique);
    await brokers.kafka.java.createTopic(expiring, {
      config: { 'cleanup.policy': 'delete', 'retention.ms': 86_400_000 },
    });
    await brokers.kafka.java.produce(expiring, [{ key: 'P1', value: '{}' }]);
    const manifest = eventPipeline(
      {
        kafka: { bootstrapServers: [brokers.kafka.at.open] },
        lookups: Object.entries({ absent, expiring }).map(([name, topic]) => ({ name, topic, key: 'event.code' })),
        pseudonymKey: ref('wrong'),
      },
      { name: 'lookups' },
    );
    expect(await complaints([manifest])).toEqual({
      code: 1,
      lookups: [
        ...one(/^secrets InvalidSpec: pseudonymKey: .*fewer than 32 bytes/),
        ...one(/^kafka warning: topic absent.* does not exist yet, so its lookup has no rows/),
        ...one(/^kafka warning: topic expiring.* lets a lookup's rows expire/),
      ],
    });
  });

  test('names each ACL that is missing, and what else is wrong with a topic', async () => {
    const as = (name: string, more = {}) => ({ kafka: { ...brokers.kafkaAs(name), ...more }, applicationId: name });
    const manifests = [
      clientPipeline(as('lacking'), { name: 'lacking' }),
      bridge('creator', as('creator')),
      bridge('manual', as('manual', { createTopics: false })),
    ];
    await brokers.admit(manifests, ({ type, operation }, user) =>
      user === 'lacking' ? type === 'topic' : operation !== 'Create',
    );
    const existing = ['manual.state', 'manual.dlq', 'manual.replay', 'creator.dlq', 'creator.replay', 'creator'];
    const settings = { partitions: 1, config: { 'retention.ms': -1 } };
    await Promise.all(existing.map((topic) => brokers.kafka.java.createTopic(topic, settings)));
    expect(await complaints(manifests)).toEqual({
      code: 1,
      lacking: [
        'kafka NotAuthorized: grant Read on group lacking',
        'kafka NotAuthorized: grant Write on the transactional ids that begin with "lacking."',
      ],
      creator: one(/^kafka NotAuthorized: .*create topic creator\.state/),
      manual: [
        'kafka warning: topic manual.state would let checkpoints expire: set its cleanup.policy to compact',
        'kafka UnknownTopic: topic manual does not exist: create it, or set kafka.createTopics to true',
      ],
    });
  });

  test('gives one cause for each broker that cannot be used, and goes on to the others', async () => {
    const closed = `${loopback}:${await freePort()}`;
    const cleartext = { mechanism: 'PLAIN', username: plainUser.username, password: ref('wrong') };
    const manifests = [
      bridge('password', {
        kafka: brokers.kafkaAs('any', { password: 'wrong' }),
        mq: brokers.mqAs('app', { password: 'wrong' }),
      }),
      bridge('authority', {
        kafka: brokers.kafkaAs('any', { ca: 'otherCa' }),
        mq: brokers.mqAs('app', { ca: 'otherCa' }),
      }),
      bridge('down', {
        kafka: { bootstrapServers: [closed], sasl: cleartext },
        mq: { amqp: { url: `amqp://${closed}` } },
      }),
      bridge('secret', { mq: brokers.mqAs('app', { password: 'absent' }) }),
    ];
    expect(await complaints(manifests)).toEqual({
      code: 1,
      password: [...one(/^kafka AuthenticationFailed: .*kafka\.sasl\.password/), ...one(/^mq AuthenticationFailed/)],
      authority: [
        ...one(/^kafka UntrustedCertificate: .*kafka\.tls\.ca/),
        ...one(/^mq UntrustedCertificate: .*mq\.amqp\.tls\.ca/),
      ],
      down: [...one(/^kafka warning: PLAIN sends/), ...one(/^kafka KafkaUnreachable/), ...one(/^mq MqUnreachable/)],
      secret: one(/^secrets MissingSecret: .*absent/),
    });
  });

  test("tries the queue broker's permissions for each direction and source", async () => {
    const on = (name: string, user: string, spec = {}) =>
      bridge(name, { kafka: { bootstrapServers: [brokers.kafka.at.open] }, mq: brokers.mqAs(user), ...spec });
    const subscription = { topic: 'news', name: 'never-made' };
    await Promise.all(['reader', 'sender'].map((queue) => jms.createQueue(queue)));
    expect(
      await complaints([
        on('reader', 'guest'),
        on('sender', 'guest', { direction: 'KafkaToMq' }),
        on('unmeasured', 'worker'),
        on('selector', 'app', { selector: 'region ==' }),
        on('subscriber', 'app', { queue: undefined, subscription }),
      ]),
    ).toEqual({
      code: 1,
      reader: one(/^mq NotAuthorized: .*reader/),
      sender: one(/^mq NotAuthorized: .*sender/),
      unmeasured: one(/^mq warning: .*depth of unmeasured/),
      selector: one(/^mq InvalidSelector/),
      subscriber: one(/^mq warning: .*durable subscription was not tried/),
    });
    expect(String(await jms.manage('broker', 'getQueueNames'))).not.toContain('never-made');
  });
});
