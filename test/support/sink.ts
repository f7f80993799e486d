// For tests of a KafkaToMq bridge that is killed or moved.
import { expect } from 'vitest';
import { applicationId } from '../../lib/state/identity.ts';
import { eventually } from './eventually.ts';
import type { Flow } from './flow.ts';
import type { JmsPeer } from './jms-peer.ts';
import { startProxy } from './proxy.ts';
import { sharedMq } from './servers.ts';
import type { WorkloadOptions } from './workload.ts';

export const sink = (flow: Flow, spec = {}, metadata = {}) =>
  flow.bridge({ direction: 'KafkaToMq', ...spec }, metadata);

export const queued = async (jms: JmsPeer, queue: string) => (await jms.browse(queue)).map(({ text }) => text).join('');

/** Runs a bridge until its first batch brings the queue to this depth, and kills it before it can commit in Kafka. */
export async function killInBatch(flow: Flow, jms: JmsPeer, depth: number, options?: WorkloadOptions) {
  const proxy = await startProxy(Number(new URL(sharedMq().amqp.url).port));
  try {
    proxy.onBytes((chunk) => chunk.includes('lifeline_id') && proxy.stall('toClient'));
    const connector = await flow.start(sink(flow, { mq: { amqp: { url: `amqp://${proxy.address}` } } }), options);
    await eventually(async () => expect(await jms.depth(flow.queue)).toBe(depth));
    await connector.kill();
  } finally {
    proxy.stop();
  }
}

export const renamed = (flow: Flow, spec = {}) => sink(flow, spec, { name: `${flow.name}-renamed` });

/** Matches the report of a bridge that has stalled because of this one. */
export const alreadyDelivered = (other, evidence: string) => ({
  problem: {
    reason: 'AlreadyDelivered',
    stalled: true,
    message: expect.stringMatching(`${evidence} .* applicationId: ${applicationId(other)}\\. .*startFrom`),
  },
});

/** Runs a workload until it is ready and has these figures, and then stops it. */
export async function runUntil(flow: Flow, subject, figures: object, options?: WorkloadOptions) {
  const workload = await flow.start(subject, options);
  await eventually(async () => expect(await workload.ready()).toBe(true));
  await eventually(async () => expect(await flow.figures(subject)).toMatchObject(figures));
  await workload.terminate();
}
