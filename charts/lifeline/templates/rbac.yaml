{{- /* Takes the list of the kinds' plurals. */}}
{{- define "lifeline.rules" -}}
rules:
  - apiGroups: [lifeline.dev]
    resources: [{{ join ", " . }}]
    verbs: [list, watch]
  - apiGroups: [lifeline.dev]
    resources: [{{ include "lifeline.subresources" (list . "status") }}]
    verbs: [patch]
  # Clusters that enforce owner reference permissions, such as OpenShift, require this for blockOwnerDeletion.
  - apiGroups: [lifeline.dev]
    resources: [{{ include "lifeline.subresources" (list . "finalizers") }}]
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
{{- end }}

{{- define "lifeline.subjects" -}}
subjects:
  - kind: ServiceAccount
    name: {{ include "lifeline.name" . }}
    namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{- $name := include "lifeline.name" . -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "lifeline.metadata" . | nindent 2 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "lifeline.metadata" . | nindent 2 }}
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [{{ $name }}]
    verbs: [get, update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "lifeline.metadata" . | nindent 2 }}
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }} }
{{ include "lifeline.subjects" . }}

{{- $kinds := include "lifeline.kinds" . | fromYaml }}
{{- $role := ternary "ClusterRole" "Role" (empty .Values.watchNamespaces) }}
{{- $roleName := printf "%s:%s" .Release.Namespace $name }}
{{- range $namespace := .Values.watchNamespaces | default (list "") }}
{{- range $kind := list $role (print $role "Binding") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ $roleName }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels:
    {{- include "lifeline.labels" $ | nindent 4 }}
{{- if eq $kind $role }}
{{ include "lifeline.rules" $kinds.plurals }}
{{- else }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $role }}
  name: {{ $roleName }}
{{ include "lifeline.subjects" $ }}
{{- end }}
{{- end }}
{{- end }}
