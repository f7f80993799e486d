// `lifeline check --event` on an EventPipeline. Only --online needs a broker.
import { createHmac } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, type TestContext } from 'vitest';
import { lifeline, testFolder, yamlOf } from '../support/cli.ts';
import { test } from '../support/flow.ts';
import { eventPipeline } from '../support/manifests.ts';

const claims = {
  key: 'event.policy',
  checks: [{ rule: 'event.amount > 0', reason: 'NoAmount' }],
  lookups: [{ name: 'product', topic: 'products', key: 'event.code' }],
  routing: 'All',
  routes: [
    { name: 'trials', when: 'event.policy.startsWith("TEST")', drop: true },
    {
      name: 'large',
      when: 'event.amount >= 10000',
      topic: 'large',
      headers: { source: 'record.key + "/" + record.headers.channel' },
      fields: { amount: 'event.amount', at: 'record.timestamp', rate: 'product.rate' },
    },
    { name: 'lines', forEach: 'event.lines', topic: 'lines' },
  ],
};
const claim = '{"policy":"A-1","amount":12345678901234567890.10,"code":"P1","lines":[]}';
const record = ['--key', 'k', '--header', 'channel=a=b', '--timestamp', '1970-01-01T00:00:01Z'];
const rows = ['--rows', 'product=rows.json'];

function checker({ onTestFinished }: Pick<TestContext, 'onTestFinished'>, ...manifests: object[]) {
  return (event: string, ...flags: string[]) => {
    const cwd = testFolder(onTestFinished);
    writeFileSync(join(cwd, 'event.json'), event);
    writeFileSync(join(cwd, 'rows.json'), '{"P1":{"rate":0.10}}');
    return lifeline(['check', '-f', '-', '--event', 'event.json', ...flags], { cwd, input: yamlOf(...manifests) });
  };
}

const linesOf = (text: string) => text.replace(/ +/g, ' ').trimEnd().split('\n');

