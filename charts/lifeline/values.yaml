# docs/install.md explains each value.
image:
  # The images are [REGISTRY/]lifeline-NAME:TAG. None is published, so push your own.
  registry: ''
  # By default the chart's appVersion.
  tag: ''
  # Each, if set, pins its image: sha256:...
  digests: { operator: '', simulator: '', connector: '', processor: '' }
  pullPolicy: IfNotPresent
  # Names of Secrets. Each must exist in the operator's namespace and in that of every resource.
  pullSecrets: []

crds:
  install: true

# Empty: all namespaces, through a ClusterRole. Otherwise a Role in each, and nothing cluster-wide.
watchNamespaces: []

# Adds the three kinds to Kubernetes' view, edit and admin roles. Ignored with watchNamespaces.
userRoles:
  enabled: true

workloads:
  # False refuses pod.image, pod.serviceAccountName and pod.env, with which a resource could run code of its own.
  allowOverrides: true
  progressDeadlineSeconds: 600

status:
  # How often Kafka and the pods are asked.
  pollSeconds: 5
  # The least time between two writes that change only figures.
  figuresSeconds: 30

# How soon a changed Secret is noticed.
resyncSeconds: 60
leaseSeconds: 35
logLevel: info

# One leads and the others stand by. With more than one, a disruption budget keeps one up.
replicas: 1
podDisruptionBudget:
  enabled: true

resources:
  requests: { cpu: 50m, memory: 160Mi }
  limits: { memory: 384Mi }

serviceAccount:
  annotations: {}
podLabels: {}
podAnnotations: {}
priorityClassName: ''
nodeSelector: {}
affinity: {}
tolerations: []
topologySpreadConstraints: []

networkPolicy:
  enabled: false
  # Peers that may reach the operator's metrics. Empty: none.
  metricsFrom: []
  # Rules for DNS, the API server and Kafka. Empty leaves egress open; the workloads' port is always allowed.
  egress: []

podMonitor:
  enabled: false
  interval: 30s
  labels: {}

# The rules of monitoring/alerts.yaml, for the Prometheus operator.
prometheusRule:
  enabled: false
  labels: {}

# monitoring/dashboard.json in a ConfigMap, for Grafana's sidecar to find by these labels.
dashboard:
  enabled: false
  labels: { grafana_dashboard: '1' }
