// On a cluster of its own, since a release owns the CRDs and watches every namespace. The tests follow one release's life.
import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { definitions } from '../../crds/definitions.ts';
import * as clients from '../../sandbox/clients.ts';
import { startCluster } from '../../sandbox/cluster.ts';
import { scratchDirectory } from '../../runner/tether.ts';
import { plainManifests, plainPath } from '../../scripts/plain-manifests.ts';
import { lifeline } from '../support/cli.ts';
import { clientPipeline, eventPipeline } from '../support/manifests.ts';
import { sharedKafka, unique } from '../support/servers.ts';
import { conditionOf, kstatus } from '../support/status-invariants.ts';

let cluster;
beforeAll(async () => {
  cluster = await startCluster();
});
afterAll(() => cluster?.stop());

const words = (line) => line.split(' ');
const kubectl = (line, input) => clients.kubectl(cluster, words(line), { input: JSON.stringify(input) });
const helm = (line, values = {}) => clients.helm(cluster, words(line), { input: JSON.stringify(values) });
const get = async (what) => JSON.parse(await kubectl(`get ${what} -o json`));
const documents = (text) => parseAllDocuments(text).flatMap((document) => document.toJS() ?? []);
const render = async (values) => documents(await helm('template lifeline charts/lifeline -n home -f -', values));
const release = (chart, values) => helm(`upgrade --install lifeline ${chart} -n lifeline-system -f - --wait`, values);

const pipeline = () => get('cpipe clients -n flows');
const podNames = async () => (await get('pods -n flows')).items.map(({ metadata }) => metadata.name);

const everything = {
  replicas: 2,
  networkPolicy: {
    enabled: true,
    metricsFrom: [{ namespaceSelector: {} }],
    egress: [{ ports: [{ port: 443 }] }],
  },
  podLabels: { team: 'a' },
  tolerations: [{ operator: 'Exists' }],
  dashboard: { enabled: true },
};
const monitored = { podMonitor: { enabled: true }, prometheusRule: { enabled: true, labels: { release: 'mine' } } };

test('the chart passes lint, and refuses a value that is unknown or wrong', async () => {
  for (const values of [{}, { ...everything, ...monitored, watchNamespaces: ['a', 'b'] }]) {
    expect(await helm('lint --strict charts/lifeline -f -', values)).toContain('0 chart(s) failed');
  }
  await expect(render({ replica: 2 })).rejects.toThrow('replica');
  await expect(render({ image: { digests: { operator: 'latest' } } })).rejects.toThrow('digests');
});

test('the operator gets a proxy from the values, and one with a login only from a Secret', async () => {
  async function variables(proxy) {
    const { spec } = (await render({ proxy })).find(({ kind }) => kind === 'Deployment');
    return spec.template.spec.containers[0].env.filter(({ name }) => name.endsWith('_PROXY'));
  }
  expect(await variables(null)).toEqual([]);
  expect(await variables({ https: 'http://proxy.test:3128', noProxy: '.svc,.local' })).toEqual([
    { name: 'HTTPS_PROXY', value: 'http://proxy.test:3128' },
    { name: 'NO_PROXY', value: '.svc,.local' },
  ]);
  expect(await variables({ secretName: 'proxy' })).toEqual([
    { name: 'HTTPS_PROXY', valueFrom: { secretKeyRef: { name: 'proxy', key: 'HTTPS_PROXY' } } },
  ]);
  await expect(variables({ https: 'http://app:password@proxy.test' })).rejects.toThrow('https');
});

test('another chart can depend on it, with the usual condition', async ({ onTestFinished }) => {
  const { path, remove } = await scratchDirectory();
  onTestFinished(() => remove());
  await cp('charts/lifeline', join(path, 'charts/lifeline'), { recursive: true });
  const dependencies = [{ name: 'lifeline', version: '*', condition: 'lifeline.enabled' }];
  await writeFile(
    join(path, 'Chart.yaml'),
    stringify({ apiVersion: 'v2', name: 'all', version: '1.0.0', dependencies }),
  );
  expect(await helm(`template all ${path} -f -`, { lifeline: { enabled: true } })).toContain('kind: Deployment');
});

test('with a list of namespaces, nothing but the CRDs is cluster-wide', async () => {
  const objects = await render({ watchNamespaces: ['a', 'b'] });
  const wide = objects.filter(({ metadata }) => !metadata.namespace);
  expect(new Set(wide.map(({ kind }) => kind))).toEqual(new Set(['CustomResourceDefinition']));
  const roles = objects.filter(({ kind }) => kind === 'Role');
  expect(roles.map(({ metadata }) => metadata.namespace).sort()).toEqual(['a', 'b', 'home']);
});

