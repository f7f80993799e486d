import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf, manifestFile } from '../support/cli.ts';
import { mqKafkaBridge } from '../support/manifests.ts';

async function init(samples: Record<string, string | Buffer>, name = 'claims', ...flags: string[]) {
  const root = folderOf(samples);
  const folder = join(root, 'new');
  const paths = Object.keys(samples).map((file) => join(root, file));
  const result = await lifelineInProcess('init', name, '--dir', folder, ...flags, '--sample', ...paths);
  const read = (file: string) => readFileSync(join(folder, file), 'utf8');
  return { ...result, folder, read, spec: (file = 'pipeline.yaml') => parse(read(file), { version: '1.1' }).spec };
}

async function passes(folder: string, cases: number) {
  const { stdout, stderr } = await lifelineInProcess('test', folder);
  expect(stdout + stderr).toMatch(new RegExp(`\n${cases} cases? passed\n$`));
}

const three = {
  'a.json': '{"eventType":"ClaimOpened","amount":1,"holder":{"name":"Ada","contact":"ada@example.com"},"note":null}',
  'b.json': '{"eventType":"DLQ","amount":0.10,"lines":[{"dateOfBirth":"1990-01-01","name":"Glass"}]}',
  'c.json': '{"eventType":"ClaimOpened","amount":12345678901234567890,"lines":[]}',
};

test('the folder has a route for each type, and a test that passes', async () => {
  const { code, folder, spec, stdout, read } = await init(three);
  expect(code).toBe(0);
  expect(spec().routes.map(({ topic }) => topic)).toEqual(['claims-claim-opened', 'claims-dlq-2', 'claims-other']);
  expect(read('samples/b.json')).toBe(three['b.json']);
  expect(read('claims.test.yaml')).toMatch(/route: dlq-2[^]*amount: 0\.10\n[^]*amount: 12345678901234567890\n/);
  expect(stdout).toContain(`lifeline run -f ${folder} --sandbox`);
  await passes(folder, 3);
});

test('the schema lets a fourth event differ, except in a type', async () => {
  const { folder } = await init(three);
  const cases = `cases:
  - { name: sparse, input: { value: { new: 1, amount: null, note: [x] } }, expect: { outputs: [{ route: other }] } }
  - { name: wrong, input: { value: { amount: many } }, expect: { reason: InvalidEvent } }`;
  writeFileSync(join(folder, 'claims.test.yaml'), cases);
  await passes(folder, 2);
});

test('fields that look personal are marked, and the advice hides them', async () => {
  const { folder, stderr, read } = await init(three);
  expect(stderr).toMatch(/hide them: holder.name, holder.contact, lines.dateOfBirth\n.*may hold personal data/);
  expect(JSON.parse(read('event.schema.json')).properties.holder.properties.name.description).toContain('personal');
  const advice = /^ {2}# {3}omit:\n(?: {2}#.*\n)+/m.exec(read('pipeline.yaml'))[0].replaceAll('  #', '   ');
  writeFileSync(
    join(folder, 'pipeline.yaml'),
    read('pipeline.yaml').replace(/topic: claims-claim-opened\n/, `$&${advice}`),
  );
  await lifelineInProcess('test', folder, '--update');
  expect(read('claims.test.yaml')).toContain('holder: {}');
});

test('names and values from samples stay text', async () => {
  const odd = [
    'a\nkind: x',
    '<<',
    '__proto__',
    '"\'#: {',
    '\u2028\u0085\uFEFF\x7f',
    'no',
    '1e3',
    '0x1F',
    '~',
    '',
    ' a.b ',
    '$ref',
    'x\r\ny',
    'x\n\uFEFFy\n\n',
    '\0',
  ];
  const event = Object.fromEntries(odd.map((text) => [text, { email: text, [text]: [text] }]));
  const samples = {
    "$(x) 'y'.json": JSON.stringify({ type: '" || true || "', ...event }),
    'X Y.JSON': '{"type":"no"}',
  };
  const { folder, spec, stderr, read } = await init(samples, 'no', '--queue', '*#,{');
  expect(readdirSync(join(folder, 'samples')), stderr).toEqual(['x-y-2.json', 'x-y.json']);
  expect(parse(read('pipeline.yaml'), { version: '1.1' })).toMatchObject({
    kind: 'EventPipeline',
    metadata: { name: 'no' },
  });
  expect(spec().routes).toEqual([{ name: 'all', topic: 'no-all' }]);
  expect(spec('bridge.yaml').queue).toBe('*#,{');
  expect(read('no.test.yaml')).not.toContain('reason:');
  await passes(folder, 2);
});

test('JSON Lines give the schema from every line, and ten samples', async () => {
  const lines = Array.from({ length: 12 }, (_, index) => `{"field${index}":true}\r\n\r\n`).join('');
  const { folder, read } = await init({ 'all.jsonl': Buffer.from(`\uFEFF${lines}`, 'utf16le') });
  expect(Object.keys(JSON.parse(read('event.schema.json')).properties)).toHaveLength(12);
  await passes(folder, 10);
});

test("--topic writes no bridge, and --like copies a resource's connections", async () => {
  const { folder } = await init(three, 'claims', '--topic', 'events');
  expect(existsSync(join(folder, 'bridge.yaml'))).toBe(false);
  await passes(folder, 3);
  const mq = { amqp: { url: 'amqps://mq:5671', username: 'u', password: { secretKeyRef: { name: 'mq', key: 'p' } } } };
  const like = await init(
    three,
    'claims',
    '--like',
    'clients',
    '-f',
    manifestFile([mqKafkaBridge({ mq }, { namespace: 'n' })]),
  );
  expect(like.spec('bridge.yaml').mq).toMatchObject(mq);
  expect(parse(like.read('kustomization.yaml')).namespace).toBe('n');
  await passes(like.folder, 3);
});

test.each([
  [{ 'a.json': '{"secret": hunter2}' }, 'claims', /a\.json: the body .*line 1, column 12/],
  [{ 'a.jsonl': '{}\n{"a":1,"a":2}\n' }, 'claims', /a\.jsonl:2: /],
  [{ 'a.json': '' }, 'claims', /a\.json: /],
  [three, '../Claims', /the name: must be lower-case/],
])('bad input is named, and nothing is written: %#', async (samples, name, message) => {
  const { code, stderr, folder } = await init(samples, name);
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('hunter2');
  expect([code, existsSync(folder)]).toEqual([2, false]);
});

test('a folder that has files is left alone', async () => {
  const folder = folderOf({ 'pipeline.yaml': 'mine', 'a.json': '{}' });
  const { code } = await lifelineInProcess('init', 'claims', '--dir', folder, '--sample', join(folder, 'a.json'));
  expect([code, readdirSync(folder).sort()]).toEqual([2, ['a.json', 'pipeline.yaml']]);
  expect(readFileSync(join(folder, 'pipeline.yaml'), 'utf8')).toBe('mine');
});
