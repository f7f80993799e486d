import { expect, test } from 'vitest';
import { columnsOf } from '../../cli/dashboard/page/columns.ts';
import { callSimulator } from '../../cli/dashboard/simulator-client.ts';
import { FlowMonitor } from '../../cli/dashboard/flow-monitor.ts';
import { Cluster } from '../../cli/resources/cluster.ts';
import { Scope } from '../../cli/resources/scope.ts';
import { resource } from '../../crds/resource.ts';
import { manifestFile } from '../support/cli.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge, simulatorRun } from '../support/manifests.ts';
import { startWebServer } from '../support/web-server.ts';

const secret = { secretKeyRef: { name: 'simulator', key: 'token' } };
const condition = (type: string, status: string, reason: string) => ({
  type,
  status,
  reason,
  message: 'why',
  observedGeneration: 0,
});
const running = condition('Ready', 'True', 'Running');
const having = (manifest, figures = {}, conditions = [running]) => ({
  ...resource.parse(manifest),
  status: { conditions, ...figures },
});

/** The nodes by type and name, after one update per second with what `resourcesAt` gives. */
function watched(seconds: number, resourcesAt: (second: number) => object[], rateSeconds = 3) {
  const monitor = new FlowMonitor('here', rateSeconds);
  for (let second = 0; second < seconds; second++) monitor.update(resourcesAt(second), second * 1000);
  const nodes = monitor.snapshot.flows.flatMap((flow) => flow.nodes);
  return { monitor, nodes: Object.fromEntries(nodes.map((node) => [`${node.type} ${node.name}`, node])) };
}

test('resources are joined by their queues and topics, in whatever order they come', () => {
  const webhook = { url: 'https://hooks.example.com', secret };
  const routes = [
    { name: 'vip', categories: ['VIP'], topic: 'a' },
    { name: 'staff', categories: ['Employee'], topic: 'a' },
    { name: 'rest', topic: 'b', webhook },
  ];
  const counts = routes.map(({ name }, index) => ({ name, count: index + 1 }));
  const { monitor, nodes } = watched(1, () => [
    having(clientPipeline({ inputTopic: 'raw', deadLetterTopic: 'dead', routes }), { routes: counts, lag: 7 }),
    having(mqKafkaBridge({ queue: 'Q', topic: 'raw', deadLetterTopic: 'raw-dead' })),
    having(simulatorRun({ queue: 'ELSEWHERE' }, { name: 'alone' })),
    having(simulatorRun({ queue: 'Q' })),
  ]);

  expect(
    monitor.snapshot.flows.map((flow) => flow.nodes.map(({ column, name }) => `${column} ${name}`).join(', ')),
  ).toEqual([
    '0 alone, 1 ELSEWHERE',
    '0 clients, 1 Q, 2 clients, 3 raw, 2 raw-dead, 4 clients, 5 a, 5 b, 4 dead, 6 clients/rest',
  ]);
  expect(nodes).toMatchObject({
    'queue Q': { waiting: null },
    'topic raw': { waiting: 7 },
    'topic a': { routes: ['vip', 'staff'], total: 3 },
    'dead letters dead': { total: null, waiting: null },
  });
  expect(monitor.graph.downstream(monitor.resource('default/simulator/clients')).map(({ kind }) => kind)).toEqual([
    'MqKafkaBridge',
    'ClientPipeline',
  ]);
});

