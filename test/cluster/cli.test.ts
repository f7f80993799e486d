// One `lifeline demo --cluster --keep`, used in turn as its closing lines invite. The tests depend on their order.
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { fetchClients, helm, kubectl } from '../../sandbox/clients.ts';
import { cliPath, lifeline, startLifeline, testFolder, yamlOf } from '../support/cli.ts';
import { clientPipeline } from '../support/manifests.ts';

let demo;
let cluster;

const get = async (...args: string[]) => JSON.parse(await kubectl(cluster, ['get', ...args, '-o', 'json']));
const podNames = async () => (await get('pods')).items.map(({ metadata }) => metadata.name.replace(/(-\w+){2}$/, ''));
const cli = (args: string[], options = {}) => lifeline(args, { env: { KUBECONFIG: cluster.kubeconfig }, ...options });
const patch = (name: string, spec: object) =>
  kubectl(cluster, ['patch', name, '--type=merge', '-p', JSON.stringify({ spec })]);
const lines = (...all: string[]) => all.map((line) => `${line}\n`).join('');

// The first run builds Kubernetes.
beforeAll(async () => {
  demo = startLifeline(['demo', '--cluster', '--keep']);
  const [, kubeconfig] = await demo.printed(/export KUBECONFIG=(\S+)/);
  cluster = { kubeconfig, ...(await fetchClients()) };
}, 30 * 60_000);

afterAll(() => demo.kill());

test('the demo goes through Helm, the operator and pods, and kubectl shows the same figures', async () => {
  const [, routed, dead] = /✓ 1,000 sent = (\d+) routed \+ (\d+) dead letters, lag 0/.exec(demo.stdout()).map(Number);
  expect(routed + dead).toBe(1000);
  const table = await kubectl(cluster, ['get', 'lifeline']);
  for (const text of [table, demo.stdout()]) {
    expect(text).toMatch(new RegExp(`simulatorrun.lifeline.dev/clients +True .* 1000 +${dead} `));
    expect(text).toMatch(/mqkafkabridge.lifeline.dev\/clients +True .* 1000 +0 +0 /);
    expect(text).toMatch(new RegExp(`clientpipeline.lifeline.dev/clients +True .* 1000 +0 +${dead} `));
  }
  expect(JSON.parse(await helm(cluster, ['list', '-A', '-o', 'json']))).toMatchObject([{ status: 'deployed' }]);
  expect((await get('pods', '-n', 'lifeline-system')).items).toMatchObject([
    { spec: { serviceAccountName: 'lifeline' }, status: { phase: 'Running' } },
  ]);
  await expect.poll(podNames).toEqual(['clients-clientpipeline', 'clients-mqkafkabridge', 'clients-simulatorrun']);
});

