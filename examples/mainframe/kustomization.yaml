# EBCDIC policy records go from a queue to a JSON topic and an Avro topic, and an answer to each returns to a queue as a
# copybook record. policies.dat holds four invented records, and the last has a damaged premium. To see it all on local
# brokers, run this in the repository's root:
#
#   examples/mainframe/run
#
# It prints each command that it types. `./lifeline test examples/mainframe` needs no broker.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [bridges.yaml, pipeline.yaml]
generatorOptions: { disableNameSuffixHash: true }
configMapGenerator:
  - { name: policies, files: [policy.cpy, answer.cpy, life.avsc] }
