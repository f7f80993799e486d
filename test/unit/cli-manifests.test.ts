import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exitCodeOf } from '../../cli/errors.ts';
import { Files } from '../../cli/resources/files.ts';
import { parseManifests } from '../../cli/resources/manifests.ts';
import { nameOf } from '../../cli/resources/names.ts';
import { withScope } from '../../cli/resources/scope.ts';
import { manifestFile, testFolder, yamlOf } from '../support/cli.ts';
import { clientPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';

const parse = (text: string | Buffer, namespaces = {}) =>
  parseManifests([{ name: 'flow.yaml', bytes: Buffer.from(text) }], namespaces);

function refusal(text: string | Buffer, namespaces = {}): string {
  try {
    parse(text, namespaces);
  } catch (error) {
    expect(exitCodeOf(error)).toBe(2);
    return error.message;
  }
  throw new Error('it was accepted');
}

const flow = [mqKafkaBridge(), clientPipeline({ routes: [{ name: 'all', categories: ['Privé'], topic: 'routed' }] })];
const plain = yamlOf(...flow);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

const anchored = `
apiVersion: v1
kind: List
items:
  - <<: &head { apiVersion: lifeline.dev/v1alpha1, metadata: { name: clients } }
    kind: MqKafkaBridge
    spec:
      kafka: &kafka { bootstrapServers: ['127.0.0.1:9092'] }
      mq: { amqp: { url: 'amqp://127.0.0.1:5672' } }
      queue: RAWTX
      topic: &raw raw
      deadLetterTopic:
  - <<: *head
    kind: ClientPipeline
    spec: { kafka: *kafka, inputTopic: *raw, routes: [{ name: all, categories: [Privé], topic: routed }] }
`;

test.each([
  ['a byte-order mark', `\uFEFF${plain}`],
  ['a mark in each of two joined files', `\uFEFF${yamlOf(flow[0])}\uFEFF---\n${yamlOf(flow[1])}`],
  ['UTF-16LE', utf16(`\uFEFF${plain}`)],
  ['UTF-16BE', utf16(`\uFEFF${plain}`).swap16()],
  ['UTF-16LE without a mark', utf16(plain)],
  ['UTF-16BE without a mark', utf16(plain).swap16()],
  ['CRLF', plain.replaceAll('\n', '\r\n')],
  ['CR', plain.replaceAll('\n', '\r')],
  ['empty documents', `---\n# nothing\n---\n${plain}---\n---\nnull\n`],
  ['a List with anchors, merges and an empty field', anchored],
  ['JSON', JSON.stringify({ apiVersion: 'v1', kind: 'List', items: flow }, null, '\t')],
  ["other tools' objects", yamlOf({ apiVersion: 'apps/v1', kind: 'Deployment', spec: {} }, ...flow)],
  ['a status', yamlOf(...flow.map((each) => ({ ...each, status: { lag: 5 } })))],
])('manifests with %s are read alike', (_what, text) => {
  expect(parse(plain).resources).toHaveLength(2);
  expect(parse(text).resources).toEqual(parse(plain).resources);
});

describe('a refusal names the file, the line, the resource and the field', () => {
  const pipeline = (spec: string) =>
    `apiVersion: lifeline.dev/v1alpha1\nkind: ClientPipeline\nmetadata: { name: p }\nspec:\n` +
    `  kafka: { bootstrapServers: ['k:1'] }\n  routes: [{ name: a, topic: a }]\n${spec}`;
  const good = pipeline('  inputTopic: raw\n');

  test.each([
    ['missing', pipeline(''), 'flow.yaml:5: ClientPipeline/p: spec.inputTopic: is required'],
    ['unknown', `${good}  replica: 2\n`, 'flow.yaml:8: ClientPipeline/p: spec.replica: is not a known field'],
    ['of the wrong type', `${good}  replicas: two\n`, 'flow.yaml:8: ClientPipeline/p: spec.replicas: expected number'],
    [
      'not a choice',
      `${good}  state: Paused\n`,
      'flow.yaml:8: ClientPipeline/p: spec.state: must be Running or Stopped',
    ],
    ['in a list', good.replace('name: a', 'name: A'), 'flow.yaml:6: ClientPipeline/p: spec.routes[0].name: must be'],
    ['against a rule', `${good}  deadLetterTopic: raw\n`, ':8: ClientPipeline/p: spec.deadLetterTopic: must differ'],
    ['a misspelt kind', good.replace('ClientPipeline', 'Pipeline'), 'flow.yaml:2: Pipeline/p: kind: must be'],
    [
      'another version',
      good.replace('v1alpha1', 'v9'),
      ':1: ClientPipeline/p: apiVersion: must be lifeline.dev/v1alpha1',
    ],
    ['no kind', 'apiVersion: v1\n', 'flow.yaml:1: a document: kind: is required'],
    ['defined twice', `${good}---\n${good}`, ':11: ClientPipeline/p: metadata.name: is already defined at flow.yaml:1'],
    ['a key given twice', `${good}  inputTopic: other\n`, 'flow.yaml:8: not valid YAML'],
    ['an alias without its anchor', `${good}  state: *nowhere\n`, 'not valid YAML'],
    ['not text', Buffer.from([0x61, 0xc3, 0x28]), 'flow.yaml is neither UTF-8 nor UTF-16'],
  ])('%s', (_what, text, message) => expect(refusal(text)).toContain(message));

  test('every error is reported at once', () => {
    expect(refusal(yamlOf(simulatorRun({ events: -1 }), mqKafkaBridge({ topic: 'a b' }))).split('\n')).toEqual([
      'the manifests have 2 faults:',
      expect.stringContaining('SimulatorRun/clients: spec.events'),
      expect.stringContaining('MqKafkaBridge/clients: spec.topic'),
    ]);
  });

  test.each([
    'stringData: { key: "hunter2 }',
    'data: { key: hunter2! }',
    'stringData:\n  key: |hunter2',
    'stringData: { key: *hunter2 }',
  ])('but never a value of a Secret: %j', (body) =>
    expect(refusal(`apiVersion: v1\nkind: Secret\nmetadata: { name: s }\n${body}\n`)).not.toContain('hunter2'),
  );
});

test('-n gives a namespace to the resources without one, and refuses a different one', () => {
  expect(parse(plain, { namespace: 'claims' }).resources[0].metadata.namespace).toBe('claims');
  const elsewhere = yamlOf(mqKafkaBridge({}, { namespace: 'other' }));
  expect(refusal(elsewhere, { namespace: 'claims' })).toContain('metadata.namespace: is other, but -n says claims');
});

test("a Secret in the files serves only its own namespace's resources", async () => {
  const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 's' }, data: { a: 'eA==', b: 'eA==' } };
  const path = manifestFile([
    { ...secret, stringData: { b: 'y' } },
    flow[0],
    mqKafkaBridge({}, { namespace: 'other' }),
  ]);
  const files = await Files.read([path]);
  const [here, there] = await Promise.all(files.manifests.resources.map((resource) => files.secrets(resource)));
  const reference = (key: string) => ({ secretKeyRef: { name: 's', key } });
  expect([here(reference('a')), here(reference('b'))]).toEqual([Buffer.from('x'), Buffer.from('y')]);
  expect(() => here(reference('constructor'))).toThrow('add the Secret s in default, with the key constructor');
  expect(() => there(reference('a'))).toThrow('add the Secret s in other');
});