test("the dashboard that the demo names shows the cluster's flow, and reaches the simulator's pod", async () => {
  const [url] = await demo.printed(/http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\//);
  const ask = async (path: string) => (await fetch(`${url}api/${path}`)).json();
  await expect.poll(async () => (await ask('flows')).flows?.[0].nodes[0]).toMatchObject({ total: 1000, api: true });
  expect(await ask('simulator/load?node=default/simulator/clients')).toMatchObject({ state: 'Completed', sent: 1000 });
  expect(await ask('letters?node=default/pipeline/clients')).toContainEqual(
    expect.objectContaining({ reason: 'UnknownCategory', categories: [9999] }),
  );
});

test("status takes kubectl's flags", async () => {
  await kubectl(cluster, ['create', 'namespace', 'claims']);
  const other = clientPipeline({ kafka: (await get('cpipe/clients')).spec.kafka, state: 'Stopped' }, { name: 'other' });
  other.metadata.labels = { team: 'claims' };
  await kubectl(cluster, ['apply', '-n', 'claims', '-f', '-'], { input: yamlOf(other) });
  const names = async (...args: string[]) =>
    parse((await cli(['status', '-o', 'yaml', ...args])).stdout).items.map(({ metadata }) => metadata.name);

  expect(await names()).toEqual(['clients', 'clients', 'clients']);
  expect(await names('-n', 'claims')).toEqual(['other']);
  expect(await names('-A', '-l', 'team=claims')).toEqual(['other']);
  const flags = ['--kubeconfig', cluster.kubeconfig, '--context', 'lifeline-sandbox'];
  expect((await lifeline(['status', '-A', 'cpipe', ...flags])).stdout).toMatch(
    /^NAMESPACE +NAME .* AGE\nclaims +clientpipeline\/other .*\ndefault +clientpipeline\/clients +True +Running +1000 /,
  );
  expect(await cli(['status', '-n', 'empty'])).toEqual({
    code: 0,
    stdout: '',
    stderr: 'No resources in the namespace empty.\n',
  });
  expect(await cli(['status', 'cpipe/other'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('there is no cpipe/other in the namespace default'),
  });
});

test("diff compares a file with the cluster's spec", async () => {
  const { spec } = await get('cpipe/clients');
  const diff = (routes: object[]) =>
    cli(['diff', '-f', '-', '--last', '500'], {
      input: yamlOf(clientPipeline({ ...spec, routes }, { name: 'clients' })),
    });
  expect(await Promise.all([diff(spec.routes), diff(spec.routes.slice(1))])).toMatchObject([
    { code: 0, stdout: expect.stringContaining('none of 500 events') },
    { code: 1, stdout: expect.stringContaining('route business -> route other') },
  ]);
});

test('it works as `kubectl lifeline`', async () => {
  const folder = testFolder();
  symlinkSync(cliPath, join(folder, 'kubectl-lifeline'));
  const env = { KUBECONFIG: cluster.kubeconfig, PATH: `${folder}:${process.env.PATH}`, HOME: folder };
  const { stdout } = await lifeline(['lifeline', 'status', 'simrun/clients'], { program: [cluster.kubectl], env });
  expect(stdout).toMatch(/simulatorrun\/clients +True +Running +1000 sent/);

  const script = '#!/bin/sh\nexec kubectl-lifeline __complete -- "$@"\n';
  writeFileSync(join(folder, 'kubectl_complete-lifeline'), script, { mode: 0o755 });
  const offered = await lifeline(['__complete', 'lifeline', 'status', 'sim'], { program: [cluster.kubectl], env });
  expect(offered.stdout).toBe(lines('simulatorrun/clients', ':4'));
});

test('stop --drain goes from the source onwards and leaves nothing on the way, and start goes back', async () => {
  const flow = ['simulatorrun/clients', 'mqkafkabridge/clients', 'clientpipeline/clients'];
  await patch(flow[0], { events: null });
  await expect.poll(async () => (await get(flow[2])).status.processed).toBeGreaterThan(1000);
  const planned = await cli(['stop', '-f', 'examples/clients.yaml', '--dry-run']);
  expect(planned.stdout).toBe(lines(...flow.map((name) => `${name} would be stopped`)));

  const rewind = () => cli(['rewind', flow[2], '--to', 'Earliest'], { input: 'n\n' });
  expect(await rewind()).toMatchObject({ code: 1, stderr: expect.stringContaining(`"lifeline stop ${flow[2]}"`) });

  const stop = await cli(['stop', 'clients', '--drain', '--settle', '3s']);
  expect(stop).toMatchObject({ code: 0, stdout: lines(...flow.map((name) => `${name} stopped`)) });
  expect(await podNames()).toEqual([]);
  const gaps = async () => {
    const [simulator, bridge, pipeline] = (await get(...flow)).items.map(({ status }) => status);
    return [simulator.sent - bridge.forwarded, bridge.forwarded - pipeline.processed];
  };
  // A simulator that is stopped between sending a batch and recording it has sent more than it counts.
  await expect.poll(gaps).toEqual([expect.toSatisfy((gap) => gap <= 0), 0]);

  await expect.poll(rewind).toMatchObject({ code: 1, stderr: expect.stringContaining(`Rewind ${flow[2]}? [y/N]`) });

  await patch(flow[0], { events: 1000 });
  const start = await cli(['start', '--all']);
  expect(start).toMatchObject({ code: 0, stdout: lines(...flow.toReversed().map((name) => `${name} started`)) });
  expect(await podNames()).toEqual(expect.arrayContaining(['clients-clientpipeline', 'clients-mqkafkabridge']));
  expect((await cli(['start', flow[1]])).stdout).toBe(`${flow[1]} already started\n`);
});

test('stop changes nothing when a drain times out, or when a resource is suspended', async () => {
  const late = await cli(['stop', 'mqbridge', 'cpipe', '--drain', '--settle', '1h', '--timeout', '1s']);
  expect(late).toMatchObject({ code: 1, stderr: expect.stringContaining('gave up after 1s') });
  await patch('cpipe/clients', { suspend: true });
  const suspended = await cli(['stop', '--all']);
  expect(suspended).toMatchObject({ code: 2, stderr: expect.stringContaining('alone: clientpipeline/clients') });
  expect((await get('lifeline')).items.map(({ spec }) => spec.state)).toEqual(['Running', 'Running', 'Running']);
});

test('deleting a resource removes its pods, and a watch reports it', async ({ onTestFinished }) => {
  const watch = startLifeline(['status', '--watch', '--kubeconfig', cluster.kubeconfig]);
  onTestFinished(watch.kill);
  await watch.printed(/clientpipeline\/clients/);
  await kubectl(cluster, ['delete', 'cpipe/clients', 'simrun/clients']);
  await expect.poll(podNames).toEqual(['clients-mqkafkabridge']);
  await expect.poll(watch.stderr).toContain('clientpipeline/clients: deleted');
});

test('`lifeline operator` carries on where the chart left off', async ({ onTestFinished }) => {
  await helm(cluster, ['uninstall', 'lifeline', '-n', 'lifeline-system', '--wait']);
  const operator = startLifeline(['operator', '--kubeconfig', cluster.kubeconfig, '-n', 'default', '--port', '0']);
  onTestFinished(operator.kill);
  expect(await cli(['stop', 'mqbridge/clients'])).toMatchObject({ code: 0 });
  expect(await podNames()).toEqual([]);
  expect(await operator.interrupt()).toMatchObject({ code: 0, stdout: expect.stringContaining('"msg":"leading"') });
});

test('Ctrl-C ends the demo with 0, and takes its cluster with it', async () => {
  expect(await demo.interrupt()).toMatchObject({ code: 0 });
  expect(existsSync(cluster.kubeconfig)).toBe(false);
});
