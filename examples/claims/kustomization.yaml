# Insurance claims go from a queue to two topics. To try it on local brokers, run these in the repository's root:
#
#   ./lifeline test examples/claims
#   ./lifeline run -f examples/claims --sandbox
#
# and then in a second terminal:
#
#   ./lifeline send claims examples/claims/products.json --lookup product -f examples/claims --sandbox
#   ./lifeline send claims examples/claims/samples/*.json -f examples/claims --sandbox
#   ./lifeline tail -f examples/claims --sandbox
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [bridge.yaml, pipeline.yaml]
generatorOptions: { disableNameSuffixHash: true }
configMapGenerator:
  - { name: claims, files: [claim.schema.json] }
secretGenerator:
  # Anyone can read this key. Make your own with `openssl rand -hex 32`, and keep it out of Git.
  - { name: claims, literals: [pseudonym=an-example-key-that-protects-nothing] }
