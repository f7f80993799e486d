import { beforeAll } from 'vitest';
import { clientPipeline } from '../support/manifests.ts';
import { installDefinitions, test } from '../support/operator-bench.ts';
import { conditionOf } from '../support/status-invariants.ts';

beforeAll(installDefinitions);

test('a bad expression stalls the resource with its position, and leaves its pods alone', async ({ bench, expect }) => {
  const routes = (when) => ({ routes: [{ name: 'all', when, topic: 'routed' }] });
  await bench.start();
  const pipeline = await bench.create(clientPipeline, { ...routes('true'), pod: { image: 'no-such-image:1' } });
  const template = async () => JSON.stringify((await pipeline.deployment())?.spec.template);
  await expect.poll(template).toBeDefined();
  const before = await template();

  await pipeline.edit(routes('true && client.emial == ""'));
  await expect
    .poll(async () => conditionOf(await pipeline.get(), 'Stalled'))
    .toMatchObject({ reason: 'InvalidExpression', message: expect.stringMatching(/line 1, column \d+: .*emial/) });
  expect(await template()).toBe(before);

  await pipeline.edit(routes('client.email == ""'));
  await expect.poll(template).toContain('client.email');
});
