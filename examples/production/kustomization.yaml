# IBM MQ into a Strimzi Kafka named `events`, with TLS and a password on both sides. It expects these in the namespace:
#   the Secret `mq`, with `password` and `ca.crt`;
#   that Kafka, with the topic and user operators, simple authorization, and a TLS listener with SCRAM on port 9093.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: messaging
resources: [topics.yaml, users.yaml, clients.yaml]
patches:
  # A file removed from Git by mistake must not take a topic's records with it.
  - target: { kind: KafkaTopic }
    patch: |
      - op: add
        path: /metadata/annotations
        value:
          kustomize.toolkit.fluxcd.io/prune: disabled
          argocd.argoproj.io/sync-options: Prune=false,Delete=false
