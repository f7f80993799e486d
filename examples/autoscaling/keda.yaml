# Scales the pipeline of examples/production on its lag. Leave `replicas` out of that manifest, or Git will put it back.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: clients, namespace: messaging }
spec:
  # The resource, not its Deployment, whose count the operator would restore.
  scaleTargetRef: { apiVersion: lifeline.dev/v1alpha1, kind: ClientPipeline, name: clients }
  minReplicaCount: 1
  # More processors than input partitions would stand idle.
  maxReplicaCount: 6
  triggers:
    # KEDA's Kafka scaler counts transaction markers as lag. This figure does not.
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: max(lifeline_resource_lag{kind="ClientPipeline", resource_namespace="messaging", name="clients"})
        # Waiting events for each processor.
        threshold: '50000'
        # A lag that is not known must not be taken for 0.
        ignoreNullValues: 'false'
