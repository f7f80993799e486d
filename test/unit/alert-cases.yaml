# For `promtool test rules`.
rule_files: [../../charts/lifeline/monitoring/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a stall raises one alert, and an outage the other although its reason changes
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stalled", type="Ready", reason="UnknownQueue"}
        values: 0x20
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stalled", type="Stalled", reason="UnknownQueue"}
        values: 1x20
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="down", type="Ready", reason="Progressing"}
        values: 0x5 stale
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="down", type="Ready", reason="KafkaUnreachable"}
        values: _x6 0x14
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="fine", type="Ready", reason="Running"}
        values: 1x20
    alert_rule_test:
      - { eval_time: 4m, alertname: LifelineStalled, exp_alerts: [] }
      - eval_time: 11m
        alertname: LifelineStalled
        exp_alerts:
          - exp_labels: { severity: critical, kind: ClientPipeline, resource_namespace: a, name: stalled }
            exp_annotations: { summary: 'ClientPipeline a/stalled is stalled' }
      - { eval_time: 9m, alertname: LifelineNotReady, exp_alerts: [] }
      - eval_time: 11m
        alertname: LifelineNotReady
        exp_alerts:
          - exp_labels: { severity: warning, kind: ClientPipeline, resource_namespace: a, name: down }
            exp_annotations: { summary: 'ClientPipeline a/down is not ready' }

  - name: a backlog alerts unless the resource was stopped on purpose
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="slow", type="Ready", reason="Running"}
        values: 1x30
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="slow", type="Lagging", reason="AboveThreshold"}
        values: 1x30
      - series: lifeline_oldest_waiting_seconds{kind="ClientPipeline", resource_namespace="a", name="slow"}
        values: 30x30
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stuck", type="Ready", reason="KafkaUnreachable"}
        values: 0x30
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stuck", type="Lagging", reason="WithinThreshold"}
        values: 0x30
      - series: lifeline_oldest_waiting_seconds{kind="ClientPipeline", resource_namespace="a", name="stuck"}
        values: 0+60x30
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stopped", type="Ready", reason="Stopped"}
        values: 1x30
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="stopped", type="Lagging", reason="AboveThreshold"}
        values: 1x30
      - series: lifeline_oldest_waiting_seconds{kind="ClientPipeline", resource_namespace="a", name="stopped"}
        values: 0+60x30
    alert_rule_test:
      - { eval_time: 14m, alertname: LifelineLagging, exp_alerts: [] }
      - eval_time: 20m
        alertname: LifelineLagging
        exp_alerts:
          - exp_labels: { severity: warning, kind: ClientPipeline, resource_namespace: a, name: slow }
            exp_annotations: { summary: 'ClientPipeline a/slow is above its lagThreshold' }
      - { eval_time: 15m, alertname: LifelineMessageWaiting, exp_alerts: [] }
      - eval_time: 20m
        alertname: LifelineMessageWaiting
        exp_alerts:
          - exp_labels: { severity: critical, kind: ClientPipeline, resource_namespace: a, name: stuck }
            exp_annotations: { summary: 'A message has waited over 10 minutes for ClientPipeline a/stuck' }

  - name: a halted pipeline raises the alert for a stall, and no other
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="EventPipeline", resource_namespace="a", name="p", type="Ready", reason="Halted"}
        values: 0x20
      - series: lifeline_resource_condition{kind="EventPipeline", resource_namespace="a", name="p", type="Stalled", reason="Halted"}
        values: 1x20
    alert_rule_test:
      - eval_time: 6m
        alertname: LifelineStalled
        exp_alerts:
          - exp_labels: { severity: critical, kind: EventPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: 'EventPipeline a/p is stalled' }
      - { eval_time: 15m, alertname: LifelineNotReady, exp_alerts: [] }

  - name: mostly dead letters alert although the commonest reason changes, and a short burst does not
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="EventPipeline", resource_namespace="a", name="p", type="MostlyDeadLetters", reason="NoRoute"}
        values: 1x3 stale
      - series: lifeline_resource_condition{kind="EventPipeline", resource_namespace="a", name="p", type="MostlyDeadLetters", reason="InvalidEvent"}
        values: _x4 1x5 stale
      - series: lifeline_resource_condition{kind="MqKafkaBridge", resource_namespace="a", name="burst", type="MostlyDeadLetters", reason="MalformedJson"}
        values: 1x3 stale
    alert_rule_test:
      - { eval_time: 4m, alertname: LifelineMostlyDeadLetters, exp_alerts: [] }
      - eval_time: 6m
        alertname: LifelineMostlyDeadLetters
        exp_alerts:
          - exp_labels: { severity: critical, kind: EventPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: 'Most input of EventPipeline a/p becomes dead letters' }
      - { eval_time: 11m, alertname: LifelineMostlyDeadLetters, exp_alerts: [] }

  - name: dead letters alert until they are worked
    interval: 1m
    input_series:
      - series: lifeline_resource_dead_letters_pending{kind="ClientPipeline", resource_namespace="a", name="p"}
        values: 3x20 0x5
    alert_rule_test:
      - { eval_time: 14m, alertname: LifelineDeadLetters, exp_alerts: [] }
      - eval_time: 16m
        alertname: LifelineDeadLetters
        exp_alerts:
          - exp_labels: { severity: warning, kind: ClientPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: 'ClientPipeline a/p has open dead letters: 3' }
      - { eval_time: 22m, alertname: LifelineDeadLetters, exp_alerts: [] }

  - name: missed events alert at once, and not for ever
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="p", type="MissedEvents", reason="RetentionOvertook"}
        values: _x5 1x500
    alert_rule_test:
      - { eval_time: 4m, alertname: LifelineMissedEvents, exp_alerts: [] }
      - eval_time: 6m
        alertname: LifelineMissedEvents
        exp_alerts:
          - exp_labels: { severity: critical, kind: ClientPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: 'Retention removed input before ClientPipeline a/p read it' }
      - { eval_time: 7h, alertname: LifelineMissedEvents, exp_alerts: [] }

  - name: records that a webhook missed alert too
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="p", type="WebhookMissedRecords", reason="RetentionOvertook"}
        values: _x5 1x5
    alert_rule_test:
      - eval_time: 6m
        alertname: LifelineMissedEvents
        exp_alerts:
          - exp_labels: { severity: critical, kind: ClientPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: 'Retention removed input before ClientPipeline a/p read it' }

  - name: a handover is quiet, and a standby alone is not
    interval: 1m
    input_series:
      - series: lifeline_operator_leader{pod="first"}
        values: 1x5 stale
      - series: lifeline_operator_leader{pod="second"}
        values: 0x6 1x10 0x20
    alert_rule_test:
      - { eval_time: 12m, alertname: LifelineOperatorDown, exp_alerts: [] }
      - eval_time: 25m
        alertname: LifelineOperatorDown
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              { summary: 'No Lifeline operator is the leader, so status is stale and the other alerts cannot fire' }

  - name: one failed pass is quiet, and failures that go on are not
    interval: 1m
    input_series:
      - series: lifeline_operator_passes_total{result="error"}
        values: 0 1x39 2+1x30
      - series: lifeline_operator_passes_total{result="stale"}
        values: 0+9x70
    alert_rule_test:
      - { eval_time: 20m, alertname: LifelineOperatorFailing, exp_alerts: [] }
      - eval_time: 60m
        alertname: LifelineOperatorFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'The Lifeline operator keeps failing to reconcile' }

  - name: a backlog outside a bridge's window is quiet
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="MqKafkaBridge", resource_namespace="a", name="night", type="OutsideWindow", reason="Closed"}
        values: 1x30
      - series: lifeline_resource_condition{kind="MqKafkaBridge", resource_namespace="a", name="night", type="Lagging", reason="AboveThreshold"}
        values: 1x30
      - series: lifeline_oldest_waiting_seconds{kind="MqKafkaBridge", resource_namespace="a", name="night"}
        values: 0+60x30
    alert_rule_test:
      - { eval_time: 25m, alertname: LifelineLagging, exp_alerts: [] }
      - { eval_time: 25m, alertname: LifelineMessageWaiting, exp_alerts: [] }

  - name: a webhook alerts once it has kept failing
    interval: 1m
    input_series:
      - series: lifeline_resource_condition{kind="ClientPipeline", resource_namespace="a", name="p", type="WebhookFailing"}
        values: 1x20
    alert_rule_test:
      - { eval_time: 14m, alertname: LifelineWebhookFailing, exp_alerts: [] }
      - eval_time: 16m
        alertname: LifelineWebhookFailing
        exp_alerts:
          - exp_labels: { severity: warning, kind: ClientPipeline, resource_namespace: a, name: p }
            exp_annotations: { summary: A subscriber of ClientPipeline a/p keeps failing }
