// Redeliveries that a real Artemis changes or holds back.
import { test } from '../support/flow.ts';
import { startProxy } from '../support/proxy.ts';
import { sharedMq } from '../support/servers.ts';
import { eventually } from '../support/eventually.ts';
import { runUntil } from '../support/sink.ts';

const amqpDisposition = Buffer.from('005315', 'hex');
const payments = (count, fields) => Array.from({ length: count }, (_, n) => ({ text: `payment ${n}`, ...fields }));

/** Kills a connector that Kafka has committed these records for, before the broker hears any acknowledgement. */
async function killBetweenCommits({ flow, jms, expect }, spec, whileRunning, forwarded) {
  const proxy = await startProxy(Number(new URL(sharedMq().amqp.url).port));
  let delivered = false;
  proxy.onBytes((chunk, direction, link) => {
    if (direction === 'toClient') delivered ||= chunk.includes('payment ');
    else if (delivered && chunk.includes(amqpDisposition)) link.stall('toServer');
  });
  const connector = await flow.start(flow.bridge({ ...spec, mq: { amqp: { url: `amqp://${proxy.address}` } } }));
  await eventually(async () => expect(await connector.ready()).toBe(true));
  await whileRunning();
  await eventually(async () => expect((await flow.figures(flow.bridge())).forwarded).toBeGreaterThan(forwarded));
  await connector.kill();
  proxy.stop();
  await eventually(async () => expect(await jms.consumers(flow.queue)).toBe(0));
}

test.concurrent(
  'a redelivery that the broker marks as the first of its group is not repeated',
  async ({ flow, jms, expect }) => {
    await jms.createQueue(flow.queue, { 'group-first-key': 'firstInGroup' });
    await jms.send(flow.queue, [{ text: 'opening', groupId: 'policy' }]);
    async function sendMore() {
      await eventually(async () => expect(await jms.depth(flow.queue)).toBe(0));
      await jms.send(flow.queue, payments(5, { groupId: 'policy' }));
    }
    await killBetweenCommits({ flow, jms, expect }, {}, sendMore, 1);

    await flow.start(flow.bridge());
    await expect.poll(() => jms.depth(flow.queue)).toBe(0);
    await expect.poll(() => flow.figures(flow.bridge())).toMatchObject({ forwarded: 6 });
    expect((await flow.figures(flow.bridge())).repeatsDropped).toBeGreaterThan(0);
  },
);

test.concurrent('with a selector, a paused queue is not taken for an empty one', async ({ flow, jms, expect }) => {
  const spec = { selector: "JMSCorrelationID = 'policy'" };
  await jms.createQueue(flow.queue);
  await killBetweenCommits(
    { flow, jms, expect },
    spec,
    () => jms.send(flow.queue, payments(5, { correlationId: 'policy' })),
    0,
  );

  await jms.manage(`queue.${flow.queue}`, 'pause');
  await runUntil(flow, flow.bridge(spec), {});
  await jms.manage(`queue.${flow.queue}`, 'resume');
  await flow.start(flow.bridge(spec));
  await expect.poll(() => jms.depth(flow.queue)).toBe(0);
  await expect.poll(() => flow.figures(flow.bridge())).toMatchObject({ forwarded: 5 });
  expect((await flow.figures(flow.bridge())).repeatsDropped).toBeGreaterThan(0);
});
