# Written by `npm run generate` from the schemas in crds/.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: simulatorruns.lifeline.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: lifeline.dev
  scope: Namespaced
  names:
    kind: SimulatorRun
    plural: simulatorruns
    singular: simulatorrun
    shortNames:
      - simrun
    categories:
      - lifeline
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Sent
          type: integer
          jsonPath: .status.sent
        - name: Invalid
          type: integer
          jsonPath: .status.sentInvalid
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          description: Sends seeded, fictional life-insurance client events to a queue.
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
              description: What to send, and where.
              type: object
              required:
                - mq
                - queue
                - kafka
              x-kubernetes-validations:
                - rule: has(self.applicationId) == has(oldSelf.applicationId) &&
                    (!has(self.applicationId) || self.applicationId ==
                    oldSelf.applicationId)
                  message: cannot be changed, added or removed
                  fieldPath: .applicationId
                - rule: '!has(self.receipts) || !has(self.receipts.replyQueue) ||
                    self.receipts.replyQueue != self.queue'
                  message: must differ from queue, or the run would take its own events
                  fieldPath: .receipts.replyQueue
              properties:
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
                  description: The queue that the events are sent to.
                  type: string
                  maxLength: 255
                  pattern: ^[!-~]+$
                categoriesTopic:
                  description: The topic that is given the four standard categories, each only if
                    it is absent.
                  default: lf-categories
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                events:
                  description: 'How many events to generate. Unset: endless. 0: only what the API
                    is sent.'
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                ratePerSecond:
                  description: 'Events a second. Unset: as fast as the broker takes them.'
                  type: integer
                  minimum: 1
                  maximum: 1000000
                  format: int64
                clients:
                  description: How many clients the events are about.
                  default: 100
                  type: integer
                  minimum: 1
                  maximum: 100000000
                  format: int64
                seed:
                  description: The same seed gives the same events.
                  default: 1
                  type: integer
                  minimum: -2147483648
                  maximum: 2147483647
                  format: int64
                invalidPercent:
                  description: The share of events that a pipeline must refuse.
                  default: 0
                  type: number
                  minimum: 0
                  maximum: 100
                relatedPercent:
                  description: The share of clients who have `related` people. The reference
                    system's processor cannot read them.
                  default: 0
                  type: number
                  minimum: 0
                  maximum: 100
                transferPercent:
                  description: The share of clients with related people whose policy passes to one
                    of them during the run.
                  default: 0
                  type: number
                  minimum: 0
                  maximum: 100
                api:
                  description: A REST API for clients, categories and the load. Its pod stays
                    after the last event.
                  type: object
                  x-kubernetes-validations:
                    - rule: has(self.token) != (has(self.anonymous) && self.anonymous)
                      message: 'set either token or anonymous: true'
                    - rule: self.port != 9090
                      message: must not be 9090, where the probes and metrics are
                      fieldPath: .port
                  properties:
                    port:
                      description: The port of the pod and of its Service.
                      default: 8080
                      type: integer
                      minimum: 1024
                      maximum: 65535
                      format: int64
                    token:
                      description: The bearer token that callers must present.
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
                    anonymous:
                      description: Lets in whoever can reach the port.
                      type: boolean
                    requestsPerSecond:
                      description: More, from one address, get 429.
                      default: 100
                      type: integer
                      minimum: 1
                      maximum: 100000
                      format: int64
                receipts:
                  description: 'Asks for a receipt for every event, from a bridge with `receipts:
                    true`.'
                  type: object
                  properties:
                    replyQueue:
                      description: 'A queue that only this run reads. Unset: a temporary queue.'
                      type: string
                      maxLength: 255
                      pattern: ^[!-~]+$
                    timeoutSeconds:
                      description: A receipt that takes longer counts as missing.
                      default: 10
                      type: integer
                      minimum: 1
                      maximum: 120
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
                phase:
                  description: How far the run is.
                  type: string
                  enum:
                    - Pending
                    - Running
                    - Completed
                    - Stopped
                sent:
                  description: Generated events that the broker has accepted. Clients sent through
                    the API are not counted.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                sentInvalid:
                  description: Those of them that are invalid on purpose.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
              default:
                observedGeneration: -1
