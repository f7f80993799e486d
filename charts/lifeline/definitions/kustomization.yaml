# Written by `npm run generate` from the schemas in crds/.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - simulatorruns.lifeline.dev.yaml
  - mqkafkabridges.lifeline.dev.yaml
  - clientpipelines.lifeline.dev.yaml
  - eventpipelines.lifeline.dev.yaml
