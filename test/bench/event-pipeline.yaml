# What the benchmark's ClientPipeline does, as a user would write it. The benchmark sets the name, Kafka and the topics.
apiVersion: lifeline.dev/v1alpha1
kind: EventPipeline
metadata: { name: clients }
spec:
  kafka: { bootstrapServers: ['kafka:9092'] }
  inputTopic: raw
  deadLetterTopic: dlq
  key: event.payload.id
  checks:
    - { rule: event.payload.client_category_id > 0, reason: NoCategory }
  lookups:
    - { name: category, topic: categories, key: event.payload.client_category_id, rowKey: row.id }
  routes:
    - name: business
      when: category.category_name == "Business"
      topic: b
      fields: &client
        client_id: event.payload.id
        client_code: event.payload.code
        client_category_id: event.payload.client_category_id
        client_category_name: category.category_name
        first_name: event.payload.insuredPerson.first_name
        last_name: event.payload.insuredPerson.last_name
        address: event.payload.insuredPerson.address
        phone: event.payload.insuredPerson.phone
        mobile: event.payload.insuredPerson.mobile
        email: event.payload.insuredPerson.email
    - name: other
      topic: a
      fields: *client
