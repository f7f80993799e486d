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

{{/* Takes a list of the root context and more labels. */}}
{{- define "lifeline.labelledMetadata" -}}
{{- $root := first . -}}
name: {{ include "lifeline.name" $root }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- merge (include "lifeline.labels" $root | fromYaml) (last . | default dict) | toYaml | nindent 2 }}
{{- end }}

{{- define "lifeline.metadata" -}}
{{ include "lifeline.labelledMetadata" (list . dict) }}
{{- end }}

{{/* Takes a list of the root context and the image's short name. */}}
{{- define "lifeline.image" -}}
{{- $root := first . }}
{{- $image := $root.Values.image }}
{{- with $image.registry }}{{ trimSuffix "/" . }}/{{ end -}}
lifeline-{{ last . }}:{{ $image.tag | default $root.Chart.AppVersion }}
{{- with get $image.digests (last .) }}@{{ . }}{{ end }}
{{- end }}
