# Written by `npm run generate` from the schemas in crds/.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: mqkafkabridges.lifeline.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: lifeline.dev
  scope: Namespaced
  names:
    kind: MqKafkaBridge
    plural: mqkafkabridges
    singular: mqkafkabridge
    shortNames:
      - mqbridge
    categories:
      - lifeline
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
        scale:
          specReplicasPath: .spec.replicas
          statusReplicasPath: .status.replicas
          labelSelectorPath: .status.selector
      additionalPrinterColumns:
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Forwarded
          type: integer
          jsonPath: .status.forwarded
        - name: Lag
          type: integer
          jsonPath: .status.lag
        - name: DLQ
          type: integer
          jsonPath: .status.deadLettersPending
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          description: Carries the messages of a queue into a Kafka topic, exactly once
            and in order, or records the other way.
          type: object
          required:
            - spec
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              description: Which queue is joined to which topic, and how.
              type: object
              required:
                - mq
                - topic
                - kafka
              x-kubernetes-validations:
                - rule: has(self.applicationId) == has(oldSelf.applicationId) &&
                    (!has(self.applicationId) || self.applicationId ==
                    oldSelf.applicationId)
                  message: cannot be changed, added or removed
                  fieldPath: .applicationId
                - rule: has(self.direction) == has(oldSelf.direction) && (!has(self.direction) ||
                    self.direction == oldSelf.direction)
                  message: cannot be changed, added or removed
                  fieldPath: .direction
                - rule: '!has(self.deadLetterTopic) || !has(self.topic) || self.deadLetterTopic !=
                    self.topic'
                  message: must differ from topic
                  fieldPath: .deadLetterTopic
                - rule: '!has(self.backoutQueue) || !has(self.queue) || self.backoutQueue !=
                    self.queue'
                  message: must differ from queue
                  fieldPath: .backoutQueue
                - rule: "!(!(self.direction == 'KafkaToMq') && !(has(self.queue)) &&
                    !(has(self.subscription)))"
                  message: set queue or subscription
                  fieldPath: .queue
                - rule: "!(self.direction == 'KafkaToMq' && !(has(self.queue)) &&
                    !(has(self.publication)))"
                  message: set queue or publication
                  fieldPath: .queue
                - rule: '!(has(self.queue) && has(self.subscription))'
                  message: set queue or subscription, not both
                  fieldPath: .subscription
                - rule: '!(has(self.queue) && has(self.publication))'
                  message: set queue or publication, not both
                  fieldPath: .publication
                - rule: "!(self.direction == 'KafkaToMq' && has(self.subscription))"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .subscription
                - rule: "!(self.direction == 'KafkaToMq' && has(self.selector))"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .selector
                - rule: "!(self.direction == 'KafkaToMq' && has(self.backoutQueue))"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .backoutQueue
                - rule: "!(self.direction == 'KafkaToMq' && has(self.prefetch))"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .prefetch
                - rule: "!(!(self.direction == 'KafkaToMq') && has(self.publication))"
                  message: 'applies only to direction: KafkaToMq'
                  fieldPath: .publication
                - rule: "!(!(self.direction == 'KafkaToMq') && has(self.outgoing))"
                  message: 'applies only to direction: KafkaToMq'
                  fieldPath: .outgoing
                - rule: "!(self.direction == 'KafkaToMq' && self.receipts)"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .receipts
                - rule: "!(self.direction == 'KafkaToMq' && self.body == 'Raw')"
                  message: 'Raw applies only to direction: MqToKafka'
                  fieldPath: .body
                - rule: "!(self.direction == 'KafkaToMq' && self.concurrency > 1)"
                  message: KafkaToMq reads each partition on its own already
                  fieldPath: .concurrency
                - rule: "!(self.direction == 'KafkaToMq' && has(self.delivery) && self.delivery ==
                    'ExactlyOnce')"
                  message: 'KafkaToMq is at least once: a queue cannot commit together with Kafka'
                  fieldPath: .delivery
                - rule: "!(self.direction == 'KafkaToMq' && has(self.key.property) &&
                    !self.key.property.matches('^[A-Za-z_][A-Za-z0-9_]*$'))"
                  message: with KafkaToMq, must be letters, digits and underscores
                  fieldPath: .key.property
                - rule: '!(self.direction == ''KafkaToMq'' && !(self.key.from in
                    ["CorrelationId","GroupId","Property","None"]))'
                  message: with KafkaToMq, must be one of CorrelationId, GroupId, Property, None
                  fieldPath: .key.from
                - rule: "!(self.replicas > 1 && self.direction == 'MqToKafka' &&
                    !(has(self.delivery) && self.delivery == 'AtLeastOnce'))"
                  message: 'exactly once needs a single consumer; set delivery: AtLeastOnce'
                  fieldPath: .replicas
                - rule: '!(self.replicas > 1 && has(self.subscription) && self.subscription.shared
                    == false)'
                  message: 'several consumers need subscription.shared: true'
                  fieldPath: .replicas
                - rule: "!(self.concurrency > 1 && self.direction == 'MqToKafka' &&
                    !(has(self.delivery) && self.delivery == 'AtLeastOnce'))"
                  message: 'exactly once needs a single consumer; set delivery: AtLeastOnce'
                  fieldPath: .concurrency
                - rule: '!(self.concurrency > 1 && has(self.subscription) &&
                    self.subscription.shared == false)'
                  message: 'several consumers need subscription.shared: true'
                  fieldPath: .concurrency
                - rule: "!(has(self.mq.amqp) && self.body == 'Raw')"
                  message: Raw keeps the RFH2 header, which only IBM MQ has; use Bytes
                  fieldPath: .body
                - rule: '!(!(has(self.mq.amqp)) && has(self.subscription) &&
                    self.subscription.shared == true)'
                  message: IBM MQ's client interface has no shared subscriptions
                  fieldPath: .subscription.shared
                - rule: '!(!(has(self.mq.amqp)) && has(self.prefetch))'
                  message: IBM MQ does not read ahead within a unit of work; use batchSize
                  fieldPath: .prefetch
              properties:
                direction:
                  description: Which way messages go. Immutable.
                  default: MqToKafka
                  type: string
                  enum:
                    - MqToKafka
                    - KafkaToMq
                mq:
                  description: How to reach the queue.
                  type: object
                  x-kubernetes-validations:
                    - rule: '[has(self.amqp), has(self.ibm)].exists_one(set, set)'
                      message: set exactly one of amqp, ibm
                  properties:
                    amqp:
                      description: An AMQP 1.0 broker, such as ActiveMQ Artemis.
                      type: object
                      required:
                        - url
                      x-kubernetes-validations:
                        - rule: has(self.username) == has(self.password)
                          message: set both username and password, or neither
                      properties:
                        url:
                          description: The broker, as amqp://HOST[:PORT], or amqps:// for TLS. The port is
                            5672, or 5671 with TLS.
                          type: string
                          maxLength: 300
                          pattern: ^amqps?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:([1-9][0-9]{0,3}|[1-5][0-9]{4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]))?\/?$
                        tls:
                          description: Turns TLS on, even when empty. The server's certificate and name
                            are always verified.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.cert) == has(self.key)
                              message: set both cert and key, or neither
                          properties:
                            ca:
                              description: The authorities to trust, as certificates in PEM. By default the
                                public ones, and no others.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cert:
                              description: For mutual TLS, this client's certificate in PEM, followed by its
                                chain.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            key:
                              description: The private key of `cert`, in PEM and with no passphrase.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                        username:
                          description: The user to log in as. By default, anonymous.
                          type: string
                          minLength: 1
                          maxLength: 256
                        password:
                          description: The user's password. Without TLS it crosses the network in clear.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                    ibm:
                      description: An IBM MQ queue manager, reached through IBM's client library.
                      type: object
                      required:
                        - queueManager
                      x-kubernetes-validations:
                        - rule: '[has(self.connectionName), has(self.ccdtUrl),
                            has(self.ccdt)].exists_one(set, set)'
                          message: set exactly one of connectionName, ccdtUrl, ccdt
                        - rule: has(self.connectionName) == has(self.channel)
                          message: set both connectionName and channel, or neither
                        - rule: '!has(self.password) || has(self.username)'
                          message: needs a username
                          fieldPath: .password
                        - rule: has(self.connectionName) || !has(self.tls) || (!has(self.tls.cipherSpec)
                            && !has(self.tls.peerName))
                          message: with a channel table, cipherSpec and peerName belong in the table
                          fieldPath: .tls
                      properties:
                        queueManager:
                          description: The queue manager. With a leading "*", a queue manager group of the
                            channel table.
                          type: string
                          maxLength: 48
                          pattern: ^\*?[a-zA-Z0-9._/%]+$|^\*$
                        connectionName:
                          description: The addresses to try in turn, as HOST(PORT),HOST(PORT). The port is
                            1414 by default.
                          type: string
                          maxLength: 264
                          pattern: ^[a-zA-Z0-9._-]+(\([0-9]{1,5}\))?(,
                            ?[a-zA-Z0-9._-]+(\([0-9]{1,5}\))?)*$
                        channel:
                          description: The server-connection channel.
                          type: string
                          maxLength: 20
                          pattern: ^[a-zA-Z0-9._/%]+$
                        ccdtUrl:
                          description: A client channel definition table, in place of connectionName and
                            channel.
                          type: string
                          maxLength: 1024
                          pattern: ^(file|https?|ftp):\/\/[!-?A-~]+$
                        ccdt:
                          description: 'In place of ccdtUrl: the table itself, in JSON.'
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        username:
                          description: The user to connect as.
                          type: string
                          minLength: 1
                          maxLength: 1024
                        password:
                          description: The user's password.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        tls:
                          description: Turns TLS on. With a channel table, the table decides that, and
                            this gives only the certificates.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.cert) == has(self.key)
                              message: set both cert and key, or neither
                          properties:
                            ca:
                              description: The authorities to trust, as certificates in PEM. By default the
                                public ones, and no others.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cert:
                              description: For mutual TLS, this client's certificate in PEM, followed by its
                                chain.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            key:
                              description: The private key of `cert`, in PEM and with no passphrase.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cipherSpec:
                              description: The channel's CipherSpec. By default ANY_TLS12_OR_HIGHER.
                              type: string
                              maxLength: 32
                              pattern: ^[A-Z0-9_]+$
                            peerName:
                              description: A pattern for the subject of the queue manager's certificate, such
                                as CN=QM1,O=Example. IBM's client does not check
                                the host name, so without it any certificate
                                that the CA signed is accepted.
                              type: string
                              minLength: 1
                              maxLength: 1024
                        modelQueue:
                          description: What temporary reply queues are made from. By default
                            SYSTEM.DEFAULT.MODEL.QUEUE.
                          type: string
                          maxLength: 48
                          pattern: ^[a-zA-Z0-9._/%]+$
                queue:
                  description: The queue to drain or, with KafkaToMq, to send to.
                  type: string
                  maxLength: 255
                  pattern: ^[!-~]+$
                subscription:
                  description: "In place of queue: a subscription to one of the broker's topics."
                  type: object
                  required:
                    - topic
                    - name
                  properties:
                    topic:
                      description: "The broker's topic: an address on Artemis, a topic string on IBM
                        MQ."
                      type: string
                      maxLength: 1024
                      pattern: ^[^\x00-\x1f]+$
                    name:
                      description: What the broker calls the subscription.
                      type: string
                      maxLength: 255
                      pattern: ^[!-~]+$
                    durable:
                      description: Whether the broker collects messages while the bridge is away.
                        Without that, delivery is at most once.
                      default: true
                      type: boolean
                    shared:
                      description: Whether several consumers may divide its messages between them.
                      default: false
                      type: boolean
                    clientId:
                      description: Qualifies the name, as in JMS. By default the application id, or
                        none if the subscription is shared.
                      type: string
                      maxLength: 255
                      pattern: ^[!-~]+$
                publication:
                  description: "With KafkaToMq, in place of queue: one of the broker's topics to
                    publish to."
                  type: object
                  required:
                    - topic
                  properties:
                    topic:
                      description: "The broker's topic: an address on Artemis, a topic string on IBM
                        MQ."
                      type: string
                      maxLength: 1024
                      pattern: ^[^\x00-\x1f]+$
                selector:
                  description: A JMS message selector. On a queue, the messages that it does not
                    match stay there.
                  type: string
                  minLength: 1
                  maxLength: 4096
                topic:
                  description: The Kafka topic to write to or, with KafkaToMq, to read.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                deadLetterTopic:
                  description: The topic for messages that cannot be forwarded. By default ID.dlq,
                    where ID is the application id.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                backoutQueue:
                  description: Where a message is parked that is too large for Kafka, or that
                    Kafka refuses. By default the queue's own backout queue,
                    else QUEUE.BACKOUT.
                  type: string
                  maxLength: 255
                  pattern: ^[!-~]+$
                backoutThreshold:
                  description: How often a message must be refused on its own before it is given
                    up. By default the queue's own threshold (BOTHRESH), else 3.
                  type: integer
                  minimum: 1
                  maximum: 100
                  format: int64
                key:
                  description: Where a record's key comes from or, with KafkaToMq, where it goes.
                  default:
                    from: CorrelationId
                  type: object
                  x-kubernetes-validations:
                    - rule: has(self.property) == (self.from == 'Property')
                      message: 'must be set with from: Property, and only then'
                      fieldPath: .property
                  properties:
                    from:
                      description: The part of a message that is the key. A message without it has a
                        null key.
                      default: CorrelationId
                      type: string
                      enum:
                        - CorrelationId
                        - CorrelationIdBytes
                        - MessageId
                        - GroupId
                        - Destination
                        - Property
                        - None
                    property:
                      description: 'With from: Property, the name of the property.'
                      type: string
                      minLength: 1
                      maxLength: 255
                body:
                  description: "Auto: text as UTF-8, bytes as they are. Bytes: never converted.
                    Text: must be text. Json: must be JSON, which is checked and
                    never rewritten. Raw: IBM MQ's message data, RFH2 included."
                  default: Auto
                  type: string
                  enum:
                    - Auto
                    - Bytes
                    - Text
                    - Json
                    - Raw
                delivery:
                  description: 'By default the strongest that the direction offers: ExactlyOnce,
                    or with KafkaToMq AtLeastOnce.'
                  type: string
                  enum:
                    - ExactlyOnce
                    - AtLeastOnce
                replicas:
                  description: How many connectors run. More than one needs AtLeastOnce.
                  default: 1
                  type: integer
                  minimum: 0
                  maximum: 32
                  format: int64
                concurrency:
                  description: How many consumers each connector has. More than one needs
                    AtLeastOnce.
                  default: 1
                  type: integer
                  minimum: 1
                  maximum: 8
                  format: int64
                batchSize:
                  description: The most messages in one Kafka transaction.
                  default: 1000
                  type: integer
                  minimum: 1
                  maximum: 2000
                  format: int64
                prefetch:
                  description: The most messages that an AMQP consumer fetches ahead. By default
                    one batch.
                  type: integer
                  minimum: 1
                  maximum: 2000
                  format: int64
                receipts:
                  description: Whether a message with a reply-to gets a receipt, as a best effort,
                    once Kafka has committed it.
                  default: false
                  type: boolean
                outgoing:
                  description: With KafkaToMq, how messages are sent.
                  type: object
                  properties:
                    persistent:
                      description: Whether a message survives a restart of the broker.
                      default: true
                      type: boolean
                    priority:
                      description: The JMS priority.
                      default: 4
                      type: integer
                      minimum: 0
                      maximum: 9
                      format: int64
                    timeToLiveSeconds:
                      description: How long after it is sent a message expires. By default never.
                      type: integer
                      minimum: 1
                      maximum: 4000000
                      format: int64
                activeWindows:
                  description: 'The bridge forwards only while one of these is open. Unset:
                    always.'
                  minItems: 1
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    required:
                      - start
                      - end
                    x-kubernetes-validations:
                      - rule: self.start != self.end
                        message: must differ from start
                        fieldPath: .end
                      - rule: self.timeZone != 'Local' &&
                          timestamp('2000-01-01T00:00:00Z').getHours(self.timeZone)
                          >= 0
                        message: timeZone must be an IANA time zone, such as Europe/London
                        fieldPath: .timeZone
                    properties:
                      start:
                        description: When the window opens, as five cron fields.
                        type: string
                        maxLength: 100
                        pattern:
                          ^((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9])(,((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9]))*
                          ((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3])(,((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3]))*
                          ((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01])(,((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01]))*
                          ((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)(,((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))*
                          ((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)(,((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))*$
                      end:
                        description: When it closes, as five cron fields.
                        type: string
                        maxLength: 100
                        pattern:
                          ^((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9])(,((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9]))*
                          ((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3])(,((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3]))*
                          ((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01])(,((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01]))*
                          ((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)(,((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))*
                          ((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)(,((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))*$
                      timeZone:
                        description: The IANA time zone of both, such as Europe/London.
                        default: UTC
                        type: string
                        maxLength: 64
                        pattern: ^[A-Z][A-Za-z0-9_+/-]*$
                lagThreshold:
                  description: The Lagging condition is true while `lag` is above this.
                  default: 1000
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                kafka:
                  description: How to reach Kafka.
                  type: object
                  required:
                    - bootstrapServers
                  properties:
                    bootstrapServers:
                      description: Brokers to ask for the rest of the cluster, each as HOST:PORT.
                      minItems: 1
                      maxItems: 32
                      type: array
                      items:
                        type: string
                        maxLength: 270
                        pattern: ^([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\]):[0-9]{1,5}$
                    tls:
                      description: Turns TLS on, even when empty. The server's certificate and name
                        are always verified.
                      type: object
                      x-kubernetes-validations:
                        - rule: has(self.cert) == has(self.key)
                          message: set both cert and key, or neither
                      properties:
                        ca:
                          description: The authorities to trust, as certificates in PEM. By default the
                            public ones, and no others.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        cert:
                          description: For mutual TLS, this client's certificate in PEM, followed by its
                            chain.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        key:
                          description: The private key of `cert`, in PEM and with no passphrase.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                    sasl:
                      description: How to log in.
                      type: object
                      required:
                        - mechanism
                      x-kubernetes-validations:
                        - rule: '[has(self.password), has(self.oauth), has(self.token)].exists_one(set,
                            set)'
                          message: set exactly one of password, oauth, token
                        - rule: has(self.username) == has(self.password)
                          message: set both username and password, or neither
                        - rule: (self.mechanism == 'OAUTHBEARER') != has(self.password)
                          message: OAUTHBEARER takes oauth or token, and the others take username and
                            password
                          fieldPath: .mechanism
                        - rule: self.mechanism == 'OAUTHBEARER' || !has(self.extensions)
                          message: is for OAUTHBEARER only
                          fieldPath: .extensions
                      properties:
                        mechanism:
                          description: PLAIN and OAUTHBEARER send the credential itself, so use them with
                            `tls`.
                          type: string
                          enum:
                            - PLAIN
                            - SCRAM-SHA-256
                            - SCRAM-SHA-512
                            - OAUTHBEARER
                        username:
                          description: For PLAIN and SCRAM.
                          type: string
                          maxLength: 255
                          pattern: ^[^\x00-\x1f\x7f]+$
                        password:
                          description: For PLAIN and SCRAM.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        oauth:
                          description: For OAUTHBEARER, where tokens are fetched with the client
                            credentials grant, and renewed.
                          type: object
                          required:
                            - tokenUrl
                            - clientId
                            - clientSecret
                          properties:
                            tokenUrl:
                              description: The authorization server's token endpoint.
                              type: string
                              maxLength: 2000
                              pattern: ^https:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:[0-9]{1,5})?(\/[!-~]*)?$
                            clientId:
                              description: The client's id there.
                              type: string
                              maxLength: 255
                              pattern: ^[^\x00-\x1f\x7f]+$
                            clientSecret:
                              description: The client's secret.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: Where the value is kept.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The Secret, in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            scope:
                              description: The scopes to ask for, with spaces between them.
                              type: string
                              maxLength: 1000
                              pattern: ^[^\x00-\x1f\x7f]+$
                            audience:
                              description: The audience to ask for.
                              type: string
                              maxLength: 1000
                              pattern: ^[^\x00-\x1f\x7f]+$
                            tls:
                              description: Certificates for the token endpoint. By default the public
                                authorities.
                              type: object
                              x-kubernetes-validations:
                                - rule: has(self.cert) == has(self.key)
                                  message: set both cert and key, or neither
                              properties:
                                ca:
                                  description: The authorities to trust, as certificates in PEM. By default the
                                    public ones, and no others.
                                  type: object
                                  required:
                                    - secretKeyRef
                                  properties:
                                    secretKeyRef:
                                      description: Where the value is kept.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The Secret, in the resource's namespace.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                        key:
                                          description: The key within the Secret.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[-._a-zA-Z0-9]+$
                                cert:
                                  description: For mutual TLS, this client's certificate in PEM, followed by its
                                    chain.
                                  type: object
                                  required:
                                    - secretKeyRef
                                  properties:
                                    secretKeyRef:
                                      description: Where the value is kept.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The Secret, in the resource's namespace.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                        key:
                                          description: The key within the Secret.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[-._a-zA-Z0-9]+$
                                key:
                                  description: The private key of `cert`, in PEM and with no passphrase.
                                  type: object
                                  required:
                                    - secretKeyRef
                                  properties:
                                    secretKeyRef:
                                      description: Where the value is kept.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The Secret, in the resource's namespace.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                        key:
                                          description: The key within the Secret.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[-._a-zA-Z0-9]+$
                        token:
                          description: For OAUTHBEARER, a token that something else renews.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: Where the value is kept.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The Secret, in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        extensions:
                          description: For OAUTHBEARER, what to send beside the token, such as
                            `logicalCluster`.
                          maxItems: 16
                          type: array
                          items:
                            type: object
                            required:
                              - name
                              - value
                            properties:
                              name:
                                description: The extension's name.
                                type: string
                                maxLength: 100
                                pattern: ^[a-zA-Z]+$
                              value:
                                description: Its value.
                                type: string
                                maxLength: 1000
                                pattern: ^[^\x00-\x1f\x7f]+$
                    createTopics:
                      description: Whether missing topics are created.
                      default: true
                      type: boolean
                    compression:
                      description: How records are compressed when written. By default they are not.
                        All four codecs are always read.
                      type: string
                      enum:
                        - None
                        - Gzip
                        - Snappy
                        - Lz4
                        - Zstd
                applicationId:
                  description: The consumer group, and the prefix of the resource's transactional
                    ids and own topics. By default NAMESPACE.KIND.NAME in lower
                    case. Two Kubernetes clusters that share a Kafka must set
                    it. Immutable.
                  type: string
                  maxLength: 200
                  pattern: ^[a-zA-Z0-9][a-zA-Z0-9._-]*$
                state:
                  description: Stopped means zero pods.
                  default: Running
                  type: string
                  enum:
                    - Running
                    - Stopped
                suspend:
                  description: Whether the operator leaves the resource's children alone.
                  default: false
                  type: boolean
                pod:
                  description: Settings for the workload's pods.
                  type: object
                  properties:
                    image:
                      description: Replaces the operator's choice of image.
                      type: string
                      maxLength: 512
                      pattern: ^[!-~]+$
                    imagePullSecrets:
                      description: Credentials for the image's registry. They replace the operator's.
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: The Secret, in the resource's namespace.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    resources:
                      description: 'Replaces the default: requests of 50m and 160Mi, and a memory
                        limit of 512Mi. A bridge on IBM MQ gets more memory, by
                        its concurrency.'
                      type: object
                      properties:
                        requests:
                          description: What the container is guaranteed.
                          type: object
                          properties:
                            cpu:
                              description: Cores, such as 2 or 500m.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            memory:
                              description: Bytes, such as 256Mi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            ephemeral-storage:
                              description: Bytes, such as 1Gi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                        limits:
                          description: What it may not exceed.
                          type: object
                          properties:
                            cpu:
                              description: Cores, such as 2 or 500m.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            memory:
                              description: Bytes, such as 256Mi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            ephemeral-storage:
                              description: Bytes, such as 1Gi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                    env:
                      description: More environment variables, such as LIFELINE_LOG_LEVEL.
                      maxItems: 64
                      type: array
                      x-kubernetes-validations:
                        - rule: self.all(a, self.exists_one(b, b.name == a.name))
                          message: each variable needs a name of its own
                      items:
                        type: object
                        required:
                          - name
                        x-kubernetes-validations:
                          - rule: '[has(self.value), has(self.valueFrom)].exists_one(set, set)'
                            message: set exactly one of value, valueFrom
                          - rule: "!self.name.matches('^LIFELINE_(RESOURCE$|HOST$|PORT$|SECRET_)')"
                            message: is set by the operator
                            fieldPath: .name
                        properties:
                          name:
                            description: The name of the variable.
                            type: string
                            maxLength: 253
                            pattern: ^[a-zA-Z_][a-zA-Z0-9_]*$
                          value:
                            description: Its text.
                            type: string
                            maxLength: 32768
                          valueFrom:
                            description: Its text, from a Secret.
                            type: object
                            required:
                              - secretKeyRef
                            properties:
                              secretKeyRef:
                                description: Where the value is kept.
                                type: object
                                required:
                                  - name
                                  - key
                                properties:
                                  name:
                                    description: The Secret, in the resource's namespace.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                  key:
                                    description: The key within the Secret.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                    labels:
                      description: More labels for the pods. The operator's own win.
                      type: object
                      additionalProperties:
                        type: string
                    annotations:
                      description: More annotations for the pods. The operator's own win.
                      type: object
                      additionalProperties:
                        type: string
                    serviceAccountName:
                      description: The service account. Its API token is never mounted.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    priorityClassName:
                      description: As in a pod.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    nodeSelector:
                      description: As in a pod.
                      type: object
                      additionalProperties:
                        type: string
                    affinity:
                      description: As in a pod.
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    tolerations:
                      description: As in a pod.
                      maxItems: 64
                      type: array
                      items:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                    topologySpreadConstraints:
                      description: As in a pod.
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
            status:
              description: What the operator last saw.
              type: object
              required:
                - observedGeneration
              properties:
                observedGeneration:
                  description: The last generation of the spec that was rolled out or stalled; -1
                    at first.
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                  format: int64
                conditions:
                  description: The state of the resource, as kstatus and Flux read it.
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  maxItems: 16
                  type: array
                  items:
                    type: object
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - observedGeneration
                      - lastTransitionTime
                    properties:
                      type:
                        description: Ready, Reconciling, Stalled, or one that never affects Ready, such
                          as Lagging.
                        type: string
                        maxLength: 316
                      status:
                        description: Whether the condition holds.
                        type: string
                        enum:
                          - 'True'
                          - 'False'
                          - Unknown
                      reason:
                        description: The cause, as one stable word.
                        type: string
                        maxLength: 1024
                      message:
                        description: The cause, for a person.
                        type: string
                        maxLength: 32768
                      observedGeneration:
                        description: The generation of the spec that the condition is about.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        format: date-time
                forwarded:
                  description: Messages that the destination has committed, ever.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                lag:
                  description: Messages waiting at the source. A queue's is absent while the
                    connector is not there to measure it.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                deadLetters:
                  description: Dead letters written, ever.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                deadLettersPending:
                  description: Dead letters that have been neither replayed nor dismissed.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                withoutId:
                  description: Messages that came without a message id, and so were delivered at
                    least once.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                delivery:
                  description: The guarantee in force.
                  type: string
                  enum:
                    - ExactlyOnce
                    - AtLeastOnce
                    - AtMostOnce
                order:
                  description: "What is left of the source's order: with several consumers, that
                    of each message group at best."
                  type: string
                  enum:
                    - Kept
                    - PerMessageGroup
                    - GivenUp
                replicas:
                  description: Connectors that exist now.
                  type: integer
                  minimum: -2147483648
                  maximum: 2147483647
                  format: int64
                selector:
                  description: The label selector of the connectors' pods, for autoscalers.
                  type: string
              default:
                observedGeneration: -1
