# yaml-language-server: $schema=../../docs/schemas/manifest.schema.json
apiVersion: lifeline.dev/v1alpha1
kind: EventPipeline
metadata: { name: claims }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: claims-raw
  deadLetterTopic: claims-dlq
  input:
    schema: { configMapKeyRef: { name: claims, key: claim.schema.json } }
  key: event.policy
  checks:
    - { rule: event.amount > 0, reason: NoAmount }
  lookups:
    - { name: product, topic: products, key: event.productCode }
  routes:
    - { name: trials, when: 'event.policy.startsWith("TEST")', drop: true }
    - name: large
      when: event.amount >= 10000
      topic: claims-large
      fields:
        claim_id: event.id
        product: product.name
        gross: round(event.amount * 1.19, 2)
        holder.email: pseudonym(event.holder.email)
    - name: lines
      forEach: event.lines
      topic: claim-lines
      fields: { claim_id: event.id, code: item.code }
  pseudonymKey: { secretKeyRef: { name: claims, key: pseudonym } }
