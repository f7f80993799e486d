apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "lifeline.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      {{- include "lifeline.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "lifeline.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "lifeline.name" . }}
      # With service links, a Service named "lifeline" would set LIFELINE_* variables in the pod.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      {{- range $field := list "priorityClassName" "nodeSelector" "affinity" "tolerations" "topologySpreadConstraints" }}
      {{- with get $.Values $field }}
      {{- dict $field . | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
      containers:
        - name: operator
          image: {{ include "lifeline.image" (list . "operator") | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          env:
            - name: LIFELINE_HOST
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: LIFELINE_LEASE_NAMESPACE
              valueFrom: { fieldRef: { fieldPath: metadata.namespace } }
            {{- $settings := dict
              "PORT" 9090
              "LOG_LEVEL" .Values.logLevel
              "NAMESPACES" (join "," .Values.watchNamespaces)
              "SIMULATOR_IMAGE" (include "lifeline.image" (list . "simulator"))
              "CONNECTOR_IMAGE" (include "lifeline.image" (list . "connector"))
              "PROCESSOR_IMAGE" (include "lifeline.image" (list . "processor"))
              "CURRENT_IMAGES" (include "lifeline.currentImages" .)
              "IMAGE_PULL_POLICY" .Values.image.pullPolicy
              "IMAGE_PULL_SECRETS" (join "," .Values.image.pullSecrets)
              "ALLOW_OVERRIDES" .Values.workloads.allowOverrides
              "PROGRESS_DEADLINE_SECONDS" (int .Values.workloads.progressDeadlineSeconds)
              "POLL_SECONDS" (int .Values.status.pollSeconds)
              "FIGURES_SECONDS" (int .Values.status.figuresSeconds)
              "RESYNC_SECONDS" (int .Values.resyncSeconds)
              "LEASE_NAME" (include "lifeline.name" .)
              "LEASE_SECONDS" (int .Values.leaseSeconds)
            }}
            {{- range $name, $value := $settings }}
            {{- with toString $value }}
            - { name: LIFELINE_{{ $name }}, value: {{ quote . }} }
            {{- end }}
            {{- end }}
            {{- /* After an upgrade with --reuse-values, there is no proxy value at all. */}}
            {{- $proxy := .Values.proxy | default dict }}
            {{- range $name, $value := dict "HTTPS_PROXY" $proxy.https "HTTP_PROXY" $proxy.http "NO_PROXY" $proxy.noProxy }}
            {{- if and $proxy.secretName (eq $name "HTTPS_PROXY") }}
            - { name: {{ $name }}, valueFrom: { secretKeyRef: { name: {{ quote $proxy.secretName }}, key: {{ $name }} } } }
            {{- else if $value }}
            - { name: {{ $name }}, value: {{ quote $value }} }
            {{- end }}
            {{- end }}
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
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
