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
          description: Forwards messages from a queue to a Kafka topic, exactly once and
            in order, or from Kafka to a queue.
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
              description: The queue and the topic that the bridge connects, and how it
                forwards messages.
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
                - rule: "!(!(self.direction == 'KafkaToMq') && has(self.startFrom))"
                  message: 'applies only to direction: KafkaToMq'
                  fieldPath: .startFrom
                - rule: "!(self.direction == 'KafkaToMq' && self.receipts)"
                  message: 'applies only to direction: MqToKafka'
                  fieldPath: .receipts
                - rule: "!(self.direction == 'KafkaToMq' && self.body == 'Raw')"
                  message: 'Raw applies only to direction: MqToKafka'
                  fieldPath: .body
                - rule: "!(self.direction == 'KafkaToMq' && self.concurrency > 1)"
                  message: KafkaToMq already reads its partitions in parallel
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
                  message: IBM MQ's client library has no shared subscriptions
                  fieldPath: .subscription.shared
                - rule: "!(!(has(self.mq.amqp)) && has(self.outgoing) && has(self.outgoing.format)
                    && self.outgoing.format == 'Plain' &&
                    has(self.key.property))"
                  message: a Plain message has no RFH2 header, and so no properties
                  fieldPath: .key.property
                - rule: '!(!(has(self.mq.amqp)) && has(self.prefetch))'
                  message: IBM MQ does not read ahead within a unit of work; use batchSize
                  fieldPath: .prefetch
              properties:
                direction:
                  description: The direction of flow. Immutable.
                  default: MqToKafka
                  type: string
                  enum:
                    - MqToKafka
                    - KafkaToMq
                mq:
                  description: The connection to the message broker. Set either `amqp` or `ibm`.
                  type: object
                  x-kubernetes-validations:
                    - rule: '[has(self.amqp), has(self.ibm)].exists_one(set, set)'
                      message: set exactly one of amqp, ibm
                  properties:
                    amqp:
                      description: Connects to an AMQP 1.0 broker, such as ActiveMQ Artemis.
                      type: object
                      required:
                        - url
                      x-kubernetes-validations:
                        - rule: has(self.username) == has(self.password)
                          message: set both username and password, or neither
                      properties:
                        url:
                          description: "The broker's URL: amqp://HOST[:PORT], or amqps:// for TLS. The
                            port defaults to 5672, or 5671 for TLS. For a
                            primary and its backups, list up to 8 as
                            failover:(URL,URL)."
                          type: string
                          maxLength: 1000
                          pattern:
                            ^(amqps?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:([1-9][0-9]{0,3}|[1-5][0-9]{4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]))?\/?|failover:\(amqps?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:([1-9][0-9]{0,3}|[1-5][0-9]{4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]))?\/?(,
                            ?amqps?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\])(:([1-9][0-9]{0,3}|[1-5][0-9]{4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5]))?\/?){0,7}\))$
                        virtualHost:
                          description: RabbitMQ's virtual host. If unset, the broker chooses its default.
                            Other brokers have none.
                          type: string
                          minLength: 1
                          maxLength: 255
                        tls:
                          description: Enables TLS, even when empty. The server's certificate and host
                            name are always verified.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.cert) == has(self.key)
                              message: set both cert and key, or neither
                          properties:
                            ca:
                              description: The CA certificates to trust, in PEM. If unset, only the public CAs
                                are trusted.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cert:
                              description: For mutual TLS, the client certificate in PEM, followed by its
                                chain.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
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
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                        username:
                          description: The user name. If unset, the login is anonymous.
                          type: string
                          minLength: 1
                          maxLength: 256
                        password:
                          description: The user's password. Without TLS it is sent in clear text.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                    ibm:
                      description: Connects to an IBM MQ queue manager through IBM's client library.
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
                          description: The queue manager's name. With a leading "*", it names a queue
                            manager group in the channel table.
                          type: string
                          maxLength: 48
                          pattern: ^\*?[a-zA-Z0-9._/%]+$|^\*$
                        connectionName:
                          description: The addresses to try in order, as HOST(PORT),HOST(PORT). The port
                            defaults to 1414.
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
                          description: The URL of a client channel definition table (CCDT). Use it instead
                            of connectionName and channel.
                          type: string
                          maxLength: 1024
                          pattern: ^(file|https?|ftp):\/\/[!-?A-~]+$
                        ccdt:
                          description: The channel table itself, as JSON. Use it instead of ccdtUrl.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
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
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        tls:
                          description: Enables TLS. With a channel table, the table enables TLS and this
                            field supplies only the certificates.
                          type: object
                          x-kubernetes-validations:
                            - rule: has(self.cert) == has(self.key)
                              message: set both cert and key, or neither
                          properties:
                            ca:
                              description: The CA certificates to trust, in PEM. If unset, only the public CAs
                                are trusted.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cert:
                              description: For mutual TLS, the client certificate in PEM, followed by its
                                chain.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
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
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            cipherSpec:
                              description: The channel's CipherSpec. Defaults to ANY_TLS12_OR_HIGHER.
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
                          description: The model queue for temporary reply queues. Defaults to
                            SYSTEM.DEFAULT.MODEL.QUEUE.
                          type: string
                          maxLength: 48
                          pattern: ^[a-zA-Z0-9._/%]+$
                queue:
                  description: The queue to read from or, with KafkaToMq, to send to.
                  type: string
                  maxLength: 255
                  pattern: ^[!-~]+$
                subscription:
                  description: Reads from a subscription to an MQ topic, instead of a queue.
                  type: object
                  required:
                    - topic
                    - name
                  properties:
                    topic:
                      description: 'The MQ topic: an address on Artemis, or a topic string on IBM MQ.'
                      type: string
                      maxLength: 1024
                      pattern: ^[^\x00-\x1f]+$
                    name:
                      description: The subscription's name on the broker.
                      type: string
                      maxLength: 255
                      pattern: ^[!-~]+$
                    durable:
                      description: Whether the broker keeps messages while the bridge is down. If
                        false, delivery is at most once.
                      default: true
                      type: boolean
                    shared:
                      description: Whether several consumers can share the subscription.
                      default: false
                      type: boolean
                    clientId:
                      description: The JMS client id. Defaults to the application id, or to none if
                        the subscription is shared.
                      type: string
                      maxLength: 255
                      pattern: ^[!-~]+$
                publication:
                  description: With KafkaToMq, publishes to an MQ topic instead of a queue.
                  type: object
                  required:
                    - topic
                  properties:
                    topic:
                      description: 'The MQ topic: an address on Artemis, or a topic string on IBM MQ.'
                      type: string
                      maxLength: 1024
                      pattern: ^[^\x00-\x1f]+$
                selector:
                  description: A JMS message selector. Messages that do not match stay on the
                    queue.
                  type: string
                  minLength: 1
                  maxLength: 4096
                topic:
                  description: The Kafka topic to write to or, with KafkaToMq, to read from.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                startFrom:
                  description: 'Where a new resource starts to read its Kafka topic: Earliest,
                    Latest, or an RFC 3339 time. Defaults to Earliest. It is
                    resolved once, so changing it does not move a resource that
                    has a position.'
                  type: string
                  maxLength: 40
                  pattern: ^(Earliest|Latest|(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d))$
                deadLetterTopic:
                  description: The topic for messages that cannot be forwarded. Defaults to
                    ID.dlq, where ID is the application id.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                backoutQueue:
                  description: The queue on which the bridge parks a message that Kafka rejects or
                    that is too large for it. Defaults to the source queue's own
                    backout queue, or else QUEUE.BACKOUT.
                  type: string
                  maxLength: 255
                  pattern: ^[!-~]+$
                backoutThreshold:
                  description: How many times a message must be rejected, when sent on its own,
                    before it is dead-lettered. Defaults to the queue's own
                    threshold (BOTHRESH), or else 3.
                  type: integer
                  minimum: 1
                  maximum: 100
                  format: int64
                key:
                  description: Which part of a message becomes the record's key or, with
                    KafkaToMq, receives it.
                  default:
                    from: CorrelationId
                  type: object
                  x-kubernetes-validations:
                    - rule: has(self.property) == (self.from == 'Property')
                      message: 'must be set with from: Property, and only then'
                      fieldPath: .property
                  properties:
                    from:
                      description: The part of the message that holds the key. A message without that
                        part gets a null key.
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
                      description: "The property's name, for `from: Property`."
                      type: string
                      minLength: 1
                      maxLength: 255
                body:
                  description: How the message body is converted. Auto writes text as UTF-8 and
                    leaves bytes unchanged. Bytes never converts. Text requires
                    text. Json requires valid JSON, and never rewrites it. Raw
                    keeps IBM MQ's message data, including the RFH2 header.
                  default: Auto
                  type: string
                  enum:
                    - Auto
                    - Bytes
                    - Text
                    - Json
                    - Raw
                delivery:
                  description: The delivery guarantee. Defaults to ExactlyOnce, or to AtLeastOnce
                    with KafkaToMq.
                  type: string
                  enum:
                    - ExactlyOnce
                    - AtLeastOnce
                replicas:
                  description: The number of connector pods. More than one needs AtLeastOnce.
                  default: 1
                  type: integer
                  minimum: 0
                  maximum: 32
                  format: int64
                concurrency:
                  description: The number of consumers in each connector. More than one needs
                    AtLeastOnce.
                  default: 1
                  type: integer
                  minimum: 1
                  maximum: 8
                  format: int64
                batchSize:
                  description: The maximum number of messages in one Kafka transaction.
                  default: 1000
                  type: integer
                  minimum: 1
                  maximum: 2000
                  format: int64
                prefetch:
                  description: The maximum number of messages that an AMQP consumer prefetches.
                    Defaults to one batch.
                  type: integer
                  minimum: 1
                  maximum: 2000
                  format: int64
                receipts:
                  description: Sends a best-effort receipt to a message's reply-to once Kafka has
                    committed the message.
                  default: false
                  type: boolean
                outgoing:
                  description: With KafkaToMq, the settings of the messages that are sent.
                  type: object
                  properties:
                    format:
                      description: "Plain is for a reader without JMS, such as a COBOL program: a
                        message is exactly the record's value, with no RFH2
                        header, and is labelled as `descriptor` says. Defaults
                        to Jms."
                      type: string
                      enum:
                        - Jms
                        - Plain
                    descriptor:
                      description: Labels a message's bytes, and converts nothing. With Jms, the
                        headers count only if this is set.
                      type: object
                      properties:
                        format:
                          description: The MQMD's Format, where empty is MQFMT_NONE. Defaults to the
                            record's header mq.format.
                          type: string
                          maxLength: 8
                          pattern: ^[ -~]*$
                        ccsid:
                          description: The MQMD's CodedCharSetId. Defaults to the record's header
                            mq.ccsid.
                          type: integer
                          minimum: 1
                          maximum: 65535
                          format: int64
                        encoding:
                          description: The MQMD's Encoding, such as 785 for z/OS. Defaults to the record's
                            header mq.encoding.
                          type: integer
                          minimum: 1
                          maximum: 4095
                          format: int64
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
                      description: How long after it is sent a message expires. By default messages
                        never expire.
                      type: integer
                      minimum: 1
                      maximum: 4000000
                      format: int64
                activeWindows:
                  description: The bridge forwards only while one of these windows is open. If
                    unset, it always forwards.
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
                        description: When the window closes, as five cron fields.
                        type: string
                        maxLength: 100
                        pattern:
                          ^((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9])(,((\*|([0-5]?[0-9])-([0-5]?[0-9]))(\/[1-9][0-9]?)?|[0-5]?[0-9]))*
                          ((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3])(,((\*|([01]?[0-9]|2[0-3])-([01]?[0-9]|2[0-3]))(\/[1-9][0-9]?)?|[01]?[0-9]|2[0-3]))*
                          ((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01])(,((\*|(0?[1-9]|[12][0-9]|3[01])-(0?[1-9]|[12][0-9]|3[01]))(\/[1-9][0-9]?)?|0?[1-9]|[12][0-9]|3[01]))*
                          ((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)(,((\*|(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))(\/[1-9][0-9]?)?|0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC))*
                          ((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)(,((\*|([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT)-([0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))(\/[1-9][0-9]?)?|[0-7]|SUN|MON|TUE|WED|THU|FRI|SAT))*$
                      timeZone:
                        description: The IANA time zone of `start` and `end`, such as Europe/London.
                        default: UTC
                        type: string
                        maxLength: 64
                        pattern: ^[A-Z][A-Za-z0-9_+/-]*$
                lagThreshold:
                  description: The Lagging condition is true while `status.lag` is above this
                    number.
                  default: 1000
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                kafka:
                  description: The connection to Kafka.
                  type: object
                  required:
                    - bootstrapServers
                  properties:
                    bootstrapServers:
                      description: The brokers from which the client discovers the cluster, each as
                        HOST:PORT.
                      minItems: 1
                      maxItems: 32
                      type: array
                      items:
                        type: string
                        maxLength: 270
                        pattern: ^([a-zA-Z0-9._-]+|\[[0-9a-fA-F:]+\]):[0-9]{1,5}$
                    tls:
                      description: Enables TLS, even when empty. The server's certificate and host
                        name are always verified.
                      type: object
                      x-kubernetes-validations:
                        - rule: has(self.cert) == has(self.key)
                          message: set both cert and key, or neither
                      properties:
                        ca:
                          description: The CA certificates to trust, in PEM. If unset, only the public CAs
                            are trusted.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        cert:
                          description: For mutual TLS, the client certificate in PEM, followed by its
                            chain.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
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
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                    sasl:
                      description: Authenticates to Kafka with SASL.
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
                          description: The SASL mechanism. PLAIN and OAUTHBEARER send the credential
                            itself, so use them with `tls`.
                          type: string
                          enum:
                            - PLAIN
                            - SCRAM-SHA-256
                            - SCRAM-SHA-512
                            - OAUTHBEARER
                        username:
                          description: The user name, for PLAIN and SCRAM.
                          type: string
                          maxLength: 255
                          pattern: ^[^\x00-\x1f\x7f]+$
                        password:
                          description: The password, for PLAIN and SCRAM.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        oauth:
                          description: For OAUTHBEARER, fetches and renews tokens with the OAuth client
                            credentials grant.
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
                              description: The OAuth client id.
                              type: string
                              maxLength: 255
                              pattern: ^[^\x00-\x1f\x7f]+$
                            clientSecret:
                              description: The OAuth client secret.
                              type: object
                              required:
                                - secretKeyRef
                              properties:
                                secretKeyRef:
                                  description: The Secret key that holds the value.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a Secret in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the Secret.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                            scope:
                              description: The scopes to request, separated by spaces.
                              type: string
                              maxLength: 1000
                              pattern: ^[^\x00-\x1f\x7f]+$
                            audience:
                              description: The audience to request.
                              type: string
                              maxLength: 1000
                              pattern: ^[^\x00-\x1f\x7f]+$
                            tls:
                              description: TLS for the token endpoint. By default the public CAs are trusted.
                              type: object
                              x-kubernetes-validations:
                                - rule: has(self.cert) == has(self.key)
                                  message: set both cert and key, or neither
                              properties:
                                ca:
                                  description: The CA certificates to trust, in PEM. If unset, only the public CAs
                                    are trusted.
                                  type: object
                                  required:
                                    - secretKeyRef
                                  properties:
                                    secretKeyRef:
                                      description: The Secret key that holds the value.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The name of a Secret in the resource's namespace.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                        key:
                                          description: The key within the Secret.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[-._a-zA-Z0-9]+$
                                cert:
                                  description: For mutual TLS, the client certificate in PEM, followed by its
                                    chain.
                                  type: object
                                  required:
                                    - secretKeyRef
                                  properties:
                                    secretKeyRef:
                                      description: The Secret key that holds the value.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The name of a Secret in the resource's namespace.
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
                                      description: The Secret key that holds the value.
                                      type: object
                                      required:
                                        - name
                                        - key
                                      properties:
                                        name:
                                          description: The name of a Secret in the resource's namespace.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                        key:
                                          description: The key within the Secret.
                                          type: string
                                          maxLength: 253
                                          pattern: ^[-._a-zA-Z0-9]+$
                            useProxy:
                              description: Calls the server through the proxy in HTTPS_PROXY or HTTP_PROXY,
                                unless NO_PROXY lists it. Defaults to false.
                              type: boolean
                        token:
                          description: For OAUTHBEARER, a token that you renew outside Lifeline.
                          type: object
                          required:
                            - secretKeyRef
                          properties:
                            secretKeyRef:
                              description: The Secret key that holds the value.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a Secret in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the Secret.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                        extensions:
                          description: For OAUTHBEARER, SASL extensions to send with the token, such as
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
                                description: The extension's value.
                                type: string
                                maxLength: 1000
                                pattern: ^[^\x00-\x1f\x7f]+$
                    createTopics:
                      description: Whether the workload creates missing topics.
                      default: true
                      type: boolean
                    replicationFactor:
                      description: The number of replicas of each topic that the workload creates.
                        Defaults to the broker's setting.
                      type: integer
                      minimum: 1
                      maximum: 32767
                      format: int64
                    compression:
                      description: The codec for records that the workload writes. Defaults to None.
                        It can always read all four.
                      type: string
                      enum:
                        - None
                        - Gzip
                        - Snappy
                        - Lz4
                        - Zstd
                applicationId:
                  description: The consumer group, and the prefix of the resource's transactional
                    ids and internal topics. Defaults to NAMESPACE.KIND.NAME in
                    lower case. Set it if two Kubernetes clusters share a Kafka
                    cluster. Immutable.
                  type: string
                  maxLength: 200
                  pattern: ^[a-zA-Z0-9][a-zA-Z0-9._-]*$
                state:
                  description: Stopped scales the workload to zero pods.
                  default: Running
                  type: string
                  enum:
                    - Running
                    - Stopped
                suspend:
                  description: If true, the operator stops changing the Deployment and Service.
                  default: false
                  type: boolean
                pod:
                  description: Settings for the workload's pods.
                  type: object
                  properties:
                    image:
                      description: Overrides the image that the operator would use.
                      type: string
                      maxLength: 512
                      pattern: ^[!-~]+$
                    imagePullSecrets:
                      description: Credentials for the image's registry. They replace the operator's
                        pull secrets.
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            description: The name of a Secret in the resource's namespace.
                            type: string
                            maxLength: 253
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    resources:
                      description: 'Replaces the default resources: requests of 50m CPU and 160Mi of
                        memory, and a memory limit of 512Mi. For a bridge on IBM
                        MQ, the default memory grows with its concurrency.'
                      type: object
                      properties:
                        requests:
                          description: The resources that are reserved for the container.
                          type: object
                          properties:
                            cpu:
                              description: CPU in cores, such as 2 or 500m.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            memory:
                              description: Memory in bytes, such as 256Mi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            ephemeral-storage:
                              description: Local storage in bytes, such as 1Gi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                        limits:
                          description: The most that the container may use.
                          type: object
                          properties:
                            cpu:
                              description: CPU in cores, such as 2 or 500m.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            memory:
                              description: Memory in bytes, such as 256Mi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                            ephemeral-storage:
                              description: Local storage in bytes, such as 1Gi.
                              x-kubernetes-int-or-string: true
                              anyOf:
                                - type: integer
                                - type: string
                              minimum: 0
                              pattern: ^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[mkMGTPE]|[eE][0-9]+)?$
                    env:
                      description: Extra environment variables, such as LIFELINE_LOG_LEVEL.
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
                            description: The variable's value.
                            type: string
                            maxLength: 32768
                          valueFrom:
                            description: Takes the variable's value from a Secret.
                            type: object
                            required:
                              - secretKeyRef
                            properties:
                              secretKeyRef:
                                description: The Secret key that holds the value.
                                type: object
                                required:
                                  - name
                                  - key
                                properties:
                                  name:
                                    description: The name of a Secret in the resource's namespace.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                  key:
                                    description: The key within the Secret.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                    labels:
                      description: Extra pod labels. They cannot override the operator's.
                      type: object
                      additionalProperties:
                        type: string
                    annotations:
                      description: Extra pod annotations. They cannot override the operator's.
                      type: object
                      additionalProperties:
                        type: string
                    serviceAccountName:
                      description: The pods' service account. Its token is never mounted.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    priorityClassName:
                      description: Copied to the pod spec.
                      type: string
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    nodeSelector:
                      description: Copied to the pod spec.
                      type: object
                      additionalProperties:
                        type: string
                    affinity:
                      description: Copied to the pod spec.
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    tolerations:
                      description: Copied to the pod spec.
                      maxItems: 64
                      type: array
                      items:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                    topologySpreadConstraints:
                      description: Copied to the pod spec.
                      maxItems: 16
                      type: array
                      items:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
            status:
              description: The state that the operator last observed.
              type: object
              required:
                - observedGeneration
              properties:
                observedGeneration:
                  description: The last generation that finished rolling out or stalled. It starts
                    at -1.
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                  format: int64
                conditions:
                  description: The resource's conditions, which follow the conventions of kstatus
                    and Flux.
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
                        description: Ready, Reconciling, Stalled, or an informational type such as
                          Lagging.
                        type: string
                        maxLength: 316
                      status:
                        description: Whether the condition is true.
                        type: string
                        enum:
                          - 'True'
                          - 'False'
                          - Unknown
                      reason:
                        description: A stable, machine-readable name for the cause.
                        type: string
                        maxLength: 1024
                      message:
                        description: A human-readable description of the cause.
                        type: string
                        maxLength: 32768
                      observedGeneration:
                        description: The generation of the spec that the condition describes.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        format: date-time
                kafkaClusterId:
                  description: The Kafka cluster that holds the resource's state. Any other stalls
                    it with `KafkaChanged`.
                  type: string
                topics:
                  description: The state topic and the output topics, with their ids in that
                    cluster.
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - id
                    properties:
                      name:
                        description: The topic's name.
                        type: string
                      id:
                        description: The topic's id, which Kafka never uses again.
                        type: string
                      recreatedAt:
                        description: When the id changed. It is set while `TopicRecreated` reports that.
                        format: date-time
                        type: string
                truncations:
                  description: Where Kafka lost records of the topics that the resource writes to,
                    in the last 24 hours.
                  type: array
                  items:
                    type: object
                    required:
                      - topic
                      - partition
                      - offset
                      - foundAt
                    properties:
                      topic:
                        description: The topic's name.
                        type: string
                      partition:
                        description: The partition that lost records.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      offset:
                        description: The first offset that was lost.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      foundAt:
                        description: When the operator found the loss.
                        type: string
                        format: date-time
                forwarded:
                  description: The total number of messages that the destination has committed.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                lag:
                  description: The number of messages waiting at the source. For a queue, it is
                    set only while a connector runs.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                deadLetters:
                  description: The total number of dead letters written.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                deadLettersPending:
                  description: The number of dead letters that are neither replayed nor dismissed.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                missedOffsets:
                  description: With KafkaToMq, the total number of offsets that retention removed
                    before they were read.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                withoutId:
                  description: The number of messages that had no message id, and so were
                    delivered at least once.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                repeatsDropped:
                  description: The number of redeliveries that the connector recognised and did
                    not forward again.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                inDoubtForgotten:
                  description: The number of messages in doubt that the connector had no room to
                    remember. Each may be forwarded twice.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                delivery:
                  description: The delivery guarantee that holds now. If it is below the spec's,
                    the condition DeliveryWeakened says why.
                  type: string
                  enum:
                    - ExactlyOnce
                    - AtLeastOnce
                    - AtMostOnce
                order:
                  description: Whether the source's order is kept now. Several consumers keep at
                    most each message group's order. The condition OrderWeakened
                    gives any other cause.
                  type: string
                  enum:
                    - Kept
                    - PerMessageGroup
                    - GivenUp
                queueManagerId:
                  description: IBM MQ's QMID, or Artemis's node id. Any other stalls the bridge
                    with `QueueManagerChanged`.
                  type: string
                queueManagerAddress:
                  description: The URL, or the group of queue managers, that led to it. It tells a
                    failover from a change.
                  type: string
                replicas:
                  description: The current number of connector pods.
                  type: integer
                  minimum: -2147483648
                  maximum: 2147483647
                  format: int64
                selector:
                  description: The label selector of the connector pods, for autoscalers.
                  type: string
              default:
                observedGeneration: -1