describe.concurrent('lifeline check --event', () => {
  test('shows each decision and each output, with every number as it was spelt', async ({ expect, onTestFinished }) => {
    const check = checker({ onTestFinished }, eventPipeline(claims));
    const [text, json, yaml] = await Promise.all(
      [[], ['-o', 'json'], ['-o', 'yaml']].map((output) => check(claim, ...record, ...rows, ...output)),
    );
    expect({ code: text.code, stderr: text.stderr }).toEqual({ code: 0, stderr: '' });
    expect(linesOf(text.stdout)).toEqual([
      'STEP EXPRESSION RESULT',
      'key event.policy "A-1"',
      'check NoAmount event.amount > 0 true',
      'lookup product: key event.code "P1"',
      'lookup product: row - {"rate":0.10}',
      'route trials: when event.policy.startsWith("TEST") false',
      'route large: when event.amount >= 10000 true',
      'route lines: forEach event.lines 0 items',
      '',
      ...['Route: large', 'Topic: large', 'Key: A-1', 'Header: source: k/a=b', 'Format: Json'],
      ...['{', ' "amount": 12345678901234567890.10,', ' "at": 1000,', ' "rate": 0.10', '}'],
      '',
      'Route: lines, which writes nothing: forEach is empty',
    ]);
    expect(JSON.parse(json.stdout)).toMatchObject({
      outcome: 'routed',
      routes: [
        { name: 'large', records: 1 },
        { name: 'lines', records: 0 },
      ],
      outputs: [{ route: 'large', topic: 'large', key: 'A-1', headers: [{ name: 'source', value: 'k/a=b' }] }],
    });
    for (const { stdout } of [json, yaml])
      expect(stdout).toMatch(/amount"?: 12345678901234567890\.10\b[^]*rate"?: 0\.10\n/);
  });

  test('says why an event is dropped or is a dead letter', async ({ expect, onTestFinished }) => {
    const check = checker({ onTestFinished }, eventPipeline(claims));
    const [dropped, refused, missed, failed] = await Promise.all([
      check(claim.replace('A-1', 'TEST-1'), ...rows),
      check('{"policy":"A-1","amount":0}'),
      check(claim.replace('P1', 'P2'), ...rows),
      check('{"policy":"A-1"}', '-o', 'json'),
    ]);
    expect(dropped).toMatchObject({ code: 0, stdout: expect.stringContaining('trials, which drops the event') });
    expect(refused).toMatchObject({ code: 1, stdout: expect.stringMatching(/> 0 +false\n\nDead letter: NoAmount/) });
    expect(missed).toMatchObject({ code: 1, stdout: expect.stringMatching(/not found\n\nDead letter: LookupMissed/) });
    expect(JSON.parse(failed.stdout)).toMatchObject({
      reason: 'ExpressionFailed',
      steps: [{ result: 'A-1' }, { type: 'check', name: 'NoAmount', error: expect.stringContaining('amount') }],
    });
  });

  test('asks for the row that a lookup needs, or reads the real table', async ({
    flow,
    kafka,
    expect,
    onTestFinished,
  }) => {
    const topic = `${flow.name}.products`;
    await kafka.createTopic(topic);
    await kafka.produce(topic, [{ key: 'P1', value: '{"rate":0.250}' }]);
    const lookups = [{ ...claims.lookups[0], topic, optional: true }];
    const check = checker({ onTestFinished }, flow.events({ ...claims, lookups }));
    const flags = [[], ['--online'], ['--online', ...rows], ['--rows', 'products=rows.json']];
    expect(await Promise.all(flags.map((more) => check(claim, ...record, ...more)))).toMatchObject([
      {
        code: 2,
        stdout: '',
        stderr: expect.stringMatching(/row whose key is "P1"\nAdd --rows product=FILE.*--online/),
      },
      { code: 0, stdout: expect.stringContaining('"rate": 0.250') },
      { code: 0, stdout: expect.stringContaining('"rate": 0.10') },
      { code: 2, stderr: expect.stringContaining('has no lookup products\nIts lookups are product.') },
    ]);
  });

  test('gives real pseudonyms if it has the Secret, and otherwise says that it does not', async ({
    expect,
    onTestFinished,
  }) => {
    const key = 'k'.repeat(32);
    const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'claims' }, stringData: { key } };
    const pipeline = eventPipeline({
      key: 'pseudonym(event.policy)',
      pseudonymKey: { secretKeyRef: { name: 'claims', key: 'key' } },
    });
    const real = createHmac('sha256', key).update('A-1').digest('hex');
    expect(
      await Promise.all([[pipeline, secret], [pipeline]].map((all) => checker({ onTestFinished }, ...all)(claim))),
    ).toEqual([
      { code: 0, stdout: expect.stringContaining(real), stderr: '' },
      { code: 0, stdout: expect.not.stringContaining(real), stderr: expect.stringContaining("not the pipeline's own") },
    ]);
  });

  test('takes JSON for Avro events and rows, and decodes an Avro output without its registry', async ({
    expect,
    onTestFinished,
  }) => {
    const avro = (name: string, type: unknown) => ({
      format: 'Avro',
      registry: { url: 'http://127.0.0.1:1' },
      schema: { text: JSON.stringify({ type: 'record', name: 'Record', fields: [{ name, type }] }) },
    });
    const rate = avro('rate', { type: 'bytes', logicalType: 'decimal', precision: 4, scale: 2 });
    const pipeline = eventPipeline({
      input: avro('code', 'string'),
      lookups: [{ ...claims.lookups[0], ...rate }],
      routes: [{ name: 'all', topic: 'out', fields: { rate: 'product.rate' }, output: rate }],
    });
    const { code, stdout, stderr } = await checker({ onTestFinished }, pipeline)('{"code":"P1"}', ...rows);
    expect({ code, stderr, end: linesOf(stdout).slice(-4) }).toEqual({
      code: 0,
      stderr: '',
      end: ['Format: Avro', '{', ' "rate": 0.10', '}'],
    });
  });
});
