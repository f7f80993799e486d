# From `lifeline check -f clients.yaml --acls -o strimzi`. Strimzi puts each password in a Secret of the same name.
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: clients-bridge
  labels:
    strimzi.io/cluster: events
spec:
  authentication:
    type: scram-sha-512
  authorization:
    type: simple
    acls:
      - resource:
          type: topic
          name: lf-raw-dlq
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: topic
          name: lf-raw-tx
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: topic
          name: prod.clients-bridge.replay
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: topic
          name: prod.clients-bridge.state
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: transactionalId
          name: prod.clients-bridge.
          patternType: prefix
        operations:
          - Write
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: clients-pipeline
  labels:
    strimzi.io/cluster: events
spec:
  authentication:
    type: scram-sha-512
  authorization:
    type: simple
    acls:
      - resource:
          type: topic
          name: lf-categories
          patternType: literal
        operations:
          - Read
      - resource:
          type: topic
          name: lf-dlq
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: topic
          name: lf-raw-tx
          patternType: literal
        operations:
          - Read
      - resource:
          type: topic
          name: lf-tx-a
          patternType: literal
        operations:
          - DescribeConfigs
          - Write
      - resource:
          type: topic
          name: lf-tx-b
          patternType: literal
        operations:
          - DescribeConfigs
          - Write
      - resource:
          type: topic
          name: prod.clients-pipeline.replay
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: topic
          name: prod.clients-pipeline.state
          patternType: literal
        operations:
          - DescribeConfigs
          - Read
          - Write
      - resource:
          type: group
          name: prod.clients-pipeline
          patternType: literal
        operations:
          - Read
      - resource:
          type: transactionalId
          name: prod.clients-pipeline.
          patternType: prefix
        operations:
          - Write
