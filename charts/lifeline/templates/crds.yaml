{{- /* Here rather than in crds/, which Helm never upgrades. */}}
{{- if .Values.crds.install }}
{{- range $path, $_ := .Files.Glob "definitions/*.lifeline.dev.yaml" }}
---
{{ $.Files.Get $path }}
{{- end }}
{{- end }}