test('registry, digests, alerts and dashboard reach the manifests whole', async () => {
  const digest = `sha256:${'a'.repeat(64)}`;
  const image = { registry: 'registry.example.com/a/', tag: '7', digests: { connector: digest } };
  const objects = await render({ ...everything, ...monitored, image });
  const one = (kind) => objects.find((object) => object.kind === kind);
  const [operator] = one('Deployment').spec.template.spec.containers;
  expect(operator.image).toBe('registry.example.com/a/lifeline-operator:7');
  const value = `registry.example.com/a/lifeline-connector:7@${digest}`;
  expect(operator.env).toContainEqual({ name: 'LIFELINE_CONNECTOR_IMAGE', value });
  const file = (name) => readFile(`charts/lifeline/monitoring/${name}`, 'utf8');
  expect(one('PrometheusRule').spec).toEqual(parse(await file('alerts.yaml')));
  expect(one('PrometheusRule').metadata.labels.release).toBe('mine');
  expect(one('ConfigMap').data['lifeline.json']).toBe(await file('dashboard.json'));
});

test('an image that is pinned by digest counts as possibly older, unless the values say otherwise', async () => {
  async function currentImages(image) {
    const [{ env }] = (await render({ image })).find(({ kind }) => kind === 'Deployment').spec.template.spec.containers;
    return env.find(({ name }) => name === 'LIFELINE_CURRENT_IMAGES')?.value.split(',');
  }
  const digests = { connector: `sha256:${'a'.repeat(64)}` };
  expect(await currentImages({ tag: '7' })).toContain('lifeline-connector:7');
  expect(await currentImages({ tag: '7', digests })).toBeUndefined();
  expect(await currentImages({ tag: '7', digests, sameRelease: true })).toContain(
    `lifeline-connector:7@${digests.connector}`,
  );
});

test("the operator's role and the users' roles cover every kind", async () => {
  const roles = (await render({})).filter(({ kind }) => kind === 'ClusterRole');
  const covered = (ending) =>
    roles.find(({ metadata }) => metadata.name.endsWith(ending)).rules.flatMap(({ resources }) => resources);
  for (const { plural, scalable } of Object.values(definitions)) {
    expect(covered(':lifeline')).toEqual(expect.arrayContaining([plural, `${plural}/status`, `${plural}/finalizers`]));
    for (const role of ['-view', '-edit']) {
      expect(covered(role).filter((name) => name.startsWith(plural))).toEqual(
        scalable ? [plural, `${plural}/scale`] : [plural],
      );
    }
  }
});

test("the GitOps examples' values suit the chart", async () => {
  const [flux, argo] = await Promise.all(
    ['flux/operator/release.yaml', 'argocd/applications/lifeline.yaml'].map((path) =>
      readFile(`examples/${path}`, 'utf8'),
    ),
  );
  for (const values of [documents(flux)[1].spec.values, documents(argo)[0].spec.source.helm.valuesObject]) {
    expect((await render(values)).map(({ kind }) => kind)).toContain('PodDisruptionBudget');
  }
});

test("the examples' kustomizations build, and keep topics from being pruned", async () => {
  const build = async (folder) => documents(await kubectl(`kustomize examples/${folder}`));
  expect((await build('flux/operator')).map(({ kind }) => kind)).toContain('HelmRelease');
  const topic = (await build('production')).find(({ kind }) => kind === 'KafkaTopic');
  expect(topic.metadata.annotations).toHaveProperty(['kustomize.toolkit.fluxcd.io/prune'], 'disabled');
});

test('installed where `restricted` is enforced, the operator runs a resource of another namespace', async () => {
  await kubectl('apply -f charts/plain/namespace.yaml');
  await release('charts/lifeline');
  await kubectl('create namespace flows');
  await kubectl('label namespace flows pod-security.kubernetes.io/enforce=restricted');
  const spec = { kafka: sharedKafka(), applicationId: unique('chart'), inputTopic: unique('raw') };
  const topics = { categoriesTopic: unique('categories'), routes: [{ name: 'all', topic: unique('routed') }] };
  await kubectl('apply -n flows -f -', clientPipeline({ ...spec, ...topics }));
  await expect.poll(async () => (await pipeline()).status, { interval: 1000 }).toMatchObject({ replicas: 1, lag: 0 });
  expect(await kubectl('get lifeline -n flows')).toMatch(/NAME +READY +REASON +PROCESSED +LAG +DLQ +AGE/);
});

