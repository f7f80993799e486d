{{- /* A user who can edit a namespace can already create Deployments there, so these roles add no privilege. */}}
{{- if and .Values.userRoles.enabled (empty .Values.watchNamespaces) }}
{{- $kinds := include "lifeline.kinds" . | fromYaml }}
{{- range $role := list "view" "edit" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $.Release.Namespace }}:{{ include "lifeline.name" $ }}-{{ $role }}
  labels:
    {{- include "lifeline.labels" $ | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: 'true'
rules:
  - apiGroups: [lifeline.dev]
    resources: [{{ join ", " $kinds.plurals }}, {{ include "lifeline.subresources" (list $kinds.scalable "scale") }}]
    {{- if eq $role "view" }}
    verbs: [get, list, watch]
    {{- else }}
    verbs: [create, update, patch, delete, deletecollection]
    {{- end }}
{{- end }}
{{- end }}
