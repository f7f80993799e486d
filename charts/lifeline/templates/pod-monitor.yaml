{{- if .Values.podMonitor.enabled }}
{{- range $target := list "operator" "workloads" }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "lifeline.name" $ }}-{{ $target }}
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- merge (include "lifeline.labels" $ | fromYaml) $.Values.podMonitor.labels | toYaml | nindent 4 }}
spec:
  podMetricsEndpoints:
    - { port: http, path: /metrics, interval: {{ $.Values.podMonitor.interval }} }
  {{- if eq $target "operator" }}
  selector:
    matchLabels:
      {{- include "lifeline.selector" $ | nindent 6 }}
  {{- else }}
  selector:
    matchLabels: { app.kubernetes.io/managed-by: lifeline }
  namespaceSelector:
    {{- with $.Values.watchNamespaces }}
    matchNames: {{ toJson . }}
    {{- else }}
    any: true
    {{- end }}
  {{- end }}
{{- end }}
{{- end }}
