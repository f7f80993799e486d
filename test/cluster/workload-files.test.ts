// The ConfigMaps from which pods get their spec. secured-flow.test.ts runs with Secrets that no variable could hold.
import { beforeAll } from 'vitest';
import { configMapPath, podPath } from '../../operator/kube/paths.ts';
import { faults } from '../support/api-proxy.ts';
import { clientPipeline } from '../support/manifests.ts';
import { admin, installDefinitions, post, remove, test } from '../support/operator-bench.ts';

beforeAll(installDefinitions);

const unpullable = { image: 'no-such-image:1' };
const inputTopics = async (pipeline) =>
  (await pipeline.specFiles()).map(({ data }) => JSON.parse(data['resource.json']).spec.inputTopic).sort();

test.concurrent('an earlier spec stays while a pod may need it, and no longer', async ({ bench, expect }) => {
  const operator = await bench.start();
  const pipeline = await bench.create(clientPipeline, { pod: unpullable, inputTopic: 'first' });
  await expect.poll(pipeline.pods).toHaveLength(1);
  const [first] = await pipeline.pods();
  const theirs = { metadata: { name: 'theirs', labels: (await pipeline.specFiles())[0].metadata.labels } };
  await post(configMapPath(bench.namespace), theirs);

  // The new pod never becomes ready, so the old ReplicaSet goes on replacing its own.
  await pipeline.edit({ inputTopic: 'second' });
  await expect.poll(pipeline.pods).toHaveLength(2);
  await remove(podPath(bench.namespace, first.metadata.name));
  await operator.outlast(3);
  const names = async () => (await pipeline.specFiles()).map(({ metadata }) => metadata.name);
  const mounted = first.spec.volumes.find(({ projected }) => projected).projected.sources[0].configMap.name;
  expect(await names()).toContain(mounted);

  await pipeline.edit({ state: 'Stopped' });
  await expect.poll(names).toEqual([expect.not.stringContaining(mounted), 'theirs']);
  await remove(pipeline.path);
  await expect.poll(names).toEqual(['theirs']);
});

test.concurrent('a ConfigMap that is deleted or replaced is written again', async ({ bench, expect }) => {
  const { proxy } = await bench.start();
  const pipeline = await bench.create(clientPipeline, { state: 'Stopped', inputTopic: 'first' });
  await expect.poll(() => inputTopics(pipeline)).toEqual(['first']);
  const [{ metadata, data, immutable }] = await pipeline.specFiles();
  expect(immutable).toBe(true);
  const path = configMapPath(bench.namespace, metadata.name);
  await remove(path);
  await expect.poll(() => inputTopics(pipeline)).toEqual(['first']);

  // Keep the operator from restoring it between the two steps.
  proxy.intercept = (request) => request.method === 'POST' && request.path.endsWith('/configmaps') && faults.fail;
  await remove(path);
  await post(configMapPath(bench.namespace), { metadata: { name: metadata.name }, data: { 'resource.json': '{}' } });
  proxy.intercept = undefined;
  await expect.poll(async () => (await admin.find({ path }))?.data).toEqual(data);
});

test.concurrent('an edit that pods need not know of writes no ConfigMap', async ({ bench, expect }) => {
  const { proxy } = await bench.start();
  const pipeline = await bench.create(clientPipeline, { state: 'Stopped' });
  await expect.poll(pipeline.status).toMatchObject({ observedGeneration: 1 });
  await pipeline.edit({ replicas: 3, lagThreshold: 5, pod: unpullable });
  await expect.poll(pipeline.status).toMatchObject({ observedGeneration: 2 });
  expect(proxy.writes().filter(({ path }) => path.endsWith('/configmaps'))).toHaveLength(1);
});
