// The commands that need no broker, on copybook records.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { recordsOf } from '../../cli/copybooks/record-file.ts';
import { markedHex } from '../../cli/copybooks/shown-record.ts';
import { differences } from '../../cli/diff/changes.ts';
import { dryRun } from '../../cli/preview/dry-run.ts';
import { planOf } from '../../cli/preview/plan.ts';
import { eventPipeline } from '../../crds/event-pipeline.ts';
import { readCopybook } from '../../workloads/formats/copybook/copybook.ts';
import { schemasInMemory } from '../../workloads/plan/schemas-in-memory.ts';
import { lifelineInProcess as lifeline } from '../support/cli-in-process.ts';
import { folderOf, manifestFile, yamlOf } from '../support/cli.ts';

const example = 'examples/mainframe';
const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const layout = '01 R.\n  05 A PIC X.\n  05 N PIC S9(3)V99 COMP-3.';
const records = { format: 'Copybook', schema: { text: layout } };
const kafka = { bootstrapServers: ['kafka:9092'] };
const resource = (kind: string, spec: object) => ({
  apiVersion: 'lifeline.dev/v1alpha1',
  kind,
  metadata: { name: 'flow', namespace: 'default' },
  spec: { kafka, ...spec },
});
const pipeline = (output: object = records, route = {}) =>
  resource('EventPipeline', {
    inputTopic: 'in',
    input: records,
    routes: [{ name: 'r', topic: 'out', output, ...route }],
  });

describe('a file of records', () => {
  const copybook = readCopybook({ field: 'input', schema: layout });
  const split = (digits: string, framing?, by = copybook) =>
    recordsOf({ name: 'f', bytes: hex(digits) }, framing, by).map(({ bytes }) => bytes.toString('hex'));

  test("is split at the copybook's length, unless it is one short record", () => {
    expect(split('c112345c c200000c')).toEqual(['c112345c', 'c200000c']);
    expect(split('c112')).toEqual(['c112']);
    expect(() => split('c112345c c2')).toThrow('5 bytes, which is no whole number of records of 4');
  });

  test.each([
    ['z/OS', '00060000 c1c2 00050000 c3'],
    ['GnuCOBOL', '00020000 c1c2 00010000 c3'],
    ['a little-endian tool', '00000200 c1c2 00000100 c3'],
    ['one that counts the prefix', '00000600 c1c2 00000500 c3'],
  ])('loses the length prefixes of %s', (_writer, digits) => {
    expect(split(digits, 'rdw')).toEqual(['c1c2', 'c3']);
  });

  test('is refused where a prefix does not fit', () => {
    expect(() => split('00060000 c1c2 00090000 c3', 'rdw')).toThrow('at offset 6, where record 2 starts');
  });

  test('is not split by a guess, even if its length is a multiple of the record length', () => {
    expect(() => split('00080000 c112345c 00080000 c200000c')).toThrow('seems to have a record descriptor word');
    expect(() => split('4112345c0a'.repeat(4))).toThrow('seems to have a line end');
    expect(split('e912345c0d0a'.repeat(2), 'lines')).toEqual(['e912345c', 'e912345c']);
  });
});

test('the field at fault is marked, also where the record is too short for it', () => {
  const marked = (digits: string, offset: number) =>
    markedHex({ message: '', hex: digits, field: { name: 'N', offset, length: 3 } });
  expect(marked('c1123a5cc2', 1)).toBe('c1 [12 3a 5c] c2');
  expect(marked('c112', 1)).toBe('c1 [12 -- --]');
  expect(marked(`${'40'.repeat(100)}123a5c${'40'.repeat(100)}`, 100)).toMatch(/^… (40 ){24}\[12 3a 5c] (40 ){24}…$/);
});

