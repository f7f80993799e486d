apiVersion: v1
kind: Namespace
metadata:
  name: lifeline-system
  labels: { pod-security.kubernetes.io/enforce: restricted }
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata: { name: lifeline, namespace: lifeline-system }
spec:
  interval: 10m
  chart:
    spec:
      chart: ./charts/lifeline
      sourceRef: { kind: GitRepository, name: lifeline, namespace: flux-system }
  values:
    image: { registry: registry.example.com/messaging }
    replicas: 2
    workloads: { allowOverrides: false }