test.for([
  ['takes what comes', (second) => ({ forwarded: second * 10, lag: 5 }), [running], 'flowing', undefined],
  ['has nothing to take', () => ({ forwarded: 5, lag: 0 }), [running], 'idle', undefined],
  [
    'has only just been given something',
    (second) => ({ forwarded: 5, lag: second > 25 ? 1 : 0 }),
    [running],
    'idle',
    undefined,
  ],
  ['is Ready and takes nothing', () => ({ forwarded: 5, lag: 9 }), [running], 'stuck', 'NotMoving'],
  ['is not Ready', () => ({}), [condition('Ready', 'False', 'MqUnreachable')], 'stuck', 'MqUnreachable'],
  ['rolls out', () => ({}), [condition('Ready', 'False', 'Progressing')], 'starting', 'Progressing'],
  ['is stopped before a backlog', () => ({ lag: 9 }), [condition('Ready', 'True', 'Stopped')], 'stuck', 'Stopped'],
  ['is stopped in peace', () => ({ lag: 0 }), [condition('Ready', 'True', 'Stopped')], 'stopped', undefined],
  [
    'waits for its hours',
    () => ({ forwarded: 5, lag: 9 }),
    [running, condition('OutsideWindow', 'True', 'Closed')],
    'stopped',
    'Closed',
  ],
  [
    'lags',
    (second) => ({ forwarded: second, lag: 9 }),
    [running, condition('Lagging', 'True', 'Above')],
    'behind',
    'Lagging',
  ],
  ['has no status yet', () => ({}), [], 'unknown', 'NotReconciled'],
])('a bridge that %s', ([, figuresAt, conditions, state, reason]) => {
  const node = watched(30, (second) => [having(mqKafkaBridge(), figuresAt(second), conditions)]).nodes[
    'bridge clients'
  ];
  expect([node.state, node.cause?.reason]).toEqual([state, reason]);
});

const hooked = (name: string) => ({
  name,
  categories: [name],
  topic: name,
  webhook: { url: 'https://example.com', secret },
});
const failing = {
  ...condition('WebhookFailing', 'True', 'SubscriberUnavailable'),
  message: 'the webhook of route crm-eu answered 503',
};

test.for([
  ['the one that fails is stuck at once, and its neighbour is not', [running, failing], ['flowing', 'stuck']],
  ['they stop with their pipeline', [condition('Ready', 'True', 'Stopped')], ['stopped', 'stopped']],
  [
    'one that delivers flows, even if it runs elsewhere',
    [condition('Ready', 'Unknown', 'NotObserved')],
    ['flowing', 'unknown'],
  ],
])('of two webhooks, %s', ([, conditions, states]) => {
  const pipeline = clientPipeline({ routes: [hooked('crm'), hooked('crm-eu')] });
  const webhooksAt = (second: number) => [
    { name: 'crm', delivered: second, lag: 1 },
    { name: 'crm-eu', delivered: 0, lag: 1 },
  ];
  const { nodes } = watched(5, (second) => [having(pipeline, { webhooks: webhooksAt(second) }, conditions)]);
  expect([nodes['webhook clients/crm'].state, nodes['webhook clients/crm-eu'].state]).toEqual(states);
});

test('dead letters are drawn under their own pipeline, and a webhook beside its topic', () => {
  const pipeline = (name: string, routes: object[]) =>
    having(clientPipeline({ inputTopic: 'raw', deadLetterTopic: `${name}-dead`, routes }, { name }));
  const { monitor } = watched(1, () => [
    pipeline('a', [{ name: 'all', topic: 'all' }]),
    pipeline('b', [{ name: 'vip', categories: ['VIP'], topic: 'vip' }, hooked('crm')]),
  ]);
  expect(
    columnsOf(monitor.snapshot.flows[0]).map((cards) => cards.map(({ row, node }) => `${row} ${node.name}`)),
  ).toEqual([['1 raw'], ['1 a', '2 a-dead', '3 b', '4 b-dead'], ['1 all', '3 vip', '4 crm'], ['4 b/crm']]);
});

test('a rate is unknown, never 0 or negative, until there are two totals', () => {
  const totals = [0, 10, 20, 30, undefined, 50, 0, 0, 0, 0];
  const { nodes } = watched(totals.length, (second) => [having(mqKafkaBridge(), { forwarded: totals[second] })]);
  expect(nodes['bridge clients'].rates).toEqual([null, null, 10, 10, null, 10, null, null, null, 0]);
});

