# docs/install.md explains each value.
image:
  # The images are named [REGISTRY/]lifeline-NAME:TAG. They are not published, so build and push your own.
  registry: ''
  # Defaults to the chart's appVersion.
  tag: ''
  # Set a digest (sha256:...) to pin that image.
  digests: { operator: '', simulator: '', connector: '', processor: '' }
  # Set this if the digests are all of one release. Pods then get their spec and Secrets only as files, and not also as
  # the variables that an older image needs.
  sameRelease: false
  pullPolicy: IfNotPresent
  # The names of pull Secrets. Each must exist in the operator's namespace and in every resource's namespace.
  pullSecrets: []

crds:
  install: true

# If empty, the operator watches all namespaces through a ClusterRole. Otherwise it gets a Role in each listed
# namespace, and no cluster-wide permissions.
watchNamespaces: []

# Adds Lifeline's kinds to Kubernetes' view, edit and admin roles. It is ignored if watchNamespaces is set.
userRoles:
  enabled: true

workloads:
  # If false, the operator rejects pod.image, pod.serviceAccountName and pod.env, which let a resource run its own code.
  allowOverrides: true
  progressDeadlineSeconds: 600

# The HTTP proxy for servers that have useProxy: true. The operator uses it, and passes it on to those workloads.
proxy:
  https: ''
  http: ''
  noProxy: ''
  # For a proxy that needs a login: a Secret with the key HTTPS_PROXY. It replaces `https`, and is not passed on.
  secretName: ''

status:
  # How often the operator polls Kafka and the pods.
  pollSeconds: 5
  # The shortest time between two status writes that change only counts or messages.
  figuresSeconds: 30

# How often the operator rereads Secrets and ConfigMaps, and so how soon it notices that one has changed.
resyncSeconds: 60
leaseSeconds: 35
logLevel: info

# One replica is the leader and the others stand by. With more than one, a disruption budget keeps one available.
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
  # The peers that may scrape the operator's metrics. If empty, none may.
  metricsFrom: []
  # Egress rules for DNS, the API server and Kafka. If empty, all egress is allowed. The operator can always reach the
  # workloads' port.
  egress: []

podMonitor:
  enabled: false
  interval: 30s
  labels: {}

# Installs the alerts of monitoring/alerts.yaml as a PrometheusRule.
prometheusRule:
  enabled: false
  labels: {}

# Puts monitoring/dashboard.json in a ConfigMap, which Grafana's sidecar finds by these labels.
dashboard:
  enabled: false
  labels: { grafana_dashboard: '1' }
