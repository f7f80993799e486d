{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "lifeline.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "lifeline.selector" . | nindent 6 }}
  policyTypes: [Ingress{{ if .Values.networkPolicy.egress }}, Egress{{ end }}]
  {{- with .Values.networkPolicy.metricsFrom }}
  ingress:
    - ports: [{ port: 9090, protocol: TCP }]
      from:
        {{- toYaml . | nindent 8 }}
  {{- end }}
  {{- with .Values.networkPolicy.egress }}
  egress:
    - ports: [{ port: 9090, protocol: TCP }]
      to:
        - namespaceSelector: {}
          podSelector:
            matchLabels: { app.kubernetes.io/managed-by: lifeline }
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
