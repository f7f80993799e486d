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

{{/* The workload images that are known to be of the operator's release. A digest may belong to any release. */}}
{{- define "lifeline.currentImages" -}}
{{- $images := list }}
{{- if or .Values.image.sameRelease (values .Values.image.digests | compact | empty) }}
{{- range list "simulator" "connector" "processor" }}
{{- $images = append $images (include "lifeline.image" (list $ .)) }}
{{- end }}
{{- end }}
{{- join "," $images }}
{{- end }}
