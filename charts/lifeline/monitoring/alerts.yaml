# docs/observability.md says what to do about each alert. The rules keep only the labels that identify a resource, so
# that a new leader or a new reason does not reset the `for` period.
groups:
  - name: lifeline
    rules:
      - alert: LifelineStalled
        expr: max by (kind, resource_namespace, name) (lifeline_resource_condition{type="Stalled"}) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} is stalled'

      - alert: LifelineNotReady
        expr: |
          max by (kind, resource_namespace, name) (lifeline_resource_condition{type="Ready"}) == 0
          unless on (kind, resource_namespace, name) lifeline_resource_condition{type="Stalled"}
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} is not ready'

      - alert: LifelineLagging
        expr: |
          max by (kind, resource_namespace, name) (lifeline_resource_condition{type="Lagging"}) == 1
          unless on (kind, resource_namespace, name) (lifeline_resource_condition{type="Ready", reason!~"Running|Suspended"} == 1)
          unless on (kind, resource_namespace, name) lifeline_resource_condition{type="OutsideWindow"}
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} is above its lagThreshold'

      - alert: LifelineMessageWaiting
        expr: |
          max by (kind, resource_namespace, name) (lifeline_oldest_waiting_seconds) > 600
          unless on (kind, resource_namespace, name) (lifeline_resource_condition{type="Ready", reason!~"Running|Suspended"} == 1)
          unless on (kind, resource_namespace, name) lifeline_resource_condition{type="OutsideWindow"}
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'A message has waited over 10 minutes for {{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }}'

      - alert: LifelineDeadLetters
        expr: max by (kind, resource_namespace, name) (lifeline_resource_dead_letters_pending) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} has open dead letters: {{ $value }}'

      - alert: LifelineMostlyDeadLetters
        expr: max by (kind, resource_namespace, name) (lifeline_resource_condition{type="MostlyDeadLetters"}) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Most input of {{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} becomes dead letters'

      - alert: LifelineWebhookFailing
        expr: max by (kind, resource_namespace, name) (lifeline_resource_condition{type="WebhookFailing"}) == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'A subscriber of {{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} keeps failing'

      # These conditions last a day or more, so the alert fires only for the first hours after one appears.
      - alert: LifelineMissedEvents
        expr: |
          max by (kind, resource_namespace, name) (lifeline_resource_condition{type=~"MissedEvents|WebhookMissedRecords"})
          unless on (kind, resource_namespace, name)
            max_over_time(lifeline_resource_condition{type=~"MissedEvents|WebhookMissedRecords"}[1d] offset 6h)
        labels: { severity: critical }
        annotations:
          summary: 'Retention removed input before {{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }} read it'

      - alert: LifelineOperatorDown
        expr: absent(lifeline_operator_leader == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No Lifeline operator is the leader, so status is stale and the other alerts cannot fire

      - alert: LifelineOperatorFailing
        expr: sum(increase(lifeline_operator_passes_total{result="error"}[10m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The Lifeline operator keeps failing to reconcile
