import { test } from '../support/ibm/fixture.ts';
import { clientBody, startApi } from '../support/simulator-api.ts';

async function counted(workload) {
  const lines = (await workload.metrics())?.matchAll(
    /^lifeline_requested_receipts_total\{.*outcome="(\w+)".*\} (\d+)$/gm,
  );
  return Object.fromEntries([...(lines ?? [])].map(([, outcome, count]) => [outcome, Number(count)]));
}

test.concurrent.for(['a temporary', 'a fixed'])(
  'every event gets its receipt on %s queue, though many share a client',
  async (which, { flow, jms, kafka, expect }) => {
    const replyQueue = which === 'a fixed' ? `${flow.queue}.replies` : undefined;
    for (const queue of [flow.queue, replyQueue].filter(Boolean)) await jms.createQueue(queue);
    if (replyQueue) await jms.send(replyQueue, [{ text: 'not a receipt' }]);
    const scenario = { events: 50, clients: 3, receipts: { replyQueue, timeoutSeconds: 120 } };
    const [{ call, run, workload }] = await Promise.all([
      startApi({ flow, expect }, scenario),
      flow.start(flow.bridge({ receipts: true })),
    ]);

    await expect.poll(() => flow.figures(run)).toMatchObject({ sent: 50, completed: true });
    expect(await counted(workload)).toEqual({ Forwarded: 50, DeadLetter: 0, TimedOut: 0 });

    const { headers } = await call('POST', '/clients', clientBody('by-hand', 1));
    const { outcome, topic, partition, offset } = JSON.parse(headers.get('lifeline-receipt'));
    expect({ outcome, topic }).toEqual({ outcome: 'Forwarded', topic: flow.raw });
    await expect
      .poll(async () => (await kafka.consume(flow.raw)).find(({ key }) => key === 'by-hand'))
      .toMatchObject({ partition, offset });
  },
);

test.concurrent(
  'a receipt that does not come in time is reported, and stops nothing',
  async ({ flow, jms, expect }) => {
    await jms.createQueue(flow.queue);
    const { call, run, workload } = await startApi({ flow, expect }, { events: 3, receipts: { timeoutSeconds: 1 } });
    await expect.poll(() => flow.figures(run)).toMatchObject({ sent: 3, completed: true });

    const { status, headers } = await call('POST', '/clients', clientBody('1', 1));
    expect([status, headers.get('lifeline-receipt')]).toEqual([200, '{"outcome":"TimedOut"}']);
    expect(await counted(workload)).toEqual({ Forwarded: 0, DeadLetter: 0, TimedOut: 4 });
    expect((await workload.report()).notices).toMatchObject([{ type: 'ReceiptsMissing', reason: 'TimedOut' }]);
    expect(await workload.ready()).toBe(true);
    expect(await jms.browse(flow.queue)).toMatchObject(Array(4).fill({ replyTo: expect.any(String) }));
  },
);

test.concurrent('on IBM MQ, calls made at once each get their own receipt', async ({ flow, qm, expect }) => {
  const place = { mq: qm.mq, queue: 'RAWTX' };
  const [{ call }] = await Promise.all([
    startApi({ flow, expect }, { ...place, receipts: { timeoutSeconds: 120 } }, qm.env),
    flow.start(flow.bridge({ ...place, receipts: true }), { env: qm.env }),
  ]);
  const answers = await Promise.all([1, 2, 3].map(() => call('POST', '/clients', clientBody('same', 1))));
  const offsets = answers.map(({ headers }) => JSON.parse(headers.get('lifeline-receipt')).offset);
  expect(new Set(offsets).size).toBe(3);
});
