# Lifeline would create these with the broker's defaults. Declared here, they have the partitions to scale on.
# Each resource still creates its own ID.state and ID.replay.
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-raw-tx, labels: { strimzi.io/cluster: events } }
spec: { partitions: 6, replicas: 3, config: { min.insync.replicas: 2 } }
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-tx-a, labels: { strimzi.io/cluster: events } }
spec: { partitions: 6, replicas: 3, config: { min.insync.replicas: 2 } }
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-tx-b, labels: { strimzi.io/cluster: events } }
spec: { partitions: 6, replicas: 3, config: { min.insync.replicas: 2 } }
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-categories, labels: { strimzi.io/cluster: events } }
spec: { partitions: 1, replicas: 3, config: { min.insync.replicas: 2, cleanup.policy: compact } }
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-raw-dlq, labels: { strimzi.io/cluster: events } }
spec: { partitions: 1, replicas: 3, config: { min.insync.replicas: 2, retention.ms: -1 } }
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata: { name: lf-dlq, labels: { strimzi.io/cluster: events } }
spec: { partitions: 1, replicas: 3, config: { min.insync.replicas: 2, retention.ms: -1 } }
