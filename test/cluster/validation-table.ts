// Good and bad manifests. A new field or rule gets its rows here. None of them is ever run.
import { clientPipeline as pipeline, mqKafkaBridge as bridge, simulatorRun as run } from '../support/manifests.ts';
import { eventPipeline as events } from '../support/manifests.ts';

const secret = { secretKeyRef: { name: 'mine', key: 'token' } };
const variable = (fields) => ({ pod: { env: [{ name: 'A', ...fields }] } });

const kafka = (fields) => bridge({ kafka: { bootstrapServers: ['kafka:9093'], ...fields } });
const scram = { mechanism: 'SCRAM-SHA-512', username: 'app', password: secret };
const oauth = (fields) => {
  const client = { tokenUrl: 'https://login.example.com/token', clientId: 'app', clientSecret: secret, ...fields };
  return kafka({ sasl: { mechanism: 'OAUTHBEARER', oauth: client } });
};
const extensions = [{ name: 'logicalCluster', value: 'a' }];

const amqp = (fields) => bridge({ mq: { amqp: { url: 'amqps://artemis', ...fields } } });
const queueManager = { queueManager: 'QM1', connectionName: 'mq-0(1414),mq-1', channel: 'DEV.APP.SVRCONN' };
const ibm = (fields, spec) => bridge({ mq: { ibm: { ...queueManager, ...fields } }, ...spec });
const table = { connectionName: undefined, channel: undefined, ccdtUrl: 'https://mq.example.com/ccdt.json' };

const subscription = (fields) => ({ queue: undefined, subscription: { topic: 'a/b', name: 'mine', ...fields } });
const publication = { publication: { topic: 'a/b' } };
const toMq = (spec) => bridge({ direction: 'KafkaToMq', ...spec });
const atLeastOnce = (spec) => bridge({ delivery: 'AtLeastOnce', ...spec });
const window = (fields) => bridge({ activeWindows: [{ start: '0 22 * * MON-FRI', end: '0 6 * * *', ...fields }] });

const route = (fields) => ({ name: 'r', topic: 'out', ...fields });
const routed = (fields) => pipeline({ routes: [route(fields)] });
const webhook = (fields) => ({ webhook: { url: 'https://hooks.example.com/in?a=1', secret, ...fields } });
const registry = (fields) =>
  pipeline({ output: { format: 'Avro', registry: { url: 'http://registry:8081', ...fields } } });

const eventRoute = (fields) => events({ routes: [route(fields)] });
const check = (fields) => events({ checks: [{ rule: 'event.amount > 0', reason: 'NoAmount', ...fields }] });
const lookup = (fields) => ({ name: 'product', topic: 'products', key: 'event.code', ...fields });
const schema = { configMapKeyRef: { name: 'claims', key: 'claim.schema.json' } };
const server = (fields) => ({ registry: { url: 'http://registry:8081', ...fields } });
const longest = 'a'.repeat(4096);

/** The places that say how values are decoded, and those that say how they are encoded. */
const decodings = [
  ['spec.input', (input) => events({ input })],
  ['spec.lookups[0]', (fields) => events({ lookups: [lookup(fields)] })],
];
const encodings = [
  ['spec.output', (output) => events({ output })],
  ['spec.routes[0].output', (output) => eventRoute({ output })],
];

