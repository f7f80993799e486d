{{- if .Values.dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "lifeline.labelledMetadata" (list . .Values.dashboard.labels) | nindent 2 }}
data:
  lifeline.json: {{ .Files.Get "monitoring/dashboard.json" | quote }}
{{- end }}
