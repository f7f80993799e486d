// Against the stand-in for IBM's library.
import { lifeline, yamlOf } from '../support/cli.ts';
import { test } from '../support/ibm/fixture.ts';

test('check on IBM MQ tells an open queue from a held and a missing one, and takes nothing', async ({
  qm,
  flow,
  expect,
}) => {
  const bridge = (queue: string) => flow.bridge({ mq: qm.mq, queue }, { name: queue.toLowerCase() });
  const held = bridge(qm.define('HELD'));
  qm.send('RAWTX', { messageId: 'waiting', body: 'waiting' });
  qm.send('HELD', { messageId: 'forwarded', body: 'forwarded' });
  await flow.start(held, { env: qm.env });
  await expect.poll(() => qm.messages('HELD')).toEqual([]);

  const input = yamlOf(held, bridge('MISSING'), bridge('RAWTX'));
  const { code, stdout } = await lifeline(['check', '-f', '-', '-o', 'json'], { input, env: qm.env });
  const onMq = JSON.parse(stdout).items.map(({ findings }) => findings.filter(({ area }) => area === 'mq'));
  expect(onMq).toMatchObject([
    [{ outcome: 'warning', message: expect.stringContaining('held by another consumer') }],
    [{ outcome: 'failed', reason: 'UnknownQueue' }],
    [{ outcome: 'passed' }, { outcome: 'passed' }],
  ]);
  expect(code).toBe(1);
  expect(qm.messages('RAWTX')).toHaveLength(1);

  // The running bridge was neither fenced nor shut out.
  qm.send('HELD', { messageId: 'later', body: 'later' });
  await expect.poll(() => flow.figures(held)).toMatchObject({ forwarded: 2 });
  expect(flow.logs()).not.toMatch(/Fenced|QueueInUse/);
});
