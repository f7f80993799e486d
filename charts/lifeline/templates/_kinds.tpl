{{/* Lists the kinds by reading the chart's CRDs, so that no template has a list of its own. */}}
{{- define "lifeline.kinds" -}}
{{- $names := list }}
{{- $plurals := list }}
{{- $scalable := list }}
{{- range $path, $_ := .Files.Glob "definitions/*.lifeline.dev.yaml" }}
{{- $spec := ($.Files.Get $path | fromYaml).spec }}
{{- $names = append $names $spec.names.kind }}
{{- $plurals = append $plurals $spec.names.plural }}
{{- if (first $spec.versions).subresources.scale }}
{{- $scalable = append $scalable $spec.names.plural }}
{{- end }}
{{- end }}
{{- dict "names" $names "plurals" $plurals "scalable" $scalable | toYaml }}
{{- end }}

{{/* Takes a list of plurals and the name of a subresource. */}}
{{- define "lifeline.subresources" -}}
{{- range $index, $plural := first . }}{{ if $index }}, {{ end }}{{ $plural }}/{{ last $ }}{{ end }}
{{- end }}