describe('init', () => {
  async function init(files: Record<string, string | Buffer>, ...flags: string[]) {
    const root = folderOf(files);
    const folder = join(root, 'new');
    const given = flags.map((flag) => (flag in files ? join(root, flag) : flag));
    const result = await lifeline('init', 'policies', '--dir', folder, ...given);
    const read = (file: string) => readFileSync(join(folder, file), 'utf8');
    return { ...result, folder, read, spec: (file: string) => parse(read(file)).spec };
  }

  test('needs only a copybook for a flow that is valid and a test that passes', async () => {
    const { code, stderr, folder, spec, read } = await init({ 'r.cpy': layout }, '--copybook', 'r.cpy');
    expect(code, stderr).toBe(0);
    expect(spec('bridge.yaml').body).toBe('Bytes');
    expect(spec('pipeline.yaml').input.format).toBe('Copybook');
    expect(read('record.cpy')).toBe(layout);
    expect(read('policies.test.yaml')).toMatch(/N'?: 0\.00/);
    expect((await lifeline('test', folder)).stdout).toContain('1 case passed');
    expect((await lifeline('check', '-f', folder, '--offline')).stderr).toContain('0 failed, 0 warnings');
  });

  test('makes a case of each sound record in a data set, and a route of each type', async () => {
    const settings = '{when: {LIFE_COVER: event.IS_LIFE, MOTOR_COVER: event.IS_MOTOR}}';
    const flags = ['--copybook', `${example}/policy.cpy`, '--sample', `${example}/policies.dat`];
    const { stderr, folder, spec } = await init({}, ...flags, '--copybook-settings', settings);
    expect(stderr).toMatch(/leaving out 1 record, such as \S+policies.dat:4: .*ANNUAL_PREMIUM/);
    expect(stderr).toContain('hide them: HOLDER_NAME');
    expect(readdirSync(join(folder, 'samples'))).toHaveLength(3);
    expect(spec('pipeline.yaml').routes.map(({ name }) => name)).toEqual(['l', 'm', 'other']);
    expect((await lifeline('test', folder)).stdout).toContain('3 cases passed');
  });

  test('notices ASCII samples', async () => {
    const files = { 'r.cpy': '01 R.\n  05 A PIC X(8).', 'r.txt': 'Ada  123\nGrace 45\n' };
    const { spec, read } = await init(files, '--copybook', 'r.cpy', '--records', 'lines', '--sample', 'r.txt');
    expect(spec('pipeline.yaml').input.copybook).toEqual({ codePage: 819 });
    expect(read('policies.test.yaml')).toContain('A: Grace 45');
  });

  test.each([
    [{ 'r.cpy': '01 R.\n  05 A PIC Q.' }, [], /r\.cpy, line 2, column \d+/],
    [{ 'r.cpy': layout, 'r.dat': hex('c1c1c1c1') }, ['--sample', 'r.dat'], /r\.dat: .*offset 1/],
    [{ 'r.cpy': layout }, ['--copybook-settings', '{floats: Some}'], /--copybook-settings: floats/],
    [{ 'r.cpy': layout }, ['--code-page', '930'], /930 is not supported/],
  ])('says what is wrong with its input (%#)', async (files, flags, message) => {
    expect(await init(files, '--copybook', 'r.cpy', ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('check', () => {
  test("prints each layout's fields", async () => {
    const { stdout, stderr } = await lifeline('check', '-f', example, '--offline');
    expect(stderr).toContain('0 failed, 0 warnings');
    expect(stdout).toMatch(/input: records of 58 bytes[^]*05 ANNUAL_PREMIUM +39 +5 +number +S9\(7\)V99 COMP-3\n/);
    expect(stdout).toMatch(/05 MOTOR_COVER +46 +12 +group +redefines LIFE_COVER/);
    expect(stdout).toContain('route answer: output: records of 27 bytes');
  });

  const ibm = { ibm: { queueManager: 'QM1', connectionName: 'mq(1414)', channel: 'C' } };
  const back = { direction: 'KafkaToMq', topic: 'out' };
  const plain = (descriptor?: object) => ({ ...back, outgoing: { format: 'Plain', descriptor } });
  test.each([
    [{ topic: 'in' }, /converts an MQSTR message as text.*set body: Bytes/],
    [{ topic: 'in', body: 'Raw' }, /RFH2.*set body: Bytes/],
    [{ topic: 'in', body: 'Bytes' }, undefined],
    [{ topic: 'other' }, undefined],
    [back, /puts an RFH2 header in front of them; set outgoing.format: Plain/],
    [{ ...back, mq: { amqp: { url: 'amqp://artemis:5672' } } }, /as text; set outgoing.format: Plain/],
    [{ ...plain(), body: 'Text' }, /for UTF-8 text; set body: Bytes/],
    [plain({ format: 'MQSTR' }), /labels them as text/],
    [plain({ ccsid: 500 }), /the ccsid 500, but they are written with 37/],
    [plain({ format: 'POLICY', ccsid: 37, encoding: 785 }), undefined],
  ])('knows whether the bridge %j would damage the records', async (spec, warning) => {
    const file = manifestFile([pipeline(), resource('MqKafkaBridge', { mq: ibm, queue: 'Q', ...spec })]);
    for (const selected of [[], ['epipe/flow']]) {
      const { items } = JSON.parse(
        (await lifeline('check', ...selected, '-f', file, '--offline', '-o', 'json')).stdout,
      );
      const warnings = items.flatMap(({ findings }) => findings.filter(({ outcome }) => outcome === 'warning'));
      expect(warnings.map(({ message }) => message)).toEqual(warning ? [expect.stringMatching(warning)] : []);
    }
  });

  test.each([records, { format: 'Avro', schema: { text: '"string"' } }])(
    'refuses a webhook for $format that only its schema can read',
    async (output) => {
      const webhook = { url: 'http://127.0.0.1:1', secret: { secretKeyRef: { name: 'hook', key: 'secret' } } };
      const { code, stdout } = await lifeline(
        'check',
        '-f',
        manifestFile([pipeline(output, { webhook })]),
        '--offline',
      );
      expect([code, stdout]).toEqual([2, expect.stringContaining('a webhook is sent JSON')]);
    },
  );

  test('--event takes a record or its fields, and marks a fault', async () => {
    const files = { 'good.dat': hex('c112345c'), 'bad.dat': hex('c1123a5c'), 'fields.json': '{"A":"A","N":123.45}' };
    const folder = folderOf({ ...files, 'flow.yaml': yamlOf(pipeline({ ...records, copybook: { codePage: 819 } })) });
    const event = (file: string) => lifeline('check', '-f', join(folder, 'flow.yaml'), '--event', join(folder, file));
    for (const file of ['good.dat', 'fields.json']) {
      expect((await event(file)).stdout).toMatch(/Hex: +4112345c\n[^]*"N": 123\.45/);
    }
    expect(await event('bad.dat')).toMatchObject({ code: 1, stdout: expect.stringContaining('c1 [12 3a 5c]') });
  });
});

describe('test', () => {
  const run = (manifest: object, cases: string) =>
    lifeline('test', folderOf({ 'flow.yaml': yamlOf(manifest), 'flow.test.yaml': `cases:\n${cases}` }));

  test("passes the example's cases", async () => {
    expect(await lifeline('test', example)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('5 cases passed'),
    });
  });

  test("compares a record's bytes, and writes fields in the code page of the case's header", async () => {
    const { code, stdout } = await run(
      pipeline(),
      `  - { name: same, input: { value: { A: '[' }, headers: { mq.ccsid: 500 } }, expect: { outputs: [{ route: r, hex: BA 00000C }] } }
  - { name: other, input: { hex: c1 12345c }, expect: { outputs: [{ route: r, hex: c112345d }] } }`,
    );
    expect([code, stdout]).toEqual([1, expect.stringMatching(/ok +same[^]*outputs\[0]\.hex[^]*c112345d[^]*c112345c/)]);
  });

  test('does not fail a route for writing a view that is not read back', async () => {
    const views = { format: 'Copybook', schema: { text: '01 R.\n  05 N PIC 9.\n  05 A REDEFINES N PIC X.' } };
    const cases = '  - { name: view, input: { hex: c112345c }, expect: { outputs: [{ route: r, hex: c1 }] } }';
    expect(await run(pipeline(views, { fields: { A: 'event.A' } }), cases)).toMatchObject({ code: 0 });
  });
});

test('diff sees a layout that changes the bytes and no value', async () => {
  const [before, after] = await Promise.all(
    [layout, layout.replace(' COMP-3', '')].map(async (text) => {
      const parsed = eventPipeline.parse(
        pipeline({ format: 'Copybook', schema: { text } }, { headers: { 'mq.format': '""' } }),
      );
      const run = await dryRun(parsed, await planOf(parsed, { openSchemas: schemasInMemory() }));
      return run({ key: null, value: hex('c112345c'), headers: [] }, { topic: 'in', partition: 0, offset: 0 });
    }),
  );
  expect(differences(before, after)).toMatchObject([
    { change: { type: 'Changed', part: 'bytes' }, before: 'c112345c', after: 'c1f1f2f3f4c5' },
  ]);
});