/** Rows of a description and a manifest. */
export const good = [
  ['the least run', run()],
  ['an API with a token', run({ api: { token: secret, anonymous: false }, receipts: { replyQueue: 'REPLIES' } })],
  ['an anonymous API', run({ api: { anonymous: true }, receipts: {} })],
  ['the least bridge', bridge()],
  ['the least pipeline', pipeline()],
  ...[...decodings, ...encodings].map(([field, having]) => [
    `an XSD in ${field}`,
    having({ format: 'Xml', xsd: [schema, { name: 'common/types.xsd', text: '<schema/>' }] }),
  ]),
  ['a long name with dots', run({}, { name: `a.b.${'c'.repeat(249)}` })],
  ['numbers at their bounds', run({ events: Number.MAX_SAFE_INTEGER, seed: -(2 ** 31), invalidPercent: 0.5 })],
  ['an IPv6 broker', bridge({ kafka: { bootstrapServers: ['[::1]:9092'] } })],
  ['the longest topic', bridge({ topic: 't'.repeat(249) })],
  [
    'the most routes',
    pipeline({
      routes: Array.from({ length: 32 }, (_, n) =>
        route({ name: `r${n}`, topic: `${n}`.padEnd(249, 't'), ...webhook() }),
      ),
    }),
  ],
  ['a variable from a Secret', run(variable({ valueFrom: secret }))],
  ['quantities as text and as numbers', run({ pod: { resources: { limits: { cpu: 2, memory: '1.5Gi' } } } })],
  ['scheduling', run({ pod: { tolerations: [{ operator: 'Exists' }], affinity: { nodeAffinity: {} } } })],
  ['TLS with the public authorities', kafka({ tls: {}, compression: 'Zstd' })],
  ['mutual TLS', kafka({ tls: { ca: secret, cert: secret, key: secret } })],
  ['SCRAM', kafka({ sasl: scram })],
  ['an OAuth client', oauth({ scope: 'a b', tls: { ca: secret } })],
  ['an OAuth token', kafka({ sasl: { mechanism: 'OAUTHBEARER', token: secret, extensions } })],
  ['AMQP with TLS and a password', amqp({ tls: { ca: secret }, username: 'app', password: secret })],
  ['IBM MQ with TLS', ibm({ username: 'app', password: secret, tls: { peerName: 'CN=QM1' } }, { body: 'Raw' })],
  ['a channel table', ibm({ ...table, queueManager: '*ANY', tls: { ca: secret } })],
  ['a subscription with a selector', bridge({ ...subscription(), selector: "region = 'EU'" })],
  ['a shared subscription', atLeastOnce({ ...subscription({ shared: true }), replicas: 2, concurrency: 2 })],
  ['a key from a property', bridge({ key: { from: 'Property', property: 'a-b' } })],
  ['Kafka to a publication', toMq({ queue: undefined, ...publication, replicas: 3, outgoing: {} })],
  ['a window in a time zone', window({ timeZone: 'Europe/London' })],
  ['a start at the end', toMq({ startFrom: 'Latest' })],
  ['a start at a time', toMq({ startFrom: '2024-02-29T09:00:00.5+01:00' })],
  ['a narrowed route', routed({ when: "event.type == 'create'", fields: ['client_id'], mask: ['client_code'] })],
  ['a registry with a password', registry({ username: 'app', password: secret })],
  ['CloudEvents', pipeline({ output: { cloudEvents: 'Binary' } })],
  ['the least event pipeline', events()],
  ['a schema as text', events({ input: { schema: { text: '{}' }, tombstones: 'Drop' } })],
  ['plain Avro out', events({ output: { format: 'Avro', schema } })],
  [
    'Avro in and out',
    events({ input: { format: 'Avro', ...server() }, output: { format: 'Avro', schema, ...server() } }),
  ],
  [
    'a copybook in, and Avro by its types out',
    events({
      input: { format: 'Copybook', schema, copybook: { codePage: 273, when: { B: 'true' } } },
      output: { format: 'Avro', ...server() },
    }),
  ],
  ['a copybook out', eventRoute({ output: { format: 'Copybook', schema } })],
  ['a check', check({ message: 'there is no amount' })],
  ['a route that drops', events({ routing: 'All', routes: [{ name: 'trials', when: 'true', drop: true }] })],
  ['a route that does not drop', eventRoute({ drop: false, set: { 'a.b': '1' }, omit: ['c'] })],
  [
    'a route that splits',
    eventRoute({ forEach: 'event.lines', key: 'item.id', headers: { a: '"b"' }, fields: { c: 'item' } }),
  ],
  ['pseudonyms, and halting', events({ pseudonymKey: secret, haltAfterDeadLetters: 1, overtaking: 'Ignore' })],
  [
    'the most checks, lookups and routes',
    events({
      checks: Array.from({ length: 64 }, () => ({ rule: longest, reason: 'R'.repeat(63) })),
      lookups: Array.from({ length: 16 }, (_, n) => lookup({ name: `l${n}`, topic: `${n}`.padEnd(249, 'l'), schema })),
      routes: Array.from({ length: 32 }, (_, n) =>
        route({ name: `r${n}`, topic: `${n}`.padEnd(249, 't'), when: longest, ...webhook() }),
      ),
    }),
  ],
];

