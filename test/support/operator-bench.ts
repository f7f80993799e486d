// A `test` whose fixture `bench` is a namespace of its own, which enforces the `restricted` Pod Security Standard.
// The operators that it starts have the chart's RBAC rights in that namespace, and no others.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { KubeConfig } from '@kubernetes/client-node/dist/config.js';
import { pino } from 'pino';
import { test as base, vi } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { definitions } from '../../crds/definitions.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { createLog } from '../../lib/service/log.ts';
import { resourceFileLabel } from '../../operator/children/files.ts';
import { childName, podSelector } from '../../operator/children/names.ts';
import { Api } from '../../operator/kube/api.ts';
import { configMapPath, deploymentPath, eventPath, podPath, resourcePath } from '../../operator/kube/paths.ts';
import { runOperator } from '../../operator/operator.ts';
import { readSettings } from '../../operator/settings.ts';
import { helm, kubectl } from '../../sandbox/clients.ts';
import { freePort } from '../../runner/ports.ts';
import { startApiProxy } from './api-proxy.ts';
import { sharedCluster } from './cluster.ts';
import { sharedKafka, unique } from './servers.ts';
import { conditionOf, expectSoundStatus } from './status-invariants.ts';

const adminConfig = new KubeConfig();
adminConfig.loadFromFile(sharedCluster().kubeconfig);
export const admin = new Api(adminConfig);

export const post = (path, body) => admin.call({ method: 'POST', path, body });
export const remove = (path) => admin.find({ method: 'DELETE', path });
export const patch = (path, body) =>
  admin.call({ method: 'PATCH', path, body, contentType: 'application/merge-patch+json' });

/** `expect.poll` needs a test of its own, which neither a hook nor a fixture of concurrent tests has. */
const until = (condition) => vi.waitUntil(condition, { timeout: 150_000, interval: 100 });

export async function installDefinitions() {
  const apply = ['apply', '--server-side', '--force-conflicts', '-f', 'crds'];
  await kubectl(sharedCluster(), apply);
  for (const kind of Object.keys(definitions)) {
    // The server answers 404 and then 429 until it has set up a new or changed kind.
    await until(() => admin.call({ path: resourcePath(kind, 'default') }).catch(() => false));
  }
}

let renderedRights;

/** Lets the service account in `home` watch `namespace`, by the chart's own Roles. */
async function grant(home, namespace) {
  const template =
    'template lifeline charts/lifeline -s templates/rbac.yaml -n the-home --set watchNamespaces={the-watched}';
  renderedRights ??= helm(sharedCluster(), template.split(' '));
  const text = (await renderedRights).replaceAll('the-home', home).replaceAll('the-watched', namespace);
  for (const object of parseAllDocuments(text).map((document) => document.toJS())) {
    const { apiVersion, kind, metadata } = object;
    const root = apiVersion === 'v1' ? '/api/v1' : `/apis/${apiVersion}`;
    if (metadata.namespace === namespace) await post(`${root}/namespaces/${namespace}/${kind.toLowerCase()}s`, object);
  }
}

/** A resource as a user would look at it. */
function handle(created) {
  const { namespace, name } = created.metadata;
  const path = resourcePath(created.kind, namespace, name);
  const get = () => admin.find({ path });
  const childPath = deploymentPath(namespace, childName(created));
  const list = async (call) => (await admin.call(call)).items;
  return {
    created,
    path,
    childPath,
    get,
    edit: (spec) => patch(path, { spec }),
    status: async () => (await get()).status,
    ready: async () => conditionOf(await get(), 'Ready'),
    deployment: () => admin.find({ path: childPath }),
    /** The ConfigMaps that hold its spec, or an earlier one. */
    specFiles: () =>
      list({
        path: configMapPath(namespace),
        query: { labelSelector: `${resourceFileLabel}=${created.metadata.uid}` },
      }),
    pods: () => list({ path: podPath(namespace), query: { labelSelector: podSelector(created) } }),
    events: () =>
      list({ path: eventPath(namespace), query: { fieldSelector: `involvedObject.uid=${created.metadata.uid}` } }),
  };
}

