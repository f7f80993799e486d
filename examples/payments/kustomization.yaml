# ISO 20022 payment orders go from a queue to a JSON record for each of their transfers, and a status report in XML
# returns to a queue. The samples are invented, and two of them are wrong. To see it all on local brokers, run this in the
# repository's root:
#
#   examples/payments/run
#
# It prints each command that it types. `./lifeline test examples/payments` needs no broker.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [bridges.yaml, pipeline.yaml]
generatorOptions: { disableNameSuffixHash: true }
configMapGenerator:
  - { name: payments, files: [event.schema.json, pain.001.xsd, pain.002.xsd, types.xsd] }
