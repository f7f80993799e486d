# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: payments }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: PAYMENTS
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: payments-raw
---
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: reports }
spec:
  direction: KafkaToMq
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: payments-reports
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: PAYMENTS.REPORTS
