# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: policies }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: POLICY.IN
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: policies-raw
  # Converting a record as text would ruin its packed and binary fields.
  body: Bytes
---
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: answers }
spec:
  direction: KafkaToMq
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: policies-answers
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: POLICY.ANSWERS
  # A message is exactly the record, with no RFH2 header, and is labelled with its code page and encoding.
  outgoing: { format: Plain }
