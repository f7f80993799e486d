import { expect } from 'vitest';
// For its wait: on a first run, Kubernetes may still be building.
import '../support/cluster.ts';
import { listeningAddresses, test } from '../support/processes.ts';

test('a second sandbox runs beside the first, on loopback only, and does not outlive its parent', async ({
  machine,
}) => {
  const parent = machine.run(`
    import { installChart } from './sandbox/chart.ts';
    import { startSandbox } from './sandbox/sandbox.ts';
    const { cluster } = await startSandbox({ cluster: true, progress: console.log });
    await installChart(cluster);
    console.log('All is up');`);
  await expect.poll(() => parent.child.exitCode !== null || parent.output().includes('All is up')).toBe(true);
  expect(parent.output()).toContain('All is up');
  for (const name of ['Kafka', 'Artemis', 'Kubernetes']) expect(parent.output()).toContain(`Starting ${name} (about`);

  const listeners = machine
    .processes()
    .flatMap(({ pid, command }) => listeningAddresses(pid).map((address) => ({ address, command })));
  for (const program of ['KafkaBroker', 'ArtemisBroker', ' etcd ', ' apiserver ', 'startSandbox', 'operator/main.js']) {
    expect(listeners).toContainEqual(expect.objectContaining({ command: expect.stringContaining(program) }));
  }
  expect(listeners.filter(({ address }) => !address.startsWith('127.'))).toEqual([]);

  parent.child.kill('SIGKILL');
  await expect.poll(machine.leftovers).toEqual([]);
});
