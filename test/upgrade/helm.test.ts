// An upgrade and a rollback with Helm. The cluster is this file's own, because a Helm release owns the CRDs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { bundleOf, nodeFlags } from '../../runner/pod/image.ts';
import * as clients from '../../sandbox/clients.ts';
import { startCluster, type Cluster } from '../../sandbox/cluster.ts';
import { yamlOf } from '../support/cli.ts';
import { processesWith } from '../support/processes.ts';
import { expectSoundStatus, kstatus } from '../support/status-invariants.ts';
import { lacking } from '../support/system-package.ts';
import { commandLine } from './command-line.ts';
import { causeDeadLetters, closeSome, expectListed, onlyJson, replayRest } from './dead-letters.ts';
import { secrets, testEachRelease, type Flow, type Role } from './flow.ts';
import { expectExactOutcome } from './outcome.ts';
import { currentBuild } from './releases.ts';

const slowly = { interval: 1000 };

/** What a user does with Helm, kubectl and `lifeline`, in the flow's namespace. */
function userOf(cluster: Cluster, flow: Flow) {
  const { expect } = flow.context;
  const kubectl = (line: string, input?: string) => clients.kubectl(cluster, line.split(' '), { input });
  const list = async (what: string) => JSON.parse(await kubectl(`get ${what} -o json`)).items;
  const helm = (args: string[], input?: string) =>
    clients.helm(cluster, [...args, '--namespace', 'lifeline-system', '--wait'], { input });

  /** The bundle that each pod's process was started with, according to the operating system. */
  async function runningBundles() {
    const node = [process.execPath, ...nodeFlags].join(' ');
    return (await list('pods -A'))
      .flatMap(({ metadata }) => processesWith(`HOSTNAME=${metadata.name}\0`))
      .flatMap(({ command }) => (command.startsWith(node) ? command.slice(node.length).trim() : []))
      .sort();
  }

  async function rolloutStates() {
    const resources = await list(`lifeline -n ${flow.name}`);
    for (const resource of resources) expectSoundStatus(resource);
    return [...new Set(resources.map(kstatus))];
  }

  return {
    kubectl,
    helm,
    runningBundles,
    cli: (build: string) => commandLine(build, flow, ['-n', flow.name], { env: { KUBECONFIG: cluster.kubeconfig } }),
    apply: (specs: Partial<Record<Role, object>>) =>
      kubectl('apply -f -', yamlOf(...Object.entries(specs).map(([role, spec]) => flow.manifest(role, spec)))),
    installChart(build: string, image = {}) {
      const values = { image, status: { pollSeconds: 1, figuresSeconds: 1 } };
      const args = ['upgrade', '--install', 'lifeline', join(build, 'charts', 'lifeline'), '--create-namespace'];
      return helm([...args, '--values', '-'], JSON.stringify(values));
    },
    /** Waits until the only pods are the operator and these workloads, all from the build, and every resource is Ready. */
    async expectRolledOut(build: string, workloads: string[]) {
      const bundles = ['operator', ...workloads].map((name) => bundleOf(name, build));
      await expect.poll(runningBundles, slowly).toEqual(bundles.sort());
      await expect.poll(rolloutStates, slowly).toEqual(['Current']);
    },
  };
}

testEachRelease(
  'a Helm upgrade in mid-stream and a rollback keep every message and count',
  async (flow, release, { name: tag }) => {
    const { expect, jms } = flow.context;
    if (!existsSync('/proc/self/environ')) lacking(flow.context, "Linux's /proc");
    vi.stubEnv(`LIFELINE_BUILD_${tag}`, release);
    const cluster = await startCluster({ progress: console.log });
    flow.context.onTestFinished(() => cluster.stop());
    const user = userOf(cluster, flow);
    const [oldCli, newCli] = [release, currentBuild].map(user.cli);
    const workloads = ['connector', 'connector', 'processor'];
    const sent = () => jms.manage<number>(`queue.${flow.queue}`, 'getMessagesAdded');

    await user.installChart(release, { tag });
    await user.kubectl(`create namespace ${flow.name}`);
    await user.kubectl(`create secret generic webhook -n ${flow.name} --from-literal key=${secrets.webhook.key}`);
    await user.apply({ bridge: onlyJson, pipeline: {}, sink: onlyJson });
    await causeDeadLetters(flow, oldCli);
    // The simulator has no end for now, so the upgrade happens in mid-stream however long it takes.
    await user.apply({ simulator: {}, bridge: {}, sink: {} });
    await user.expectRolledOut(release, [...workloads, 'simulator']);
    await closeSome(flow, oldCli);
    await expect.poll(() => jms.depth(flow.outgoingQueue), slowly).toBeGreaterThan(10);

    const sentBefore = await sent();
    await user.installChart(currentBuild);
    await user.expectRolledOut(currentBuild, [...workloads, 'simulator']);
    expect(await sent()).toBeGreaterThan(sentBefore);
    // Workloads were running all the time here, so no replay request is waiting, and those dead letters are open too.
    await expectListed(flow, newCli, ['open', 'requested']);
    await replayRest(flow, newCli, ['open', 'requested']);

    // The release's image reads no files, and the new operator must still give it the spec and the Secret.
    await user.apply({ pipeline: { pod: { image: `lifeline-processor:${tag}` } } });
    const mixed = ['operator', 'connector', 'connector', 'simulator'].map((name) => bundleOf(name, currentBuild));
    await expect.poll(user.runningBundles, slowly).toEqual([...mixed, bundleOf('processor', release)].sort());

    // The pod that is running goes on sending until its replacement has the new spec, so stop it before counting.
    await user.apply({ simulator: { state: 'Stopped' }, pipeline: {} });
    await user.expectRolledOut(currentBuild, workloads);
    const events = (await sent()) + 200;
    await user.apply({ simulator: { events, ratePerSecond: undefined } });
    const counts = await expectExactOutcome(flow, newCli, release, events);

    await user.helm(['rollback', 'lifeline']);
    await user.expectRolledOut(release, workloads);
    await expect.poll(oldCli.status, slowly).toMatchObject(counts);
    await expectListed(flow, oldCli, []);
  },
);
