import { beforeAll } from 'vitest';
import { defaultPort } from '../../lib/service/workload-contract.ts';
import { fetchReport } from '../../operator/measure/fetch-report.ts';
import { startKafkaPeer } from '../support/kafka-peer.ts';
import { eventPipeline } from '../support/manifests.ts';
import { installDefinitions, test } from '../support/operator-bench.ts';
import { unique } from '../support/servers.ts';

beforeAll(installDefinitions);

const isReady = ({ status }) => status.conditions?.some((one) => one.type === 'Ready' && one.status === 'True');

test('a corrected spec rolls out although every pod is halted', async ({ bench, expect, onTestFinished }) => {
  const [kafka] = await Promise.all([startKafkaPeer(), bench.start()]);
  onTestFinished(() => kafka.stop());
  const inputTopic = unique('claims');
  await kafka.createTopic(inputTopic, { partitions: 2 });
  const events = Array.from({ length: 24 }, (_, n) => ({ partition: n % 2, value: '{"amount":5}' }));
  await kafka.produce(inputTopic, events);
  const routes = (when: string) => [{ name: 'all', when, topic: `${inputTopic}.out` }];
  const spec = { inputTopic, replicas: 2, haltAfterDeadLetters: 6, routes: routes('event.amount < 0') };
  const pipeline = await bench.create(eventPipeline, spec);
  const reasons = async () =>
    Object.fromEntries(
      ((await pipeline.status())?.conditions ?? []).map(({ type, status, reason }) => [type, `${status} ${reason}`]),
    );

  const halted = { Ready: 'False Halted', Stalled: 'True Halted', MostlyDeadLetters: 'True NoRoute' };
  await expect.poll(reasons).toMatchObject(halted);
  await expect.poll(pipeline.status).toMatchObject({ deadLetters: 12, lag: 12 });
  // A pod that has just started is not ready either, so each one's report has to show the halt.
  const bothHalted = async () => {
    const pods = await pipeline.pods();
    const reports = await Promise.all(pods.map(({ status }) => status.podIP && fetchReport(status.podIP, defaultPort)));
    return pods.map((pod, n) => !isReady(pod) && reports[n]?.report?.problem?.reason);
  };
  await expect.poll(bothHalted).toEqual(['Halted', 'Halted']);

  await pipeline.edit({ routes: routes('event.amount > 0') });
  await expect.poll(pipeline.ready).toMatchObject({ status: 'True', reason: 'Running', observedGeneration: 2 });
  await expect.poll(pipeline.status).toMatchObject({ processed: 24, deadLetters: 12, lag: 0 });
  await expect.poll(reasons).not.toHaveProperty('MostlyDeadLetters');
});
