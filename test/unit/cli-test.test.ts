import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf, yamlOf } from '../support/cli.ts';
import { clientEvent } from '../support/flow.ts';
import { clientPipeline, eventPipeline } from '../support/manifests.ts';

function suite(cases: string | Buffer, manifest: object = eventPipeline(), files = {}) {
  const folder = folderOf({ 'pipeline.yaml': yamlOf(manifest), 'a.test.yaml': cases, ...files });
  return {
    folder,
    run: (...flags: string[]) => lifelineInProcess('test', folder, ...flags),
    text: () => readFileSync(join(folder, 'a.test.yaml'), 'utf8'),
  };
}

async function passes({ run }: ReturnType<typeof suite>) {
  const { code, stdout, stderr } = await run();
  expect(code, stdout + stderr).toBe(0);
}

const oneCase = (input: string, expected: string) =>
  `cases:\n  - name: one\n    input: ${input}\n    expect: ${expected}\n`;
const copied = (value: string, expected = value) =>
  oneCase(`{ value: ${value} }`, `{ outputs: [{ route: all, value: ${expected} }] }`);

describe('a case fails, and says where', () => {
  test.each([
    [
      'another spelling of a number',
      copied('{ a: 0.10 }', '{ a: 0.1 }'),
      /value\.a\n.*expected +0\.1\n.*actual +0\.10\n/,
    ],
    ['the last of 20 digits', copied('[12345678901234567890]', '[12345678901234567891]'), /value\[0\]/],
    ['text for a number', copied('{ a: 1 }', "{ a: '1' }"), /expected +"1"/],
    ['a field too many', copied('{ a: 1, b c: null }', '{ a: 1 }'), /value\["b c"\]\n.*\(absent\)\n.*null/],
    ['another key', oneCase('{ value: {}, key: 007 }', '{ outputs: [{ route: all, key: 7 }] }'), /actual +"007"/],
    [
      'a header too many',
      oneCase('{ value: {}, headers: { tracestate: x } }', '{ outputs: [{ route: all, headers: {} }] }'),
      /headers\.tracestate/,
    ],
    [
      'no CloudEvent',
      oneCase('{ value: {} }', '{ outputs: [{ route: all, cloudEvent: { type: t } }] }'),
      /cloudEvent\.type/,
    ],
    ['a record too many', oneCase('{ value: {} }', '{ outputs: [] }'), /no record\n.*records of the routes all/],
    [
      'a dead letter',
      oneCase("{ text: '{' }", '{ outputs: [{ route: all }] }'),
      /the dead letter MalformedJson: the body/,
    ],
    ['another message', oneCase("{ text: '{' }", '{ reason: MalformedJson, message: other }'), /expected +other/],
    ['an empty expectation', oneCase('{ value: {} }', '{}'), /record it with --update/],
    ['no expectation', oneCase('{ value: {} }', ''), /record it with --update/],
  ])('for %s', async (_what, cases, shown) => {
    const { code, stdout } = await suite(cases).run();
    expect(stdout).toMatch(shown);
    expect(stdout).toMatch(/FAILED +one \(.*a\.test\.yaml:2\)/);
    expect(code).toBe(1);
  });
});

test.each(['', 'cases: []', 'cases:'])('finding no case is a failure: %j', async (cases) => {
  expect(await suite(cases).run()).toMatchObject({ code: 1, stderr: expect.stringContaining('there is no test case') });
});

test.each([
  [oneCase('{ vlaue: 1 }', '{}'), 'a.test.yaml:3: cases[0].input.vlaue: is not a known field; did you mean value?'],
  [oneCase('{ value: 1, text: x }', '{}'), 'set exactly one of value, file, text, base64'],
  [oneCase('{ file: gone.json }', '{}'), 'gone.json: there is no such file'],
  [oneCase('{ value: 1e999999999 }', '{}'), "a.test.yaml:3: not valid YAML: a number's exponent"],
  [oneCase('{ value: &a [*a] }', '{}'), 'a.test.yaml:3: not valid YAML: an alias is inside its own anchor'],
  [`tables: { prodct: {} }\n${copied('{}')}`, 'the pipeline has no lookup prodct; did you mean product?'],
  [`tables: { product: { A: { name: 1 } } }\n${copied('{}')}`, 'row 1 of the lookup product is invalid'],
  ['cases:\n\t- name: a', 'Indent with spaces.'],
  ['pipeline:\u00a0a\ncases: []', 'a.test.yaml:1: not valid YAML: this line has a no-break space'],
  ['```yaml\ncases: []\n```', 'a.test.yaml:1: not valid YAML: this line is a Markdown fence'],
])('a wrong test file is named with its cause, and the others still run: %#', async (cases, message) => {
  const schema = { text: '{"properties":{"name":{"type":"string"}}}' };
  const pipeline = eventPipeline({ lookups: [{ name: 'product', topic: 'p', key: '"A"', optional: true, schema }] });
  const { code, stdout, stderr } = await suite(cases, pipeline, { 'tests/b.test.yaml': copied('{}') }).run();
  expect(stderr).toContain(message);
  expect(stdout).toContain('1 case passed, 1 file could not be run');
  expect(code).toBe(2);
});

