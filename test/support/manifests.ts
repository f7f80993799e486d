// The smallest valid manifest of each kind, for tests to vary.
const kafka = { bootstrapServers: ['127.0.0.1:9092'] };
const mq = { amqp: { url: 'amqp://127.0.0.1:5672' } };

const manifest =
  (kind, least) =>
  (spec = {}, metadata = {}) => ({
    apiVersion: 'lifeline.dev/v1alpha1',
    kind,
    metadata: { name: 'clients', ...metadata },
    spec: { ...least, ...spec },
  });

export const simulatorRun = manifest('SimulatorRun', { kafka, mq, queue: 'RAWTX' });
export const mqKafkaBridge = manifest('MqKafkaBridge', { kafka, mq, queue: 'RAWTX', topic: 'raw' });
export const clientPipeline = manifest('ClientPipeline', {
  kafka,
  inputTopic: 'raw',
  routes: [{ name: 'all', topic: 'routed' }],
});
export const eventPipeline = manifest('EventPipeline', {
  kafka,
  inputTopic: 'raw',
  routes: [{ name: 'all', topic: 'routed' }],
});
