# Written by `npm run generate` from charts/lifeline.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: lifeline
  namespace: 'lifeline-system'
  labels:
    app.kubernetes.io/instance: lifeline
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/version: 0.1.0
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: lifeline-system:lifeline
  labels:
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/instance: 'lifeline'
    app.kubernetes.io/version: '0.1.0'
rules:
  - apiGroups: [lifeline.dev]
    resources: [clientpipelines, eventpipelines, mqkafkabridges, simulatorruns]
    verbs: [list, watch]
  - apiGroups: [lifeline.dev]
    resources: [clientpipelines/status, eventpipelines/status, mqkafkabridges/status, simulatorruns/status]
    verbs: [patch]
  # Clusters that enforce owner reference permissions, such as OpenShift, require this for blockOwnerDeletion.
  - apiGroups: [lifeline.dev]
    resources:
      [clientpipelines/finalizers, eventpipelines/finalizers, mqkafkabridges/finalizers, simulatorruns/finalizers]
    verbs: [update]
  - apiGroups: [apps]
    resources: [deployments]
    verbs: [get, list, watch, create, patch]
  - apiGroups: ['']
    resources: [services]
    verbs: [get, list, watch, create, patch, delete]
  # The operator lists and deletes only the ConfigMaps in which it keeps the specs for its pods.
  - apiGroups: ['']
    resources: [configmaps]
    verbs: [get, list, create, patch, delete]
  - apiGroups: ['']
    resources: [pods]
    verbs: [list, watch]
  - apiGroups: ['']
    resources: [secrets]
    verbs: [get]
  - apiGroups: ['']
    resources: [events]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: lifeline-system:lifeline-view
  labels:
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/instance: 'lifeline'
    app.kubernetes.io/version: '0.1.0'
    rbac.authorization.k8s.io/aggregate-to-view: 'true'
rules:
  - apiGroups: [lifeline.dev]
    resources:
      [
        clientpipelines,
        eventpipelines,
        mqkafkabridges,
        simulatorruns,
        clientpipelines/scale,
        eventpipelines/scale,
        mqkafkabridges/scale,
      ]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: lifeline-system:lifeline-edit
  labels:
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/instance: 'lifeline'
    app.kubernetes.io/version: '0.1.0'
    rbac.authorization.k8s.io/aggregate-to-edit: 'true'
rules:
  - apiGroups: [lifeline.dev]
    resources:
      [
        clientpipelines,
        eventpipelines,
        mqkafkabridges,
        simulatorruns,
        clientpipelines/scale,
        eventpipelines/scale,
        mqkafkabridges/scale,
      ]
    verbs: [create, update, patch, delete, deletecollection]

---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: lifeline-system:lifeline
  labels:
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/instance: 'lifeline'
    app.kubernetes.io/version: '0.1.0'
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: lifeline-system:lifeline
subjects:
  - kind: ServiceAccount
    name: lifeline
    namespace: 'lifeline-system'

---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: lifeline
  namespace: 'lifeline-system'
  labels:
    app.kubernetes.io/instance: lifeline
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/version: 0.1.0
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [lifeline]
    verbs: [get, update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: lifeline
  namespace: 'lifeline-system'
  labels:
    app.kubernetes.io/instance: lifeline
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/version: 0.1.0
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: lifeline }
subjects:
  - kind: ServiceAccount
    name: lifeline
    namespace: 'lifeline-system'
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: lifeline
  namespace: 'lifeline-system'
  labels:
    app.kubernetes.io/instance: lifeline
    app.kubernetes.io/name: lifeline-operator
    app.kubernetes.io/version: 0.1.0
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: lifeline-operator
      app.kubernetes.io/instance: 'lifeline'
  template:
    metadata:
      labels:
        app.kubernetes.io/instance: lifeline
        app.kubernetes.io/name: lifeline-operator
        app.kubernetes.io/version: 0.1.0
    spec:
      serviceAccountName: lifeline
      # With service links, a Service named "lifeline" would set LIFELINE_* variables in the pod.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: operator
          image: 'lifeline-operator:0.1.0'
          imagePullPolicy: IfNotPresent
          env:
            - name: LIFELINE_HOST
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: LIFELINE_LEASE_NAMESPACE
              valueFrom: { fieldRef: { fieldPath: metadata.namespace } }
            - { name: LIFELINE_ALLOW_OVERRIDES, value: 'true' }
            - { name: LIFELINE_CONNECTOR_IMAGE, value: 'lifeline-connector:0.1.0' }
            - {
                name: LIFELINE_CURRENT_IMAGES,
                value: 'lifeline-simulator:0.1.0,lifeline-connector:0.1.0,lifeline-processor:0.1.0',
              }
            - { name: LIFELINE_FIGURES_SECONDS, value: '30' }
            - { name: LIFELINE_IMAGE_PULL_POLICY, value: 'IfNotPresent' }
            - { name: LIFELINE_LEASE_NAME, value: 'lifeline' }
            - { name: LIFELINE_LEASE_SECONDS, value: '35' }
            - { name: LIFELINE_LOG_LEVEL, value: 'info' }
            - { name: LIFELINE_POLL_SECONDS, value: '5' }
            - { name: LIFELINE_PORT, value: '9090' }
            - { name: LIFELINE_PROCESSOR_IMAGE, value: 'lifeline-processor:0.1.0' }
            - { name: LIFELINE_PROGRESS_DEADLINE_SECONDS, value: '600' }
            - { name: LIFELINE_RESYNC_SECONDS, value: '60' }
            - { name: LIFELINE_SIMULATOR_IMAGE, value: 'lifeline-simulator:0.1.0' }
          ports:
            - { name: http, containerPort: 9090 }
          livenessProbe:
            httpGet: { path: /healthz, port: 9090 }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: 9090 }
            timeoutSeconds: 5
            periodSeconds: 2
          resources:
            limits:
              memory: 384Mi
            requests:
              cpu: 50m
              memory: 160Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