describe('selecting resources', () => {
  const all = [clientPipeline(), clientPipeline({}, { name: 'claims' }), mqKafkaBridge(), simulatorRun()];
  const pick = (names: string[], how = 'some', filename = [manifestFile(all)]) =>
    withScope(names, { filename }, async (scope) => [await scope[how]()].flat().map(nameOf));

  test.each([
    [['ClientPipeline/claims'], ['clientpipeline/claims']],
    [
      ['clientpipelines.lifeline.dev/claims', 'simrun'],
      ['simulatorrun/clients', 'clientpipeline/claims'],
    ],
    [['cpipe'], ['clientpipeline/claims', 'clientpipeline/clients']],
    [['clients'], ['simulatorrun/clients', 'mqkafkabridge/clients', 'clientpipeline/clients']],
  ])('%j', async (names, picked) => expect(await pick(names)).toEqual(picked));

  test('a name that is absent, malformed or ambiguous is refused', async () => {
    await expect(pick(['clients', 'cpipe/nobody'])).rejects.toThrow('there is no cpipe/nobody in');
    await expect(pick(['pod/clients'])).rejects.toThrow('"pod/clients" does not name a resource');
    await expect(pick(['cpipe'], 'one')).rejects.toMatchObject({
      next: 'Name one: clientpipeline/claims, clientpipeline/clients.',
    });
  });

  test('a folder stands for its manifests, and a glob for the files that the shell makes of it', async () => {
    const folder = testFolder();
    const [a, b] = [join(folder, 'a.yml'), join(folder, 'b.json')];
    writeFileSync(a, yamlOf(mqKafkaBridge()));
    writeFileSync(b, JSON.stringify(simulatorRun()));
    writeFileSync(join(folder, 'README.md'), '# Not: [yaml');
    mkdirSync(join(folder, 'nested.yaml'));
    const both = ['simulatorrun/clients', 'mqkafkabridge/clients'];
    expect(await pick([], 'some', [folder, a])).toEqual(both);
    expect(await pick([b], 'some', [a])).toEqual(both);
    await expect(pick([], 'some', [join(folder, 'c.yaml')])).rejects.toThrow(/cannot read .*c.yaml: there is no such/);
  });
});