/** Rows of the field that the refusal must name, and a manifest. */
export const bad = [
  ['spec', { ...run(), spec: undefined }],
  ['spec.queue', run({ queue: undefined })],
  ['spec.queue', run({ queue: 'two words' })],
  ['spec.queu', run({ queu: 'Q' })],
  ['spec.events', run({ events: -1 })],
  ['spec.events', run({ events: 1.5 })],
  ['spec.events', run({ events: '10' })],
  ['spec.seed', run({ seed: 2 ** 31 })],
  ['spec.invalidPercent', run({ invalidPercent: 101 })],
  ['spec.api', run({ api: {} })],
  ['spec.api', run({ api: { anonymous: false } })],
  ['spec.api', run({ api: { anonymous: true, token: secret } })],
  ['spec.api.port', run({ api: { anonymous: true, port: 9090 } })],
  ['spec.receipts.replyQueue', run({ queue: 'Q', receipts: { replyQueue: 'Q' } })],
  ['spec.state', run({ state: 'Paused' })],
  ['spec.applicationId', run({ applicationId: 'a/b' })],
  ['metadata.name', run({}, { name: 'Upper' })],
  ['spec.mq', bridge({ mq: {} })],
  ['spec.mq.amqp.url', bridge({ mq: { amqp: { url: 'amqp://user:password@host' } } })],
  ['spec.kafka.bootstrapServers', bridge({ kafka: { bootstrapServers: [] } })],
  ['spec.kafka.bootstrapServers[0]', bridge({ kafka: { bootstrapServers: ['no-port'] } })],
  ['spec.kafka.brokers', bridge({ kafka: { bootstrapServers: ['a:1'], brokers: [] } })],
  ['spec.topic', bridge({ topic: '..' })],
  ['spec.topic', bridge({ topic: 'raw\n' })],
  ['spec.topic', bridge({ topic: 't'.repeat(250) })],
  ['spec.deadLetterTopic', bridge({ deadLetterTopic: 'raw' })],
  ['spec.backoutQueue', bridge({ backoutQueue: 'RAWTX' })],
  ['spec.batchSize', bridge({ batchSize: 0 })],
  ['spec.replicas', pipeline({ replicas: -1 })],
  ['spec.routes', pipeline({ routes: [] })],
  ['spec.routes', pipeline({ routes: [route(), route()] })],
  ['spec.routes', pipeline({ routes: [route({ topic: 'raw' })] })],
  ['spec.routes', pipeline({ routes: [route({ topic: 'lf-categories' })] })],
  ['spec.routes[0].topic', pipeline({ routes: [{ name: 'r' }] })],
  ['spec.deadLetterTopic', pipeline({ deadLetterTopic: 'raw' })],
  ['spec.categoriesTopic', pipeline({ inputTopic: 'lf-categories' })],
  ['spec.pod.hostNetwork', run({ pod: { hostNetwork: true } })],
  ['spec.pod.labels.a', run({ pod: { labels: { a: 1 } } })],
  ['spec.pod.resources.limits.memory', run({ pod: { resources: { limits: { memory: '1GB' } } } })],
  ['spec.pod.resources.limits.cpu', run({ pod: { resources: { limits: { cpu: 0.5 } } } })],
  ['spec.pod.env[0]', run(variable({}))],
  ['spec.pod.env[0]', run(variable({ value: 'a', valueFrom: secret }))],
  ['spec.pod.env[0].name', run(variable({ name: 'LIFELINE_RESOURCE', value: '{}' }))],
  [
    'spec.pod.env[0].valueFrom.secretKeyRef.namespace',
    run(variable({ valueFrom: { secretKeyRef: { ...secret.secretKeyRef, namespace: 'other' } } })),
  ],
  ['spec.pod.env', run({ pod: { env: ['1', '2'].map((value) => ({ name: 'A', value })) } })],

  ['spec.kafka.tls', kafka({ tls: { cert: secret } })],
  ['spec.kafka.tls.insecure', kafka({ tls: { insecure: true } })],
  ['spec.kafka.sasl', kafka({ sasl: { ...scram, token: secret } })],
  ['spec.kafka.sasl', kafka({ sasl: { ...scram, username: undefined } })],
  ['spec.kafka.sasl.password', kafka({ sasl: { ...scram, password: 'in the open' } })],
  ['spec.kafka.sasl.username', kafka({ sasl: { ...scram, username: 'a\nb' } })],
  ['spec.kafka.sasl.mechanism', kafka({ sasl: { ...scram, mechanism: 'OAUTHBEARER' } })],
  ['spec.kafka.sasl.extensions', kafka({ sasl: { ...scram, extensions } })],
  ['spec.kafka.sasl.oauth.tokenUrl', oauth({ tokenUrl: 'http://login.example.com' })],
  ['spec.kafka.sasl.oauth.tls', oauth({ tls: { key: secret } })],

  ['spec.mq', bridge({ mq: { amqp: { url: 'amqp://artemis' }, ibm: queueManager } })],
  ['spec.mq.amqp', amqp({ username: 'app' })],
  ['spec.mq.amqp.url', amqp({ url: 'amqp://artemis:65536' })],
  ['spec.mq.amqp.tls', amqp({ tls: { cert: secret } })],
  ['spec.mq.ibm', ibm({ ccdtUrl: table.ccdtUrl })],
  ['spec.mq.ibm', ibm({ channel: undefined })],
  ['spec.mq.ibm.connectionName', ibm({ connectionName: 'mq:1414' })],
  ['spec.mq.ibm.password', ibm({ password: secret })],
  ['spec.mq.ibm.tls', ibm({ ...table, tls: { peerName: 'CN=QM1' } })],
  ['spec.mq.ibm.tls', ibm({ tls: { cert: secret } })],

  ['spec.queue', bridge({ queue: undefined })],
  ['spec.subscription', bridge({ ...subscription(), queue: 'Q' })],
  ['spec.subscription.shared', ibm({}, subscription({ shared: true }))],
  ['spec.publication', bridge({ ...subscription(), ...publication })],
  ['spec.outgoing', bridge({ outgoing: {} })],
  ['spec.startFrom', bridge({ startFrom: 'Latest' })],
  ['spec.startFrom', toMq({ startFrom: '2026-02-29T09:00:00Z' })],
  ['spec.startFrom', toMq({ startFrom: '2026-01-31T09:00:00' })],
  ['spec.key.property', bridge({ key: { from: 'Property' } })],
  ['spec.key.property', bridge({ key: { property: 'a' } })],
  ['spec.body', bridge({ body: 'Raw' })],
  ['spec.prefetch', ibm({}, { prefetch: 10 })],
  [
    'spec.key.property',
    ibm({}, { direction: 'KafkaToMq', outgoing: { format: 'Plain' }, key: { from: 'Property', property: 'a' } }),
  ],
  ['spec.outgoing.descriptor.format', toMq({ outgoing: { descriptor: { format: 'NINECHARS' } } })],
  ['spec.replicas', bridge({ replicas: 2 })],
  ['spec.concurrency', bridge({ concurrency: 2 })],
  ['spec.replicas', atLeastOnce({ ...subscription(), replicas: 2 })],
  ['spec.concurrency', atLeastOnce({ ...subscription(), concurrency: 2 })],
  ['spec.queue', toMq({ queue: undefined })],
  ['spec.publication', toMq(publication)],
  ['spec.subscription', toMq({ ...subscription(), ...publication })],
  ['spec.selector', toMq({ selector: 'a = 1' })],
  ['spec.backoutQueue', toMq({ backoutQueue: 'B' })],
  ['spec.prefetch', toMq({ prefetch: 10 })],
  ['spec.receipts', toMq({ receipts: true })],
  ['spec.body', ibm({}, { direction: 'KafkaToMq', body: 'Raw' })],
  ['spec.concurrency', toMq({ concurrency: 2 })],
  ['spec.delivery', toMq({ delivery: 'ExactlyOnce' })],
  ['spec.key.from', toMq({ key: { from: 'MessageId' } })],
  ['spec.key.property', toMq({ key: { from: 'Property', property: 'a b' } })],
  ['spec.activeWindows[0].start', window({ start: '60 * * * *' })],
  ['spec.activeWindows[0].end', window({ start: '0 6 * * *' })],
  ...['Mars/Olympus', 'Local', 'Europe/LONDON', 'Europe'].map((timeZone) => [
    'spec.activeWindows[0]',
    window({ timeZone }),
  ]),

  ['spec.deadLetterTopic', pipeline({ deadLetterTopic: 'lf-categories' })],
  ['spec.routes', pipeline({ deadLetterTopic: 'routed' })],
  ['spec.routes', pipeline({ routes: [route(webhook()), route({ name: 'other' })] })],
  ['spec.routes[0].fields[0]', routed({ fields: ['unknown'] })],
  ['spec.routes[0].mask[0]', routed({ mask: ['client_id'] })],
  ['spec.routes[0].webhook.secret', routed(webhook({ secret: undefined }))],
  ['spec.routes[0].webhook.url', routed(webhook({ url: 'https://user:password@hooks.example.com' }))],
  ['spec.routes[0].webhook.tls', routed(webhook({ url: 'http://hooks.example.com', tls: {} }))],
  ['spec.routes[0].webhook.tls', routed(webhook({ tls: { cert: secret } }))],
  ['spec.output.registry', pipeline({ output: { format: 'Avro' } })],
  ['spec.output.registry', registry({ username: 'app' })],
  ['spec.output.registry.tls', registry({ tls: {} })],
  ['spec.output.registry.tls', registry({ url: 'https://registry', tls: { cert: secret } })],

  ['spec.key', events({ key: `${longest}a` })],
  ['spec.routing', events({ routing: 'Any' })],
  ['spec.haltAfterDeadLetters', events({ haltAfterDeadLetters: 0 })],
  ['spec.pseudonymKey', events({ pseudonymKey: 'in the open' })],
  ['spec.deadLetterTopic', events({ deadLetterTopic: 'raw' })],
  ['spec.checks[0].reason', check({ reason: 'no amount' })],
  ['spec.checks[0].reason', check({ reason: 'InvalidEvent' })],
  ['spec.checks[0].reason', check({ reason: 'WebhookSlow' })],
  ['spec.lookups', events({ lookups: [lookup(), lookup()] })],
  ['spec.lookups', events({ lookups: [lookup({ topic: 'raw' })] })],
  ['spec.lookups', events({ lookups: [lookup({ topic: 'routed' })] })],
  ['spec.lookups[0].name', events({ lookups: [lookup({ name: 'event' })] })],
  ['spec.routes', events({ routes: [] })],
  ['spec.routes', events({ routes: [route(), route()] })],
  ['spec.routes', eventRoute({ topic: 'raw' })],
  ['spec.routes', events({ deadLetterTopic: 'routed' })],
  ['spec.routes', events({ routes: [route(webhook()), route({ name: 'other' })] })],
  ['spec.routes[0]', eventRoute({ topic: undefined })],
  ['spec.routes[0]', eventRoute({ topic: undefined, drop: false })],
  ['spec.routes[0]', eventRoute({ drop: true })],
  ['spec.routes[0]', eventRoute({ topic: undefined, drop: true, forEach: 'event.lines' })],
  ['spec.routes[0]', eventRoute({ fields: { a: '1' }, set: { b: '2' } })],
  ['spec.routes[0]', eventRoute({ fields: {}, omit: [] })],
  ['spec.routes[0].fields.a', eventRoute({ fields: { a: 1 } })],
  ['spec', events({ output: { format: 'Avro', ...server() } })],
  ['spec', eventRoute({ output: { format: 'Avro', ...server() } })],
  ...[...decodings, ...encodings].flatMap(([field, having]) => [
    [`${field}.schema`, having({ format: 'Copybook' })],
    [`${field}.copybook`, having({ copybook: {} })],
  ]),
  ...decodings.flatMap(([field, having]) => [
    [field, having({ format: 'Avro' })],
    [`${field}.registry`, having(server())],
  ]),
  ...encodings.flatMap(([field, having]) => [
    [`${field}.registry`, having({ format: 'JsonSchema', schema })],
    [`${field}.schema`, having({ format: 'JsonSchema', ...server() })],
    [field, having({ format: 'Xml' })],
  ]),
  ...[...decodings, ...encodings].flatMap(([field, having]) => {
    const avro = (fields) => having({ format: 'Avro', schema, ...server(fields) });
    return [
      [`${field}.schema`, having({ schema: {} })],
      [`${field}.xsd`, having({ xsd: [schema] })],
      [`${field}.xsd`, having({ format: 'Xml', xsd: [] })],
      [`${field}.xsd[0]`, having({ format: 'Xml', xsd: [{ name: 'a.xsd' }] })],
      [`${field}.schema`, having({ schema: { ...schema, text: '{}' } })],
      [`${field}.registry`, avro({ username: 'app' })],
      [`${field}.registry.tls`, avro({ tls: {} })],
      [`${field}.registry.tls`, avro({ url: 'https://registry', tls: { cert: secret } })],
    ];
  }),
];