test('figures that an operator writes every 30 s give a steady rate, and the history is bounded', () => {
  const figuresAt = (second: number) => ({ forwarded: Math.floor(second / 30) * 3000, lag: 4 });
  const { state, rates } = watched(300, (second) => [having(mqKafkaBridge(), figuresAt(second))], 60).nodes[
    'bridge clients'
  ];
  expect({ state, rates }).toEqual({ state: 'flowing', rates: Array(120).fill(100) });
});

// A stand-in for the API server: a real one does not proxy to the sandbox's pods, which are on loopback.
test("in a cluster a simulator is called through the pod's proxy, with the user's credentials and its own token", async (context) => {
  const status = { podIP: '192.0.2.1', containerStatuses: [{ state: { running: {} } }] };
  const answers = {
    'secrets/simulator': { metadata: {}, data: { token: btoa('the-token\n') } },
    pods: {
      items: [
        { metadata: { name: 'old', deletionTimestamp: 'now' }, status },
        { metadata: { name: 'new' }, status },
      ],
    },
    'pods/new:8080/proxy/api/v1/load': { state: 'Paused' },
  };
  const server = await startWebServer(context, ({ path }, response) => {
    response.end(JSON.stringify(answers[path.replace('/api/v1/namespaces/default/', '').split('?')[0]]));
  });
  const kubeconfig = manifestFile([
    {
      clusters: [{ name: 'it', cluster: { server: server.url, 'insecure-skip-tls-verify': true } }],
      users: [{ name: 'it', user: { token: 'the-user' } }],
      contexts: [{ name: 'it', context: { cluster: 'it', user: 'it' } }],
      'current-context': 'it',
    },
  ]);
  const scope = new Scope(new Cluster({ kubeconfig }));
  context.onTestFinished(() => scope.close());

  const run = resource.parse(simulatorRun({ api: { token: secret } }));
  const call = { method: 'PUT', path: '/api/v1/load', body: { ratePerSecond: 5 } };
  expect(await callSimulator(scope, run, call)).toEqual({ state: 'Paused' });
  expect(server.requests.at(-1)).toMatchObject({
    method: 'PUT',
    headers: { authorization: 'Bearer the-user', 'lifeline-token': 'the-token' },
    body: '{"ratePerSecond":5}',
  });
});

test("an EventPipeline has a card for each lookup and each way of dropping, and a namesake's figures stay apart", () => {
  const events = eventPipeline(
    {
      input: { tombstones: 'Drop' },
      lookups: [{ name: 'product', topic: 'products', key: 'event.code' }],
      routes: [
        { name: 'trials', when: 'event.trial', drop: true },
        { name: 'lines', forEach: 'event.lines', topic: 'lines' },
      ],
    },
    { name: 'same' },
  );
  const rows = having(mqKafkaBridge({ topic: 'products' }));
  const { monitor, nodes } = watched(5, (second) => [
    having(events, {
      processed: 10 * second,
      routes: [
        { name: 'trials', count: 2 * second },
        { name: 'lines', count: 7, empty: 3 },
      ],
    }),
    having(clientPipeline({}, { name: 'same' }), { processed: 1 }),
    rows,
  ]);

  expect(nodes).toMatchObject({
    'topic products': { lookups: ['product'], column: 2 },
    'topic lines': { total: 7, empty: 3, column: 4 },
    'drop same/trials': { routes: ['trials'], total: 8, column: 4 },
    'drop same/input.tombstones': { total: 0 },
  });
  expect(nodes['drop same/trials'].rates.at(-1)).toBe(2);
  const pipelines = [...monitor.graph.nodes.values()].filter(({ type }) => type === 'pipeline');
  expect(pipelines.map(({ total }) => total)).toEqual([40, 1]);
  // A row is no event, so a trace does not wait for the pipeline to deliver it.
  expect(monitor.graph.downstream(rows)).toEqual([]);
});
