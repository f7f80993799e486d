{{- define "lifeline.name" -}}
{{- if contains "lifeline" .Release.Name }}{{ .Release.Name }}{{ else }}{{ .Release.Name }}-lifeline{{ end -}}
{{- end }}

{{- define "lifeline.selector" -}}
app.kubernetes.io/name: lifeline-operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "lifeline.labels" -}}
{{ include "lifeline.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{- define "lifeline.metadata" -}}
name: {{ include "lifeline.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "lifeline.labels" . | nindent 2 }}
{{- end }}

{{/* Takes a list of the root context and the image's short name. */}}
{{- define "lifeline.image" -}}
{{- $root := first . }}
{{- $image := $root.Values.image }}
{{- with $image.registry }}{{ trimSuffix "/" . }}/{{ end -}}
lifeline-{{ last . }}:{{ $image.tag | default $root.Chart.AppVersion }}
{{- with get $image.digests (last .) }}@{{ . }}{{ end }}
{{- end }}
