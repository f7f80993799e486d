# The whole flow: 1,000 client events from a queue, through Kafka, into two routed topics.
apiVersion: lifeline.dev/v1alpha1
kind: SimulatorRun
metadata: { name: clients }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: RAWTX
  kafka: { bootstrapServers: ['kafka:9092'] }
  categoriesTopic: lf-categories
  events: 1000
  ratePerSecond: 200
  clients: 100
  seed: 1
  invalidPercent: 2
---
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: clients }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: RAWTX
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: lf-raw-tx
  deadLetterTopic: lf-raw-dlq
---
apiVersion: lifeline.dev/v1alpha1
kind: ClientPipeline
metadata: { name: clients }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: lf-raw-tx
  categoriesTopic: lf-categories
  deadLetterTopic: lf-dlq
  routes:
    - { name: business, categories: [Business], topic: lf-tx-b }
    - { name: other, topic: lf-tx-a }
