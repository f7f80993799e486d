import { expect, test } from 'vitest';
import { lifeline, yamlOf } from '../support/cli.ts';
import { simulatorRun } from '../support/manifests.ts';
import { sharedKafka, sharedMq, unique } from '../support/servers.ts';

test('DEBUG does not make the AMQP library print its frames, which hold the password', async () => {
  const input = yamlOf(simulatorRun({ kafka: sharedKafka(), mq: sharedMq(), queue: unique('queue') }));
  const { stdout, stderr } = await lifeline(['check', '-f', '-'], { input, env: { DEBUG: '*' } });
  expect(stdout).toContain('may send to queue');
  expect(stderr).not.toContain('rhea:');
});