async function startOperator(namespace, env, prepare) {
  const path = `/api/v1/namespaces/${namespace}/serviceaccounts/lifeline/token`;
  const { token } = (await post(path, { spec: {} })).status;
  const proxy = await startApiProxy(adminConfig.getCurrentCluster());
  prepare?.(proxy);
  const kubeConfig = new KubeConfig();
  kubeConfig.loadFromClusterAndUser({ name: 'proxy', server: proxy.url, skipTLSVerify: true }, { name: 'it', token });
  const port = await freePort();
  const settings = {
    LIFELINE_PORT: String(port),
    LIFELINE_NAMESPACES: namespace,
    LIFELINE_LEASE_NAMESPACE: namespace,
    LIFELINE_CURRENT_IMAGES: Object.values(readSettings({}).workloads.images).join(),
    LIFELINE_POLL_SECONDS: '0.5',
    LIFELINE_FIGURES_SECONDS: '0.5',
    LIFELINE_RESYNC_SECONDS: '1',
    ...env,
  };
  const lines = [];
  const log = pino({ level: 'debug' }, { write: (line) => lines.push(line) });
  const stopping = new AbortController();
  const get = (route) => fetch(`http://127.0.0.1:${port}${route}`);
  const operator = {
    proxy,
    lines,
    get,
    /** Set once it has ended. */
    end: undefined,
    /** The sum of its samples, or nothing if it has none. */
    async metric(name) {
      const samples = (await (await get('/metrics')).text()).split('\n').filter((line) => line.startsWith(name));
      if (samples.length === 0) return undefined;
      return samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    },
    /** Waits until the operator's counter of that name has risen by `count`. */
    async outlast(count, name = 'lifeline_operator_passes_total') {
      const goal = ((await operator.metric(name)) ?? 0) + count;
      await until(async () => (await operator.metric(name)) >= goal);
    },
    async stop() {
      stopping.abort();
      await running;
      await proxy.stop();
    },
  };
  const running = runOperator({ env: settings, log, signal: stopping.signal, kubeConfig })
    .catch((error) => error)
    .then((error) => (operator.end = { error, at: performance.now() }));
  await until(() => {
    if (operator.end) throw operator.end.error;
    return proxy.requests.length > 0;
  });
  return operator;
}

/** Checks the invariants of every status that the operator tried to write, not only the last. */
function expectSoundWrites({ proxy }) {
  for (const { path, body } of proxy.writes().filter((request) => request.path.endsWith('/status'))) {
    expectSoundStatus({ metadata: { name: path }, status: JSON.parse(body).at(-1).value });
  }
}

export const test = base.extend({
  bench: async ({ onTestFailed }, use) => {
    const namespaces = [];
    const operators = [];
    const opened = [];
    async function addNamespace() {
      const name = unique('operator');
      const labels = { 'pod-security.kubernetes.io/enforce': 'restricted' };
      await post('/api/v1/namespaces', { metadata: { name, labels } });
      namespaces.push(name);
      await grant(namespaces[0], name);
      return name;
    }
    const namespace = await addNamespace();
    onTestFailed(() => console.log(operators.flatMap(({ lines }) => lines.slice(-30)).join('')));
    await use({
      namespace,
      addNamespace,
      /** Takes from the operator's Role every right to these resources, such as `configmaps`, and their subresources. */
      async revoke(...plurals) {
        const roles = `/apis/rbac.authorization.k8s.io/v1/namespaces/${namespace}/roles`;
        const kept = (resource) => !plurals.includes(resource.split('/')[0]);
        const { items } = await admin.call({ path: roles });
        for (const { metadata, rules } of items) {
          const left = rules.map((rule) => ({ ...rule, resources: rule.resources.filter(kept) }));
          await patch(`${roles}/${metadata.name}`, { rules: left.filter(({ resources }) => resources.length > 0) });
        }
        const user = `system:serviceaccount:${namespace}:lifeline`;
        const mayList = (plural) =>
          kubectl(sharedCluster(), ['auth', 'can-i', 'list', plural, '-n', namespace, '--as', user]).then(
            () => true,
            () => false,
          );
        for (const plural of plurals) await until(async () => !(await mayList(plural)));
        return {
          restore: () => Promise.all(items.map(({ metadata, rules }) => patch(`${roles}/${metadata.name}`, { rules }))),
        };
      },
      async start(env = {}, prepare = undefined) {
        const operator = await startOperator(namespace, env, prepare);
        operators.push(operator);
        return operator;
      },
      /** A server that closes every connection at once, and counts them. */
      async deadBroker() {
        const server = createServer((socket) => {
          dead.calls += 1;
          socket.destroy();
        });
        opened.push(server);
        await once(server.listen(0, '127.0.0.1'), 'listening');
        const address = `127.0.0.1:${server.address().port}`;
        const dead = {
          calls: 0,
          address,
          kafka: { bootstrapServers: [address] },
          mq: { amqp: { url: `amqp://${address}` } },
        };
        return dead;
      },
      /** A new topic, and a way to commit one record to it. */
      async inputTopic() {
        const topic = unique('input');
        const kafka = connectKafka(
          { ...sharedKafka(), createTopics: true },
          { clientId: topic, log: createLog('test') },
        );
        opened.push(kafka);
        await kafka.ensureTopics([{ name: topic, use: 'stream' }]);
        const writer = await kafka.producer(topic);
        return {
          topic,
          send: () => writer.commit({ records: [{ topic, key: null, value: Buffer.from('{}'), headers: [] }] }),
        };
      },
      /** `kind` is one of manifests.ts. */
      async create(kind, spec = {}, metadata = {}) {
        const manifest = kind({ kafka: sharedKafka(), ...spec }, metadata);
        return handle(await post(resourcePath(manifest.kind, metadata.namespace ?? namespace), manifest));
      },
    });
    await Promise.all(operators.map((operator) => operator.stop()));
    await Promise.all(namespaces.map((name) => remove(`/api/v1/namespaces/${name}`)));
    await Promise.all(opened.map((each) => each.close()));
    operators.forEach(expectSoundWrites);
  },
});
