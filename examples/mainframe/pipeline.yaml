# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: EventPipeline
metadata: { name: policies }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: policies-raw
  deadLetterTopic: policies-dlq
  input:
    format: Copybook
    schema: { configMapKeyRef: { name: policies, key: policy.cpy } }
    copybook:
      when: { LIFE_COVER: event.IS_LIFE, MOTOR_COVER: event.IS_MOTOR }
  key: event.POLICY_NUMBER
  checks:
    - { rule: event.INSTALMENTS > 0, reason: NoInstalments }
  routing: All
  routes:
    - name: motor
      when: event.IS_MOTOR
      topic: policies-motor
      fields:
        policy: event.POLICY_NUMBER
        holder: event.HOLDER_NAME
        registration: event.MOTOR_COVER.REGISTRATION
        premium: event.ANNUAL_PREMIUM
    - name: life
      when: event.IS_LIFE
      topic: policies-life
      fields:
        policy: event.POLICY_NUMBER
        sum_assured: event.LIFE_COVER.SUM_ASSURED
        term_years: event.LIFE_COVER.TERM_YEARS
      # This is plain Avro. With `registry: { url: ... }` in place of `schema`, the schema is derived and registered.
      output:
        format: Avro
        schema: { configMapKeyRef: { name: policies, key: life.avsc } }
    - name: answer
      topic: policies-answers
      fields:
        POLICY_NUMBER: event.POLICY_NUMBER
        DECISION: 'event.ANNUAL_PREMIUM > 5000 ? "REFERRED" : "ACCEPTED"'
        INSTALMENT: round(event.ANNUAL_PREMIUM / event.INSTALMENTS, 2, "HalfUp")
      output:
        format: Copybook
        schema: { configMapKeyRef: { name: policies, key: answer.cpy } }