test.each([
  ['a byte-order mark and CRLF', (text: string) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['padding', (text: string) => `${text}\x1a\0\0`],
])('files saved with %s give the same result', async (_what, saved) => {
  const pipeline = eventPipeline({
    lookups: [{ name: 'p', topic: 'p', key: 'event.code' }],
    routes: [{ name: 'all', topic: 'all', fields: { name: 'p.name' } }],
  });
  const cases = `tables: { p: p.json }\n${oneCase('{ file: e.json }', '{ outputs: [{ route: all, value: { name: é } }] }')}`;
  const files = { 'p.json': saved('{\n\t"A": {"name": "é"}\n}\n'), 'e.json': saved('{"code": "A"}\n') };
  await passes(suite(saved(cases), pipeline, { ...files, 'pipeline.yaml': saved(yamlOf(pipeline)) }));
});

test("a case's rows add to the file's, and are gone for the next case", async () => {
  const cases = `
tables: { p: { 1: { n: 1 } } }
cases:
  - { name: added, tables: { p: { 2: { n: 2 } } }, input: { value: { k: 2 } }, expect: { outputs: [{ route: all }] } }
  - { name: gone, input: { value: { k: 2 } }, expect: { reason: LookupMissed } }
  - { name: removed, tables: { p: { 1: null } }, input: { value: { k: 1 } }, expect: { reason: LookupMissed } }
  - { name: back, input: { value: { k: 1 } }, expect: { outputs: [{ route: all }] } }`;
  await passes(suite(cases, eventPipeline({ lookups: [{ name: 'p', topic: 'p', key: 'event.k' }] })));
});

test('a ClientPipeline has the standard categories, and those of the file', async () => {
  const event = (category: number) => `{ value: ${clientEvent('1', category)} }`;
  const routes = [
    { name: 'partners', categories: ['Partner'], topic: 'p' },
    { name: 'rest', topic: 'r' },
  ];
  const cases = `
tables: { categories: { 5: { category_name: Partner } } }
cases:
  - { name: added, input: ${event(5)}, expect: { outputs: [{ route: partners, key: 1 }] } }
  - { name: standard, input: ${event(2)}, expect: { outputs: [{ route: rest }] } }
  - { name: unknown, input: ${event(6)}, expect: { reason: UnknownCategory } }`;
  await passes(suite(cases, clientPipeline({ routes })));
});

test.each(['Binary', 'Structured'])(
  'Avro goes in, and comes out in a %s CloudEvent, with no registry',
  async (cloudEvents) => {
    const amount = { type: 'bytes', logicalType: 'decimal', precision: 9, scale: 2 };
    const text = JSON.stringify({ type: 'record', name: 'Claim', fields: [{ name: 'amount', type: amount }] });
    const registry = { url: 'http://127.0.0.1:1', username: 'u', password: { secretKeyRef: { name: 's', key: 'k' } } };
    const pipeline = eventPipeline({
      input: { format: 'Avro', registry },
      output: { format: 'Avro', registry, schema: { text }, cloudEvents },
    });
    const cases = `
schemas: { event: claim.avsc }
cases:
  - name: written
    input: { value: { amount: 0.10 }, timestamp: 2024-01-31T09:30:00Z }
    expect:
      outputs:
        - route: all
          headers: {}
          cloudEvent: { type: dev.lifeline.all, time: 2024-01-31T09:30:00.000Z }
          value: { amount: 0.10 }
  - name: captured
    input: { base64: ${Buffer.from([0, 0, 0, 0, 77, 2, 25]).toString('base64')} }
    expect: { outputs: [{ route: all, value: { amount: 0.25 } }] }`;
    await passes(suite(cases, pipeline, { 'claim.avsc': text }));
  },
);

test('--update records what happens, and keeps comments, spellings and the cases that pass', async () => {
  const before = `# About the file.
cases:
  # About the case.
  - name: changed
    input: { value: { a: 0.10, b: 12345678901234567890, c: '007' } }
    expect: &old
      outputs:
        - route: all
          value:
            a: 1 # About the field.
            gone: true
  - name: still right
    input: { value: { a: 1, gone: true } }
    expect: *old
  - name: new
    input: { text: '{' }
`;
  const file = suite(before.replaceAll('\n', '\r\n'));
  expect(await file.run('--update')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 case passed, 2 updated'),
  });
  for (const part of ['# About the file.\r\n', '# About the case.', 'a: 0.10 # About the field.', "  c: '007'"]) {
    expect(file.text()).toContain(part);
  }
  expect(file.text().match(/b: 12345678901234567890/g)).toHaveLength(2);
  await passes(file);
});

test('the JUnit report has every case, and its names stay text', async () => {
  const file = suite(`${copied('{}')}  - { name: "<a> & \\"b\\" \\e", input: { value: {} } }\n`, eventPipeline(), {
    'b.test.yaml': 'cases: 1',
  });
  const path = join(file.folder, 'reports/junit.xml');
  await file.run('--junit', path);
  const report = readFileSync(path, 'utf8');
  expect(report).toContain('tests="2" failures="1" errors="0"');
  expect(report).toMatch(/name="&#60;a&#62; &#38; &#34;b&#34; \\u001b" file="[^"]*"><failure /);
  expect(report).toMatch(/tests="1" failures="0" errors="1">\n.*<error message=/);
});
