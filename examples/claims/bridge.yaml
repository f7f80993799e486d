# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: MqKafkaBridge
metadata: { name: claims }
spec:
  mq: { amqp: { url: 'amqp://artemis:5672' } }
  queue: CLAIMS
  kafka: { bootstrapServers: ['kafka:9092'] }
  topic: claims-raw
