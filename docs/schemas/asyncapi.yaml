asyncapi: 3.0.0
info:
  title: Lifeline ClientPipeline
  version: v1alpha1
  description: The Kafka topics of a ClientPipeline.
defaultContentType: application/json
channels:
  events:
    address: '{topic}'
    parameters:
      topic:
        description: The resource's spec.inputTopic.
    messages:
      events:
        summary: A client was created or updated.
        payload:
          type: object
          properties:
            txid:
              description: The client's id, by the reference system's custom. It is not used.
              anyOf:
                - anyOf:
                    - type: string
                    - type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                - type: 'null'
            type:
              type: string
              description: ClientCreated or ClientUpdated, in any letter case.
            timestamp:
              description: Epoch milliseconds or seconds, or ISO 8601 text.
              type:
                - number
                - string
                - 'null'
            payload:
              type: object
              properties:
                id:
                  anyOf:
                    - type: string
                      pattern: \S
                    - type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                  description: The key of the output.
                code:
                  anyOf:
                    - anyOf:
                        - type: string
                        - type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                    - type: 'null'
                insuredPerson:
                  type: object
                  properties:
                    id:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    code:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    first_name:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    last_name:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    address:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    phone:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    mobile:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                    email:
                      anyOf:
                        - anyOf:
                            - type: string
                            - type: integer
                              minimum: -9007199254740991
                              maximum: 9007199254740991
                        - type: 'null'
                client_category_id:
                  anyOf:
                    - type: integer
                      minimum: -2147483648
                      maximum: 2147483647
                    - type: string
                      pattern: ^\s*[+-]?0*\d{1,9}(\.0+)?\s*$
                  description: An id in the category table.
                related:
                  description: Beneficiaries, and people to whom the policy may pass.
                  anyOf:
                    - maxItems: 100
                      type: array
                      items:
                        type: object
                        properties:
                          person:
                            type: object
                            properties:
                              id:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              code:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              first_name:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              last_name:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              address:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              phone:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              mobile:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                              email:
                                anyOf:
                                  - anyOf:
                                      - type: string
                                      - type: integer
                                        minimum: -9007199254740991
                                        maximum: 9007199254740991
                                  - type: 'null'
                          client_relation_type_id:
                            anyOf:
                              - type: integer
                                minimum: -2147483648
                                maximum: 2147483647
                              - type: string
                                pattern: ^\s*[+-]?0*\d{1,9}(\.0+)?\s*$
                            description: 1 Spouse, 2 Child, 3 Partner, 4 Cousin, 5 Parent.
                          details:
                            anyOf:
                              - anyOf:
                                  - type: string
                                  - type: integer
                                    minimum: -9007199254740991
                                    maximum: 9007199254740991
                              - type: 'null'
                          is_active:
                            anyOf:
                              - anyOf:
                                  - type: boolean
                                  - type: number
                                    enum:
                                      - 0
                                      - 1
                                  - type: string
                                  - type: string
                                    pattern: ^\s*$
                              - type: 'null'
                        required:
                          - person
                          - client_relation_type_id
                    - type: 'null'
              required:
                - id
                - insuredPerson
                - client_category_id
          required:
            - type
            - payload
          description: A client was created or updated. Unknown fields are ignored.
          title: ClientEvent
  route:
    address: '{topic}'
    parameters:
      topic:
        description: The resource's spec.routes[].topic.
    messages:
      route:
        summary: A client, flat. A route may leave out or mask fields, and has related
          only if it asks.
        headers:
          type: object
          properties:
            ce_specversion:
              type: string
              const: '1.0'
            ce_id:
              type: string
              description: The same across retries and replays.
            ce_source:
              type: string
              description: /lifeline/ID, where ID is the application id.
            ce_type:
              type: string
              enum:
                - dev.lifeline.client.created
                - dev.lifeline.client.updated
            ce_subject:
              type: string
              description: The client's id.
            ce_time:
              type: string
              description: The event's timestamp.
          description: 'With output.cloudEvents: Binary.'
        payload:
          type: object
          properties:
            client_id:
              type: string
            client_code:
              default: null
              type:
                - string
                - 'null'
            client_category_id:
              type: integer
              minimum: -2147483648
              maximum: 2147483647
            client_category_name:
              type: string
            first_name:
              default: null
              type:
                - string
                - 'null'
            last_name:
              default: null
              type:
                - string
                - 'null'
            address:
              default: null
              type:
                - string
                - 'null'
            phone:
              default: null
              type:
                - string
                - 'null'
            mobile:
              default: null
              type:
                - string
                - 'null'
            email:
              default: null
              type:
                - string
                - 'null'
            related:
              default: []
              type: array
              items:
                type: object
                properties:
                  client_relation_type_id:
                    type: integer
                    minimum: -2147483648
                    maximum: 2147483647
                  relation_type:
                    type: string
                  is_active:
                    default: null
                    type:
                      - boolean
                      - 'null'
                  details:
                    default: null
                    type:
                      - string
                      - 'null'
                  person_id:
                    default: null
                    type:
                      - string
                      - 'null'
                  person_code:
                    default: null
                    type:
                      - string
                      - 'null'
                  first_name:
                    default: null
                    type:
                      - string
                      - 'null'
                  last_name:
                    default: null
                    type:
                      - string
                      - 'null'
                  address:
                    default: null
                    type:
                      - string
                      - 'null'
                  phone:
                    default: null
                    type:
                      - string
                      - 'null'
                  mobile:
                    default: null
                    type:
                      - string
                      - 'null'
                  email:
                    default: null
                    type:
                      - string
                      - 'null'
                required:
                  - client_relation_type_id
                  - relation_type
                additionalProperties: false
                title: Relative
          required:
            - client_id
            - client_category_id
            - client_category_name
          additionalProperties: false
          title: ClientOutput
        bindings:
          kafka:
            key:
              type: string
              description: The client's id.
  deadLetters:
    address: '{topic}'
    parameters:
      topic:
        description: The resource's spec.deadLetterTopic.
    messages:
      deadLetters:
        summary: The original key, value and headers, and why they could not be
          delivered.
        contentType: application/octet-stream
        headers:
          type: object
          properties:
            lifeline.version:
              type: string
            lifeline.reason:
              type: string
              enum:
                - MalformedJson
                - InvalidEvent
                - UnknownType
                - InvalidCategory
                - UnknownCategory
                - UnknownRelationType
                - ExpressionFailed
                - LookupMissed
                - Tombstone
                - InvalidOutput
                - NoRoute
                - UnreadableBody
                - TooLarge
                - Refused
                - WebhookRefused
                - WebhookGaveUp
                - WebhookUnreadable
                - MalformedXml
                - SoapFault
            lifeline.message:
              type: string
            lifeline.resource:
              type: string
            lifeline.applicationId:
              type: string
            lifeline.source.topic:
              type: string
            lifeline.source.partition:
              type: string
            lifeline.source.offset:
              type: string
            lifeline.source.timestamp:
              type: string
            lifeline.source.queue:
              type: string
            lifeline.source.messageId:
              type: string
            lifeline.truncated:
              type: string
            lifeline.parked:
              type: string
          required:
            - lifeline.version
            - lifeline.reason
operations:
  events:
    action: receive
    channel:
      $ref: '#/channels/events'
  route:
    action: send
    channel:
      $ref: '#/channels/route'
  deadLetters:
    action: send
    channel:
      $ref: '#/channels/deadLetters'