test.each([
  'list secrets',
  'watch secrets',
  'create pods',
  'delete deployments',
  'watch configmaps',
  'deletecollection configmaps',
  'patch clientpipelines',
  'create leases',
])('the operator may not %s', async (deed) => {
  const can = (what) => kubectl(`auth can-i ${what} -n flows --as system:serviceaccount:lifeline-system:lifeline`);
  expect(await can('get secrets')).toBe('yes');
  await expect(can(deed)).rejects.toThrow(/\nno$/);
});

test('an upgrade brings a new field, and an uninstall leaves CRDs, resources and pods', async (context) => {
  const scratch = await scratchDirectory();
  context.onTestFinished(() => scratch.remove());
  const next = join(scratch.path, 'lifeline');
  await cp('charts/lifeline', next, { recursive: true });
  const path = join(next, 'definitions/clientpipelines.lifeline.dev.yaml');
  const definition = parse(await readFile(path, 'utf8'));
  definition.spec.versions[0].schema.openAPIV3Schema.properties.spec.properties.novelty = { type: 'string' };
  await writeFile(path, stringify(definition, { version: '1.1' }));

  const pods = await podNames();
  const setNovelty = async (value) => {
    await kubectl(`patch cpipe clients -n flows --type merge -p {"spec":{"novelty":${JSON.stringify(value)}}}`);
    return (await pipeline()).spec.novelty;
  };
  expect(await setNovelty('kept')).toBeUndefined();
  await release(next, everything);
  expect(await setNovelty('kept')).toBe('kept');
  // This operator does not know the field, and must not run a spec that it only half understands.
  await expect.poll(async () => kstatus(await pipeline()), { interval: 1000 }).toBe('Failed');
  expect(conditionOf(await pipeline(), 'Ready').message).toContain('novelty');

  await helm('uninstall lifeline -n lifeline-system --wait');
  await expect.poll(async () => (await get('pods -n lifeline-system')).items, { interval: 1000 }).toEqual([]);
  expect((await get('crds')).items).toHaveLength(Object.keys(definitions).length);
  expect((await pipeline()).spec.novelty).toBe('kept');
  expect(await podNames()).toEqual(pods);
  await setNovelty(null);
});

test('the plain manifests are the chart, and take over its resources without a restart', async () => {
  expect(await readFile(plainPath, 'utf8'), 'run npm run generate').toBe(await plainManifests(cluster.helm));
  const pods = await podNames();
  // Helm took the last leader's rights before it could give the lease up, which would mean waiting for it to expire.
  await kubectl('delete lease lifeline -n lifeline-system');
  await kubectl('apply --server-side --force-conflicts -k charts/plain');
  const { generation } = (await pipeline()).metadata;
  await expect
    .poll(async () => conditionOf(await pipeline(), 'Ready'), { interval: 1000 })
    .toMatchObject({ observedGeneration: generation });
  expect(await podNames()).toEqual(pods);
});

test("without EventPipeline's CRD the operator is ready, and serves the other kinds until it arrives", async () => {
  const definition = 'crds/eventpipelines.lifeline.dev.yaml';
  await kubectl(`delete -f ${definition}`);
  await kubectl('rollout restart deployment/lifeline -n lifeline-system');
  await kubectl('rollout status deployment/lifeline -n lifeline-system');
  const logs = () =>
    kubectl('logs -n lifeline-system -l app.kubernetes.io/name=lifeline-operator --tail -1').catch(String);
  await expect.poll(logs, { interval: 1000 }).toContain('not serving this kind until its CRD is installed');
  await kubectl('patch cpipe clients -n flows --type merge -p {"spec":{"state":"Stopped"}}');
  await expect.poll(podNames, { interval: 1000 }).toEqual([]);
  const status = await lifeline(['status', '-n', 'flows'], { env: { KUBECONFIG: cluster.kubeconfig } });
  expect(status).toMatchObject({ stdout: expect.stringContaining('clientpipeline/clients'), stderr: '' });

  await kubectl(`apply --server-side -f ${definition}`);
  const apply = () =>
    kubectl('apply -n flows -f -', eventPipeline({ kafka: sharedKafka(), state: 'Stopped' })).catch(String);
  await expect.poll(apply, { interval: 1000 }).toContain('created');
  await expect
    .poll(() => kubectl('get epipe -n flows').catch(String), { interval: 1000 })
    .toMatch(/clients +True +Stopped/);
});
