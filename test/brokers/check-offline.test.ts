// What `lifeline check` does with no broker. It is here because it runs the built command.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { lifeline, testFolder, yamlOf } from '../support/cli.ts';
import { clientEvent } from '../support/flow.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';

const check = (manifests: object[], ...flags: string[]) =>
  lifeline(['check', '-f', '-', ...flags], { input: yamlOf(...manifests) });

const ref = (name: string, key: string) => ({ secretKeyRef: { name, key } });
const scram = (username: string) => ({
  bootstrapServers: ['events-kafka-bootstrap.kafka.svc:9093'],
  createTopics: false,
  sasl: { mechanism: 'SCRAM-SHA-512', username, password: ref('absent', 'password') },
});

describe.concurrent('lifeline check', () => {
  test('--offline needs no Secret, and refuses what the operator would', async () => {
    expect(await check([mqKafkaBridge({ kafka: scram('app') })], '--offline')).toMatchObject({ code: 0 });
    const routes = [{ name: 'all', topic: 'routed', when: 'client.nothing ==' }];
    const conflicting = [
      mqKafkaBridge({}, { name: 'a' }),
      mqKafkaBridge({}, { name: 'b' }),
      clientPipeline({ routes }),
    ];
    const { code, stdout, stderr } = await check(conflicting, '--offline');
    expect({ code, stderr }).toEqual({ code: 2, stderr: '1 check passed, 2 failed, 0 warnings.\n' });
    expect(stdout).toMatch(/FAIL +spec +Conflict/);
  });

  test('--acls lists what a pipeline does to each topic, and no more', async () => {
    const webhook = { url: 'http://127.0.0.1:1/', secret: ref('hook', 'key') };
    const routes = [
      { name: 'hooked', categories: ['VIP'], topic: 'vip', webhook },
      { name: 'rest', topic: 'rest' },
    ];
    const { stdout } = await check([clientPipeline({ kafka: scram('app'), applicationId: 'id', routes })], '--acls');
    expect(stdout.replace(/ +/g, ' ').replaceAll('User:app ', '').trim().split('\n').slice(1)).toEqual([
      'topic id.dlq literal DescribeConfigs, Read, Write',
      'topic id.replay literal DescribeConfigs, Read, Write',
      'topic id.state literal DescribeConfigs, Read, Write',
      'topic lf-categories literal Read',
      'topic raw literal Read',
      'topic rest literal DescribeConfigs, Write',
      'topic vip literal DescribeConfigs, Read, Write',
      'group id literal Read',
      'group id.webhook.hooked literal Read',
      'transactionalId id. prefix Write',
    ]);
  });

  test('-o strimzi gives one KafkaUser for each login, in the namespace of its cluster', async () => {
    const tls = { cert: ref('mutual', 'user.crt'), key: ref('mutual', 'user.key') };
    const manifests = [
      simulatorRun({ kafka: { bootstrapServers: ['events-kafka-bootstrap:9093'], tls } }),
      mqKafkaBridge({ kafka: scram('shared') }),
      clientPipeline({ kafka: scram('shared') }),
    ];
    const { stdout } = await check(manifests, '--acls', '-o', 'strimzi');
    const [mutual, shared, ...others] = parseAllDocuments(stdout).map((document) => document.toJS());
    const labels = { 'strimzi.io/cluster': 'events' };
    const topic = (name: string) => ({ type: 'topic', name, patternType: 'literal' });
    expect(others).toEqual([]);
    expect(mutual).toMatchObject({ kind: 'KafkaUser', spec: { authentication: { type: 'tls' } } });
    expect([mutual.metadata, shared.metadata]).toEqual([
      { name: 'mutual', labels },
      { name: 'shared', namespace: 'kafka', labels },
    ]);
    expect(mutual.spec.authorization.acls).toContainEqual({
      resource: topic('lf-categories'),
      operations: ['Create', 'DescribeConfigs', 'Read', 'Write'],
    });
    expect(shared.spec.authentication).toEqual({ type: 'scram-sha-512' });
    expect(shared.spec.authorization.acls.filter(({ resource }) => resource.name === 'raw')).toEqual([
      { resource: topic('raw'), operations: ['DescribeConfigs', 'Read', 'Write'] },
    ]);
  });

  test("-o kafka-acls is a script in which a user's name stays one word", async () => {
    const name = `it's $(echo a) "b"`;
    const { stdout } = await check(
      [simulatorRun({ kafka: scram(name), applicationId: 'id' })],
      '--acls',
      '-o',
      'kafka-acls',
    );
    const script = stdout.trim().split('\n').at(-1)?.replace('kafka-acls.sh', "printf '%s\\n'") ?? '';
    expect(execFileSync('sh', ['-c', script, 'sh', '--passed-on']).toString().trim().split('\n')).toEqual([
      ...['--passed-on', '--bootstrap-server', 'events-kafka-bootstrap.kafka.svc:9093', '--add'],
      ...['--allow-principal', `User:${name}`, '--operation', 'Write'],
      ...['--transactional-id=id.', '--resource-pattern-type', 'prefixed'],
    ]);
  });

  test('--event shows the route, and fails for a dead letter', async ({ onTestFinished }) => {
    const path = join(testFolder(onTestFinished), 'event.json');
    writeFileSync(path, clientEvent('c-1', 5));
    const [unknown, known] = await Promise.all([
      check([clientPipeline()], '--event', path),
      check([clientPipeline()], '--event', path, '--category', '5=Partner', '-o', 'json'),
    ]);
    expect(unknown).toMatchObject({ code: 1, stdout: expect.stringContaining('UnknownCategory') });
    expect(known.code).toBe(0);
    expect(JSON.parse(known.stdout)).toMatchObject({ topic: 'routed', value: { client_category_name: 'Partner' } });
  });

  test("--event explains a ClientPipeline's routes after its usual output", async ({ onTestFinished }) => {
    const path = join(testFolder(onTestFinished), 'event.json');
    writeFileSync(path, clientEvent('c-1', 2));
    const routes = [
      { name: 'business', categories: ['Business'], when: 'true', topic: 'a' },
      { name: 'vip', categories: ['VIP'], when: 'client.first_name == "Test"', topic: 'b' },
    ];
    const { stdout } = await check([clientPipeline({ routes })], '--event', path);
    expect(stdout).toMatch(/^Route: {7}vip\nTopic: {7}b\nKey: {9}c-1\nFormat: {6}Json\n\{\n/);
    expect(stdout.replace(/ +/g, ' ').split('\n').slice(-4, -1)).toEqual([
      'route business: categories Business false',
      'route vip: categories VIP true',
      'route vip: when client.first_name == "Test" true',
    ]);
  });

  test("warns of each route that hides a field and keeps the input's key", async () => {
    const routes = Object.entries({
      omits: { omit: ['email'] },
      masks: { fields: { email: 'mask(event.email)', id: 'pseudonym(event.id)' } },
      rekeyed: { omit: ['email'], key: 'pseudonym(record.key)' },
      quotes: { set: { note: '"mask(this)"' } },
    }).map(([name, route]) => ({ name, topic: name, ...route }));
    const spec = { routes, pseudonymKey: ref('absent', 'key') };
    const pipelines = [eventPipeline(spec), eventPipeline({ ...spec, key: 'event.id' }, { name: 'keyed' })];
    const { code, stdout } = await check(pipelines, '--offline');
    expect({ code, warnings: stdout.match(/(?<=WARN +spec +)route .*(?= but keeps the input's key)/g) }).toEqual({
      code: 0,
      warnings: ['route omits hides fields with omit', 'route masks hides fields with mask and pseudonym'],
    });
  });

  test('compiles a spec with the schema from its ConfigMap, and names one that is missing', async () => {
    const input = { schema: { configMapKeyRef: { name: 'claims', key: 'schema' } } };
    const schema = JSON.stringify({ type: 'object', properties: { policy: {} }, additionalProperties: false });
    const configMap = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'claims' }, data: { schema } };
    const pipeline = eventPipeline({ input, key: 'event.polcy' });
    expect(
      await Promise.all([check([pipeline, configMap], '--offline'), check([pipeline], '--offline')]),
    ).toMatchObject([
      { code: 2, stdout: expect.stringContaining('did you mean policy?') },
      { code: 2, stdout: expect.stringContaining('MissingConfigMap: add the ConfigMap claims') },
    ]);
  });

  test.for([
    [['--key', 'k'], '--key goes with --event'],
    [['--event', 'package.json', '--online'], '--online does not apply to clientpipeline/'],
    [['-o', 'strimzi'], '-o strimzi goes with --acls'],
    [['--acls', '-o', 'strimzi', '--user', 'Not A Name'], 'cannot name a KafkaUser'],
    [['--event', 'no-such-event.json'], 'cannot read no-such-event.json'],
  ] as const)('%j is wrong use', async ([flags, message]) => {
    const stderr = expect.stringContaining(message);
    expect(await check([clientPipeline()], ...flags)).toEqual({ code: 2, stdout: '', stderr });
  });
});
