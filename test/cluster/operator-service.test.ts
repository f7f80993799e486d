import { beforeAll } from 'vitest';
import { servicePath } from '../../operator/kube/paths.ts';
import { simulatorRun } from '../support/manifests.ts';
import { admin, installDefinitions, patch, post, remove, test } from '../support/operator-bench.ts';
import { sharedMq } from '../support/servers.ts';

beforeAll(installDefinitions);

const idle = { mq: sharedMq(), state: 'Stopped' };
const api = (port) => ({ api: port && { port, anonymous: true } });

test.concurrent('a run has a Service while it has an API, and drift in it is repaired', async ({ bench, expect }) => {
  const operator = await bench.start();
  const run = await bench.create(simulatorRun, { ...idle, ...api(8080) });
  const path = servicePath(bench.namespace, 'clients-simulatorrun');
  const service = () => admin.find({ path });
  await expect.poll(service).toBeDefined();
  const { selector, template } = (await run.deployment()).spec;
  const exposing = (port) => ({ spec: { selector: selector.matchLabels, ports: [{ port, targetPort: 'api' }] } });
  expect(await service()).toMatchObject(exposing(8080));
  expect(template.spec.containers[0].ports).toContainEqual({ name: 'api', containerPort: 8080, protocol: 'TCP' });

  await patch(path, { spec: { selector: { other: 'pods' } } });
  await expect.poll(async () => (await service()).spec.selector).toEqual(selector.matchLabels);
  await run.edit(api(8081));
  await expect.poll(service).toMatchObject(exposing(8081));
  await remove(path);
  await expect.poll(service).toMatchObject(exposing(8081));

  await operator.outlast(3);
  const writes = () => operator.proxy.writes().filter((request) => request.path === path).length;
  const atRest = writes();
  await operator.outlast(3);
  expect(writes()).toBe(atRest);
  await run.edit(api(null));
  await expect.poll(service).toBeUndefined();
});

test.concurrent("another's Service of the same name is neither adopted nor removed", async ({ bench, expect }) => {
  const name = 'clients-simulatorrun';
  const metadata = { name, labels: { 'lifeline.dev/child': name } };
  const theirs = await post(servicePath(bench.namespace), { metadata, spec: { ports: [{ port: 80 }] } });
  await bench.start();
  const run = await bench.create(simulatorRun, { ...idle, ...api(8080) });
  await expect.poll(run.ready).toMatchObject({ reason: 'NameTaken', message: expect.stringContaining('Service') });
  await run.edit(api(null));
  await expect.poll(run.ready).toMatchObject({ status: 'True' });
  expect(await admin.find({ path: servicePath(bench.namespace, name) })).toEqual(theirs);
});
