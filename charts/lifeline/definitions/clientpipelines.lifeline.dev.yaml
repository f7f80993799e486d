# Written by `npm run generate` from the schemas in crds/.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: clientpipelines.lifeline.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: lifeline.dev
  scope: Namespaced
  names:
    kind: ClientPipeline
    plural: clientpipelines
    singular: clientpipeline
    shortNames:
      - cpipe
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
        - name: Processed
          type: integer
          jsonPath: .status.processed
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
          description: Validates, flattens, enriches and routes client events, exactly
            once and in order.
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
              description: What to read, and where each client goes.
              type: object
              required:
                - inputTopic
                - routes
                - kafka
              x-kubernetes-validations:
                - rule: has(self.applicationId) == has(oldSelf.applicationId) &&
                    (!has(self.applicationId) || self.applicationId ==
                    oldSelf.applicationId)
                  message: cannot be changed, added or removed
                  fieldPath: .applicationId
                - rule: '!has(self.deadLetterTopic) || !has(self.inputTopic) ||
                    self.deadLetterTopic != self.inputTopic'
                  message: must differ from inputTopic
                  fieldPath: .deadLetterTopic
                - rule: '!has(self.deadLetterTopic) || !has(self.categoriesTopic) ||
                    self.deadLetterTopic != self.categoriesTopic'
                  message: must differ from categoriesTopic
                  fieldPath: .deadLetterTopic
                - rule: '!has(self.categoriesTopic) || !has(self.inputTopic) ||
                    self.categoriesTopic != self.inputTopic'
                  message: must differ from inputTopic
                  fieldPath: .categoriesTopic
                - rule: self.routes.all(r, r.topic != self.inputTopic && r.topic !=
                    self.categoriesTopic)
                  message: a route must not write to inputTopic or categoriesTopic
                  fieldPath: .routes
                - rule: '!has(self.deadLetterTopic) || self.routes.all(r, r.topic !=
                    self.deadLetterTopic)'
                  message: a route must not write to deadLetterTopic, whose records hold all that
                    an event did
                  fieldPath: .routes
              properties:
                inputTopic:
                  description: The topic of client events.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                categoriesTopic:
                  description: The compacted topic of client categories.
                  default: lf-categories
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                deadLetterTopic:
                  description: The topic for events that cannot be routed. By default ID.dlq,
                    where ID is the application id.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                routes:
                  description: Where clients go. The first match wins, and a route without a test
                    takes the rest.
                  minItems: 1
                  maxItems: 32
                  type: array
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, b.name == a.name))
                      message: each route needs a name of its own
                    - rule: self.all(a, !has(a.webhook) || self.exists_one(b, b.topic == a.topic))
                      message: a route with a webhook needs a topic of its own, or its subscriber
                        would get another route's clients
                  items:
                    type: object
                    required:
                      - name
                      - topic
                    properties:
                      name:
                        description: What the route is called in status and metrics.
                        type: string
                        maxLength: 63
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      categories:
                        description: 'The names of the categories that the route takes, in any letter
                          case. Unset: all.'
                        minItems: 1
                        maxItems: 100
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 100
                      when:
                        description: A CEL expression over `client` and `event.type`, which must hold as
                          well as `categories`.
                        type: string
                        minLength: 1
                        maxLength: 1024
                      topic:
                        description: The topic that its clients are written to.
                        type: string
                        maxLength: 249
                        pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                      related:
                        description: Whether the output has `related`, the client's relatives.
                        type: boolean
                      fields:
                        description: 'The only fields that the output has, for the client and for each
                          relative. Unset: all.'
                        minItems: 1
                        maxItems: 32
                        type: array
                        items:
                          type: string
                          enum:
                            - client_id
                            - client_code
                            - client_category_id
                            - client_category_name
                            - first_name
                            - last_name
                            - address
                            - phone
                            - mobile
                            - email
                            - details
                            - person_id
                            - person_code
                      mask:
                        description: Fields whose values are replaced by `***`, for the client and for
                          each relative.
                        maxItems: 32
                        type: array
                        items:
                          type: string
                          enum:
                            - client_code
                            - details
                            - person_id
                            - person_code
                            - first_name
                            - last_name
                            - address
                            - phone
                            - mobile
                            - email
                      webhook:
                        description: Posts the records of the route's topic to a subscriber, at least
                          once and in order per client.
                        type: object
                        required:
                          - url
                          - secret
                        x-kubernetes-validations:
                          - rule: "!has(self.tls) || self.url.startsWith('https:')"
                            message: needs a url that begins with https
                            fieldPath: .tls
                        properties:
                          url:
                            description: Where each record is posted. Redirects are not followed.
                            type: string
                            maxLength: 2048
                            pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                          secret:
                            description: The Standard Webhooks signing key, as whsec_BASE64. To rotate it,
                              give both keys with a space between.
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
                            description: For an https URL, an authority to trust and a client certificate.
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
                          timeoutSeconds:
                            description: How long one request may take.
                            default: 15
                            type: integer
                            minimum: 1
                            maximum: 60
                            format: int64
                          concurrency:
                            description: Requests at once for each partition of the topic. Never two for one
                              client.
                            default: 4
                            type: integer
                            minimum: 1
                            maximum: 32
                            format: int64
                          giveUpAfterSeconds:
                            description: 'A record that has kept failing for this long becomes a dead
                              letter. Unset: it is retried for ever.'
                            type: integer
                            minimum: 1
                            maximum: 2147483647
                            format: int64
                output:
                  description: "The form of every route's records. Unset: plain JSON."
                  type: object
                  x-kubernetes-validations:
                    - rule: self.format == 'Json' || has(self.registry)
                      message: is needed for the formats JsonSchema and Avro
                      fieldPath: .registry
                  properties:
                    cloudEvents:
                      description: Whether outputs are CloudEvents 1.0, and in which mode of the Kafka
                        binding.
                      default: None
                      type: string
                      enum:
                        - None
                        - Binary
                        - Structured
                    format:
                      description: How outputs are encoded. JsonSchema and Avro are in the registry's
                        wire format.
                      default: Json
                      type: string
                      enum:
                        - Json
                        - JsonSchema
                        - Avro
                    registry:
                      description: The schema registry. Each route's schema is registered under the
                        subject TOPIC-value.
                      type: object
                      required:
                        - url
                      x-kubernetes-validations:
                        - rule: "!has(self.tls) || self.url.startsWith('https:')"
                          message: needs a url that begins with https
                          fieldPath: .tls
                        - rule: has(self.username) == has(self.password)
                          message: set both username and password, or neither
                      properties:
                        url:
                          description: The root of the registry's Confluent-compatible API.
                          type: string
                          maxLength: 2048
                          pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                        tls:
                          description: For an https URL, an authority to trust and a client certificate.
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
                          description: For basic authentication.
                          type: string
                          minLength: 1
                          maxLength: 256
                        password:
                          description: The password of `username`.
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
                replicas:
                  description: How many processors share the input partitions.
                  default: 1
                  type: integer
                  minimum: 0
                  maximum: 1000
                  format: int64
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
                processed:
                  description: Input events that were routed or became dead letters, ever.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                lag:
                  description: Input events waiting. Exact up to 1,000 a partition, and an upper
                    bound past that.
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
                routes:
                  description: What each route has taken, replayed dead letters included.
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - count
                    properties:
                      name:
                        description: The route.
                        type: string
                      count:
                        description: Clients written, ever.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                webhooks:
                  description: How far each webhook is.
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - delivered
                      - lag
                      - deadLetters
                    properties:
                      name:
                        description: The route.
                        type: string
                      delivered:
                        description: Records that the subscriber has accepted, ever.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      lag:
                        description: Records waiting in the route's topic, counted as `lag` is.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      deadLetters:
                        description: Dead letters written, ever. The pipeline's `deadLetters` includes
                          them.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                replicas:
                  description: Processors that exist now.
                  type: integer
                  minimum: -2147483648
                  maximum: 2147483647
                  format: int64
                selector:
                  description: The label selector of the processors' pods, for autoscalers.
                  type: string
              default:
                observedGeneration: -1
