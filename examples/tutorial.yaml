# The flow of docs/tutorial.md. It carries only the clients that are sent to the simulator's API.
apiVersion: lifeline.dev/v1alpha1
kind: SimulatorRun
metadata: { name: tutorial }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: TUTORIAL
  kafka: { bootstrapServers: ['kafka:9092'] }
  events: 0
  api: { port: 8080, anonymous: true }
---
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: tutorial }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: TUTORIAL
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: tutorial-raw
---
apiVersion: lifeline.dev/v1alpha1
kind: ClientPipeline
metadata: { name: tutorial }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: tutorial-raw
  routes:
    - { name: business, categories: [Business], topic: tutorial-business }
    - { name: other, topic: tutorial-other, fields: [client_id, client_category_name, last_name], mask: [last_name] }
