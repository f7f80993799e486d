# Written by `npm run generate` from the schemas in crds/.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: eventpipelines.lifeline.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: lifeline.dev
  scope: Namespaced
  names:
    kind: EventPipeline
    plural: eventpipelines
    singular: eventpipeline
    shortNames:
      - epipe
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
          description: Validates, enriches, maps and routes your own events, exactly once
            and in order.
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
              description: The topic to read, and the steps that turn each event into the
                records of its routes.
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
                - rule: self.routes.all(r, !has(r.topic) || r.topic != self.inputTopic)
                  message: a route must not write to inputTopic
                  fieldPath: .routes
                - rule: '!has(self.deadLetterTopic) || self.routes.all(r, !has(r.topic) || r.topic
                    != self.deadLetterTopic)'
                  message: a route must not write to deadLetterTopic, because dead letters hold
                    whole, unmasked events
                  fieldPath: .routes
                - rule: (has(self.input) && self.input.format == 'Copybook') ||
                    ((!has(self.output) || self.output.format != 'Avro' ||
                    has(self.output.schema)) && self.routes.all(r,
                    !has(r.output) || r.output.format != 'Avro' ||
                    has(r.output.schema)))
                  message: an output with the format Avro needs a schema, unless the input is a
                    copybook
                - rule: '!has(self.lookups) || self.lookups.all(l, l.topic != self.inputTopic &&
                    self.routes.all(r, !has(r.topic) || r.topic != l.topic))'
                  message: a lookup's topic must not be inputTopic or a route's topic, or the
                    result would depend on timing
                  fieldPath: .lookups
              properties:
                inputTopic:
                  description: The topic from which events are read.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                input:
                  description: The format of the input. Defaults to JSON without a schema.
                  type: object
                  x-kubernetes-validations:
                    - rule: self.format != 'Avro' || has(self.schema) || has(self.registry)
                      message: the format Avro needs a registry or a schema
                    - rule: self.format == 'Avro' || !has(self.registry)
                      message: is only for the format Avro
                      fieldPath: .registry
                    - rule: self.format != 'Copybook' || has(self.schema)
                      message: is needed for the format Copybook, and holds the copybook
                      fieldPath: .schema
                    - rule: self.format == 'Copybook' || !has(self.copybook)
                      message: is only for the format Copybook
                      fieldPath: .copybook
                    - rule: self.format == 'Xml' || !has(self.xsd)
                      message: is only for the format Xml
                      fieldPath: .xsd
                  properties:
                    format:
                      description: How the values are encoded.
                      default: Json
                      type: string
                      enum:
                        - Json
                        - Avro
                        - Copybook
                        - Xml
                    schema:
                      description: A JSON Schema, an Avro schema or a copybook. Values must conform to
                        it, and expressions are checked against it.
                      type: object
                      x-kubernetes-validations:
                        - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                          message: set exactly one of text, configMapKeyRef
                      properties:
                        text:
                          description: The text itself.
                          type: string
                          minLength: 1
                          maxLength: 1048576
                        configMapKeyRef:
                          description: The ConfigMap key that holds the text. A change to it rolls the
                            pods.
                          type: object
                          required:
                            - name
                            - key
                          properties:
                            name:
                              description: The name of a ConfigMap in the resource's namespace.
                              type: string
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            key:
                              description: The key within the ConfigMap.
                              type: string
                              maxLength: 253
                              pattern: ^[-._a-zA-Z0-9]+$
                    registry:
                      description: The schema registry, for Avro values that start with their schema's
                        id.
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
                          description: The base URL of the registry's Confluent-compatible API.
                          type: string
                          maxLength: 2048
                          pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                        tls:
                          description: For an https URL, the CA to trust and a client certificate.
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
                        username:
                          description: The user name for basic authentication.
                          type: string
                          minLength: 1
                          maxLength: 256
                        password:
                          description: The password for basic authentication.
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
                    copybook:
                      description: Settings for the format Copybook.
                      type: object
                      properties:
                        codePage:
                          description: The CCSID of the record's text. Defaults to an input's header
                            mq.ccsid, or else 37.
                          type: integer
                          minimum: 1
                          maximum: 65535
                          format: int64
                        byteOrder:
                          description: The byte order of binary and floating-point fields. Mixed reverses
                            only COMP-5 and floats, as COBOL on x86 does.
                            Defaults to an input's header mq.encoding, or else
                            BigEndian.
                          type: string
                          enum:
                            - BigEndian
                            - LittleEndian
                            - Mixed
                        floats:
                          description: The form of COMP-1 and COMP-2. Defaults to an input's header
                            mq.encoding, or else to Hex in a big-endian EBCDIC
                            record and Ieee in any other.
                          type: string
                          enum:
                            - Hex
                            - Ieee
                        sourceFormat:
                          description: Whether the copybook's code is only in columns 8 to 72, or has no
                            margins. Defaults to Auto.
                          type: string
                          enum:
                            - Auto
                            - Fixed
                            - Free
                        replacing:
                          description: Texts to replace in the copybook, as COPY REPLACING does, such as
                            ":PFX:" to "CUST".
                          type: object
                          maxProperties: 64
                          additionalProperties:
                            type: string
                            maxLength: 4096
                        dependingOn:
                          description: Whether a table with DEPENDING ON takes room only for its counted
                            elements, or always for its maximum. Defaults to
                            Counted.
                          type: string
                          enum:
                            - Counted
                            - Maximum
                        when:
                          description: 'Chooses among REDEFINES and among 01 levels: their names, each
                            with a CEL condition over `event`. Without it, the
                            first is taken.'
                          type: object
                          maxProperties: 256
                          additionalProperties:
                            type: string
                            minLength: 1
                            maxLength: 4096
                        asText:
                          description: Numeric fields that are really codes. They are text, and keep their
                            leading zeros.
                          maxItems: 512
                          type: array
                          items:
                            type: string
                            minLength: 1
                            maxLength: 256
                        allowTrimmed:
                          description: If true, a record may lack its trailing spaces. Otherwise a short
                            record is a dead letter.
                          type: boolean
                    xsd:
                      description: For the format Xml, the files of an XSD that each document must
                        conform to. The main file comes first, and then those
                        that it includes or imports.
                      minItems: 1
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        x-kubernetes-validations:
                          - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                            message: set exactly one of text, configMapKeyRef
                        properties:
                          name:
                            description: The file's name, as the schemaLocation of an include or import
                              ends. Defaults to the ConfigMap's key.
                            type: string
                            minLength: 1
                            maxLength: 256
                          text:
                            description: The text itself.
                            type: string
                            minLength: 1
                            maxLength: 1048576
                          configMapKeyRef:
                            description: The ConfigMap key that holds the text. A change to it rolls the
                              pods.
                            type: object
                            required:
                              - name
                              - key
                            properties:
                              name:
                                description: The name of a ConfigMap in the resource's namespace.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                              key:
                                description: The key within the ConfigMap.
                                type: string
                                maxLength: 253
                                pattern: ^[-._a-zA-Z0-9]+$
                    tombstones:
                      description: What becomes of a record with a null value. Forward writes it to
                        each route's topic.
                      default: DeadLetter
                      type: string
                      enum:
                        - DeadLetter
                        - Drop
                        - Forward
                key:
                  description: What an event is about, in CEL over `event` and `record`. It is the
                    outputs' key, and defaults to the input's.
                  type: string
                  minLength: 1
                  maxLength: 4096
                checks:
                  description: Rules that each event must meet. The first that is false decides.
                  maxItems: 64
                  type: array
                  items:
                    type: object
                    required:
                      - rule
                      - reason
                    x-kubernetes-validations:
                      - rule: "!(self.reason in ['MalformedJson', 'InvalidEvent', 'UnknownType',
                          'InvalidCategory', 'UnknownCategory',
                          'UnknownRelationType', 'ExpressionFailed',
                          'LookupMissed', 'Tombstone', 'InvalidOutput',
                          'NoRoute', 'UnreadableBody', 'TooLarge', 'Refused',
                          'WebhookRefused', 'WebhookGaveUp',
                          'WebhookUnreadable', 'MalformedXml', 'SoapFault']) &&
                          !self.reason.startsWith('Webhook')"
                        message: must not be a built-in reason, nor start with Webhook
                        fieldPath: .reason
                    properties:
                      rule:
                        description: A CEL expression. If it is false, the event becomes a dead letter.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      reason:
                        description: The dead letter's reason.
                        type: string
                        maxLength: 63
                        pattern: ^[A-Za-z][A-Za-z0-9_]*$
                      message:
                        description: The dead letter's message, as literal text.
                        type: string
                        minLength: 1
                        maxLength: 512
                lookups:
                  description: Tables in which a row is looked up for each event.
                  maxItems: 16
                  type: array
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, b.name == a.name))
                      message: each lookup needs a name of its own
                  items:
                    type: object
                    required:
                      - name
                      - topic
                      - key
                    x-kubernetes-validations:
                      - rule: self.format != 'Avro' || has(self.schema) || has(self.registry)
                        message: the format Avro needs a registry or a schema
                      - rule: self.format == 'Avro' || !has(self.registry)
                        message: is only for the format Avro
                        fieldPath: .registry
                      - rule: self.format != 'Copybook' || has(self.schema)
                        message: is needed for the format Copybook, and holds the copybook
                        fieldPath: .schema
                      - rule: self.format == 'Copybook' || !has(self.copybook)
                        message: is only for the format Copybook
                        fieldPath: .copybook
                      - rule: self.format == 'Xml' || !has(self.xsd)
                        message: is only for the format Xml
                        fieldPath: .xsd
                      - rule: "!(self.name in ['event', 'record', 'item', 'row', 'true', 'false',
                          'null', 'in', 'cel', 'optional', 'bool', 'bytes',
                          'decimal', 'double', 'int', 'list', 'map', 'string',
                          'type', 'uint'])"
                        message: must not be one of event, record, item, row, true, false, null, in,
                          cel, optional, bool, bytes, decimal, double, int,
                          list, map, string, type, uint
                        fieldPath: .name
                    properties:
                      name:
                        description: The variable that holds the row in expressions.
                        type: string
                        maxLength: 63
                        pattern: ^[A-Za-z_][A-Za-z0-9_]*$
                      topic:
                        description: The compacted topic that holds the rows. Each processor keeps them
                          in memory.
                        type: string
                        maxLength: 249
                        pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                      key:
                        description: The key of the event's row, in CEL. It may use earlier lookups.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      rowKey:
                        description: A row's key, in CEL over `row`. Defaults to the key of the row's
                          record.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      optional:
                        description: If true, a missing row is null. Otherwise the event is a dead
                          letter.
                        type: boolean
                      format:
                        description: How the values are encoded.
                        default: Json
                        type: string
                        enum:
                          - Json
                          - Avro
                          - Copybook
                          - Xml
                      schema:
                        description: A JSON Schema, an Avro schema or a copybook. Values must conform to
                          it, and expressions are checked against it.
                        type: object
                        x-kubernetes-validations:
                          - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                            message: set exactly one of text, configMapKeyRef
                        properties:
                          text:
                            description: The text itself.
                            type: string
                            minLength: 1
                            maxLength: 1048576
                          configMapKeyRef:
                            description: The ConfigMap key that holds the text. A change to it rolls the
                              pods.
                            type: object
                            required:
                              - name
                              - key
                            properties:
                              name:
                                description: The name of a ConfigMap in the resource's namespace.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                              key:
                                description: The key within the ConfigMap.
                                type: string
                                maxLength: 253
                                pattern: ^[-._a-zA-Z0-9]+$
                      registry:
                        description: The schema registry, for Avro values that start with their schema's
                          id.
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
                            description: The base URL of the registry's Confluent-compatible API.
                            type: string
                            maxLength: 2048
                            pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                          tls:
                            description: For an https URL, the CA to trust and a client certificate.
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
                          username:
                            description: The user name for basic authentication.
                            type: string
                            minLength: 1
                            maxLength: 256
                          password:
                            description: The password for basic authentication.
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
                      copybook:
                        description: Settings for the format Copybook.
                        type: object
                        properties:
                          codePage:
                            description: The CCSID of the record's text. Defaults to an input's header
                              mq.ccsid, or else 37.
                            type: integer
                            minimum: 1
                            maximum: 65535
                            format: int64
                          byteOrder:
                            description: The byte order of binary and floating-point fields. Mixed reverses
                              only COMP-5 and floats, as COBOL on x86 does.
                              Defaults to an input's header mq.encoding, or else
                              BigEndian.
                            type: string
                            enum:
                              - BigEndian
                              - LittleEndian
                              - Mixed
                          floats:
                            description: The form of COMP-1 and COMP-2. Defaults to an input's header
                              mq.encoding, or else to Hex in a big-endian EBCDIC
                              record and Ieee in any other.
                            type: string
                            enum:
                              - Hex
                              - Ieee
                          sourceFormat:
                            description: Whether the copybook's code is only in columns 8 to 72, or has no
                              margins. Defaults to Auto.
                            type: string
                            enum:
                              - Auto
                              - Fixed
                              - Free
                          replacing:
                            description: Texts to replace in the copybook, as COPY REPLACING does, such as
                              ":PFX:" to "CUST".
                            type: object
                            maxProperties: 64
                            additionalProperties:
                              type: string
                              maxLength: 4096
                          dependingOn:
                            description: Whether a table with DEPENDING ON takes room only for its counted
                              elements, or always for its maximum. Defaults to
                              Counted.
                            type: string
                            enum:
                              - Counted
                              - Maximum
                          when:
                            description: 'Chooses among REDEFINES and among 01 levels: their names, each
                              with a CEL condition over `event`. Without it, the
                              first is taken.'
                            type: object
                            maxProperties: 256
                            additionalProperties:
                              type: string
                              minLength: 1
                              maxLength: 4096
                          asText:
                            description: Numeric fields that are really codes. They are text, and keep their
                              leading zeros.
                            maxItems: 512
                            type: array
                            items:
                              type: string
                              minLength: 1
                              maxLength: 256
                          allowTrimmed:
                            description: If true, a record may lack its trailing spaces. Otherwise a short
                              record is a dead letter.
                            type: boolean
                      xsd:
                        description: For the format Xml, the files of an XSD that each document must
                          conform to. The main file comes first, and then those
                          that it includes or imports.
                        minItems: 1
                        maxItems: 32
                        type: array
                        items:
                          type: object
                          x-kubernetes-validations:
                            - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                              message: set exactly one of text, configMapKeyRef
                          properties:
                            name:
                              description: The file's name, as the schemaLocation of an include or import
                                ends. Defaults to the ConfigMap's key.
                              type: string
                              minLength: 1
                              maxLength: 256
                            text:
                              description: The text itself.
                              type: string
                              minLength: 1
                              maxLength: 1048576
                            configMapKeyRef:
                              description: The ConfigMap key that holds the text. A change to it rolls the
                                pods.
                              type: object
                              required:
                                - name
                                - key
                              properties:
                                name:
                                  description: The name of a ConfigMap in the resource's namespace.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                key:
                                  description: The key within the ConfigMap.
                                  type: string
                                  maxLength: 253
                                  pattern: ^[-._a-zA-Z0-9]+$
                routing:
                  description: Whether an event goes to the first route that matches, or to all of
                    them.
                  default: First
                  type: string
                  enum:
                    - First
                    - All
                routes:
                  description: The routes, in the order in which they are tried. An event that
                    none takes is a dead letter.
                  minItems: 1
                  maxItems: 32
                  type: array
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, b.name == a.name))
                      message: each route needs a name of its own
                    - rule: self.all(a, !has(a.webhook) || !has(a.topic) || self.exists_one(b,
                        has(b.topic) && b.topic == a.topic))
                      message: a route with a webhook needs a topic of its own, or its subscriber
                        would get another route's records
                  items:
                    type: object
                    required:
                      - name
                    x-kubernetes-validations:
                      - rule: has(self.topic) != (has(self.drop) && self.drop)
                        message: 'set either topic or drop: true'
                      - rule: '!(has(self.drop) && self.drop) || !(has(self.forEach) || has(self.key) ||
                          has(self.headers) || has(self.fields) || has(self.set)
                          || has(self.omit) || has(self.output) ||
                          has(self.eventType) || has(self.webhook))'
                        message: a route with drop writes no record, so it takes none of forEach, key,
                          headers, fields, set, omit, output, eventType, webhook
                      - rule: '!has(self.fields) || !(has(self.set) || has(self.omit))'
                        message: use either fields, or set and omit
                    properties:
                      name:
                        description: The route's name in status and metrics.
                        type: string
                        maxLength: 63
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      when:
                        description: The route takes an event if this CEL expression is true. If unset,
                          it takes all.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      topic:
                        description: The topic that the route writes to.
                        type: string
                        maxLength: 249
                        pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                      drop:
                        description: If true, the route writes nothing, and later routes are not tried.
                        type: boolean
                      forEach:
                        description: A CEL list. The route writes a record for each item, which is bound
                          to `item`.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      key:
                        description: The record's key, in CEL. Defaults to the spec's `key`.
                        type: string
                        minLength: 1
                        maxLength: 4096
                      headers:
                        description: The record's headers, as names and CEL expressions.
                        type: object
                        maxProperties: 64
                        additionalProperties:
                          type: string
                          minLength: 1
                          maxLength: 4096
                      fields:
                        description: The record's fields, as names and CEL expressions. Dots in a name
                          nest. If unset, it is the whole event.
                        type: object
                        maxProperties: 512
                        additionalProperties:
                          type: string
                          minLength: 1
                          maxLength: 4096
                      set:
                        description: Fields to replace in the whole event, or to add to it, written like
                          `fields`.
                        type: object
                        maxProperties: 512
                        additionalProperties:
                          type: string
                          minLength: 1
                          maxLength: 4096
                      omit:
                        description: Paths to leave out of the whole event, such as holder.email.
                        maxItems: 512
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 1024
                      output:
                        description: The format of the route's records. It replaces the spec's whole
                          `output`.
                        type: object
                        x-kubernetes-validations:
                          - rule: has(self.registry) || (self.format != 'JsonSchema' && (self.format !=
                              'Avro' || has(self.schema)))
                            message: is needed for the format JsonSchema, and for Avro without a schema
                            fieldPath: .registry
                          - rule: self.format != 'JsonSchema' || has(self.schema)
                            message: is needed for the format JsonSchema
                            fieldPath: .schema
                          - rule: self.format != 'Copybook' || has(self.schema)
                            message: is needed for the format Copybook, and holds the copybook
                            fieldPath: .schema
                          - rule: self.format == 'Copybook' || !has(self.copybook)
                            message: is only for the format Copybook
                            fieldPath: .copybook
                          - rule: self.format == 'Xml' || !has(self.xsd)
                            message: is only for the format Xml
                            fieldPath: .xsd
                          - rule: self.format != 'Xml' || has(self.schema) || has(self.xsd)
                            message: the format Xml needs a schema or an xsd, which gives the names and
                              order of the elements
                        properties:
                          cloudEvents:
                            description: Whether records are written as CloudEvents 1.0, and in which mode
                              of the Kafka binding.
                            default: None
                            type: string
                            enum:
                              - None
                              - Binary
                              - Structured
                          format:
                            description: How records are encoded. JsonSchema uses the schema registry's wire
                              format, and so does Avro if `registry` is set.
                            default: Json
                            type: string
                            enum:
                              - Json
                              - JsonSchema
                              - Avro
                              - Copybook
                              - Xml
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
                                description: The base URL of the registry's Confluent-compatible API.
                                type: string
                                maxLength: 2048
                                pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                              tls:
                                description: For an https URL, the CA to trust and a client certificate.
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
                              username:
                                description: The user name for basic authentication.
                                type: string
                                minLength: 1
                                maxLength: 256
                              password:
                                description: The password for basic authentication.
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
                          schema:
                            description: A JSON Schema, an Avro schema or a copybook, that each record must
                              conform to. For Avro it is derived if it is unset
                              and the input is a copybook.
                            type: object
                            x-kubernetes-validations:
                              - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                                message: set exactly one of text, configMapKeyRef
                            properties:
                              text:
                                description: The text itself.
                                type: string
                                minLength: 1
                                maxLength: 1048576
                              configMapKeyRef:
                                description: The ConfigMap key that holds the text. A change to it rolls the
                                  pods.
                                type: object
                                required:
                                  - name
                                  - key
                                properties:
                                  name:
                                    description: The name of a ConfigMap in the resource's namespace.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                  key:
                                    description: The key within the ConfigMap.
                                    type: string
                                    maxLength: 253
                                    pattern: ^[-._a-zA-Z0-9]+$
                          copybook:
                            description: Settings for the format Copybook.
                            type: object
                            properties:
                              codePage:
                                description: The CCSID of the record's text. Defaults to an input's header
                                  mq.ccsid, or else 37.
                                type: integer
                                minimum: 1
                                maximum: 65535
                                format: int64
                              byteOrder:
                                description: The byte order of binary and floating-point fields. Mixed reverses
                                  only COMP-5 and floats, as COBOL on x86 does.
                                  Defaults to an input's header mq.encoding, or
                                  else BigEndian.
                                type: string
                                enum:
                                  - BigEndian
                                  - LittleEndian
                                  - Mixed
                              floats:
                                description: The form of COMP-1 and COMP-2. Defaults to an input's header
                                  mq.encoding, or else to Hex in a big-endian
                                  EBCDIC record and Ieee in any other.
                                type: string
                                enum:
                                  - Hex
                                  - Ieee
                              sourceFormat:
                                description: Whether the copybook's code is only in columns 8 to 72, or has no
                                  margins. Defaults to Auto.
                                type: string
                                enum:
                                  - Auto
                                  - Fixed
                                  - Free
                              replacing:
                                description: Texts to replace in the copybook, as COPY REPLACING does, such as
                                  ":PFX:" to "CUST".
                                type: object
                                maxProperties: 64
                                additionalProperties:
                                  type: string
                                  maxLength: 4096
                              dependingOn:
                                description: Whether a table with DEPENDING ON takes room only for its counted
                                  elements, or always for its maximum. Defaults
                                  to Counted.
                                type: string
                                enum:
                                  - Counted
                                  - Maximum
                              when:
                                description: 'Chooses among REDEFINES and among 01 levels: their names, each
                                  with a CEL condition over `event`. Without it,
                                  the first is taken.'
                                type: object
                                maxProperties: 256
                                additionalProperties:
                                  type: string
                                  minLength: 1
                                  maxLength: 4096
                              asText:
                                description: Numeric fields that are really codes. They are text, and keep their
                                  leading zeros.
                                maxItems: 512
                                type: array
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 256
                              allowTrimmed:
                                description: If true, a record may lack its trailing spaces. Otherwise a short
                                  record is a dead letter.
                                type: boolean
                          xsd:
                            description: For the format Xml, the files of an XSD that each document must
                              conform to. The main file comes first, and then
                              those that it includes or imports.
                            minItems: 1
                            maxItems: 32
                            type: array
                            items:
                              type: object
                              x-kubernetes-validations:
                                - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                                  message: set exactly one of text, configMapKeyRef
                              properties:
                                name:
                                  description: The file's name, as the schemaLocation of an include or import
                                    ends. Defaults to the ConfigMap's key.
                                  type: string
                                  minLength: 1
                                  maxLength: 256
                                text:
                                  description: The text itself.
                                  type: string
                                  minLength: 1
                                  maxLength: 1048576
                                configMapKeyRef:
                                  description: The ConfigMap key that holds the text. A change to it rolls the
                                    pods.
                                  type: object
                                  required:
                                    - name
                                    - key
                                  properties:
                                    name:
                                      description: The name of a ConfigMap in the resource's namespace.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                                    key:
                                      description: The key within the ConfigMap.
                                      type: string
                                      maxLength: 253
                                      pattern: ^[-._a-zA-Z0-9]+$
                      eventType:
                        description: The type of the route's CloudEvents. Defaults to
                          dev.lifeline.ROUTE.
                        type: string
                        minLength: 1
                        maxLength: 255
                      webhook:
                        description: Posts the records of the route's topic to a subscriber, at least
                          once and in order per key.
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
                            description: The URL to which each record is posted. Redirects are not followed.
                            type: string
                            maxLength: 2048
                            pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                          secret:
                            description: The Standard Webhooks signing key, as whsec_BASE64. To rotate it,
                              give both keys, separated by a space.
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
                            description: For an https URL, the CA to trust and a client certificate.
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
                          timeoutSeconds:
                            description: The timeout of each request.
                            default: 15
                            type: integer
                            minimum: 1
                            maximum: 60
                            format: int64
                          concurrency:
                            description: The most requests in flight for each partition. Records with the
                              same key are posted one at a time.
                            default: 4
                            type: integer
                            minimum: 1
                            maximum: 32
                            format: int64
                          giveUpAfterSeconds:
                            description: Dead-letters a record that has kept failing for this long. If
                              unset, retries never end.
                            type: integer
                            minimum: 1
                            maximum: 2147483647
                            format: int64
                output:
                  description: The format of the records that the routes write. Defaults to plain
                    JSON.
                  type: object
                  x-kubernetes-validations:
                    - rule: has(self.registry) || (self.format != 'JsonSchema' && (self.format !=
                        'Avro' || has(self.schema)))
                      message: is needed for the format JsonSchema, and for Avro without a schema
                      fieldPath: .registry
                    - rule: self.format != 'JsonSchema' || has(self.schema)
                      message: is needed for the format JsonSchema
                      fieldPath: .schema
                    - rule: self.format != 'Copybook' || has(self.schema)
                      message: is needed for the format Copybook, and holds the copybook
                      fieldPath: .schema
                    - rule: self.format == 'Copybook' || !has(self.copybook)
                      message: is only for the format Copybook
                      fieldPath: .copybook
                    - rule: self.format == 'Xml' || !has(self.xsd)
                      message: is only for the format Xml
                      fieldPath: .xsd
                    - rule: self.format != 'Xml' || has(self.schema) || has(self.xsd)
                      message: the format Xml needs a schema or an xsd, which gives the names and
                        order of the elements
                  properties:
                    cloudEvents:
                      description: Whether records are written as CloudEvents 1.0, and in which mode
                        of the Kafka binding.
                      default: None
                      type: string
                      enum:
                        - None
                        - Binary
                        - Structured
                    format:
                      description: How records are encoded. JsonSchema uses the schema registry's wire
                        format, and so does Avro if `registry` is set.
                      default: Json
                      type: string
                      enum:
                        - Json
                        - JsonSchema
                        - Avro
                        - Copybook
                        - Xml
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
                          description: The base URL of the registry's Confluent-compatible API.
                          type: string
                          maxLength: 2048
                          pattern: ^https?:\/\/([a-zA-Z0-9._-]+|\[[0-9a-fA-F:.]+\])(:[0-9]{1,5})?([/?][!-~]*)?$
                        tls:
                          description: For an https URL, the CA to trust and a client certificate.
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
                        username:
                          description: The user name for basic authentication.
                          type: string
                          minLength: 1
                          maxLength: 256
                        password:
                          description: The password for basic authentication.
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
                    schema:
                      description: A JSON Schema, an Avro schema or a copybook, that each record must
                        conform to. For Avro it is derived if it is unset and
                        the input is a copybook.
                      type: object
                      x-kubernetes-validations:
                        - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                          message: set exactly one of text, configMapKeyRef
                      properties:
                        text:
                          description: The text itself.
                          type: string
                          minLength: 1
                          maxLength: 1048576
                        configMapKeyRef:
                          description: The ConfigMap key that holds the text. A change to it rolls the
                            pods.
                          type: object
                          required:
                            - name
                            - key
                          properties:
                            name:
                              description: The name of a ConfigMap in the resource's namespace.
                              type: string
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                            key:
                              description: The key within the ConfigMap.
                              type: string
                              maxLength: 253
                              pattern: ^[-._a-zA-Z0-9]+$
                    copybook:
                      description: Settings for the format Copybook.
                      type: object
                      properties:
                        codePage:
                          description: The CCSID of the record's text. Defaults to an input's header
                            mq.ccsid, or else 37.
                          type: integer
                          minimum: 1
                          maximum: 65535
                          format: int64
                        byteOrder:
                          description: The byte order of binary and floating-point fields. Mixed reverses
                            only COMP-5 and floats, as COBOL on x86 does.
                            Defaults to an input's header mq.encoding, or else
                            BigEndian.
                          type: string
                          enum:
                            - BigEndian
                            - LittleEndian
                            - Mixed
                        floats:
                          description: The form of COMP-1 and COMP-2. Defaults to an input's header
                            mq.encoding, or else to Hex in a big-endian EBCDIC
                            record and Ieee in any other.
                          type: string
                          enum:
                            - Hex
                            - Ieee
                        sourceFormat:
                          description: Whether the copybook's code is only in columns 8 to 72, or has no
                            margins. Defaults to Auto.
                          type: string
                          enum:
                            - Auto
                            - Fixed
                            - Free
                        replacing:
                          description: Texts to replace in the copybook, as COPY REPLACING does, such as
                            ":PFX:" to "CUST".
                          type: object
                          maxProperties: 64
                          additionalProperties:
                            type: string
                            maxLength: 4096
                        dependingOn:
                          description: Whether a table with DEPENDING ON takes room only for its counted
                            elements, or always for its maximum. Defaults to
                            Counted.
                          type: string
                          enum:
                            - Counted
                            - Maximum
                        when:
                          description: 'Chooses among REDEFINES and among 01 levels: their names, each
                            with a CEL condition over `event`. Without it, the
                            first is taken.'
                          type: object
                          maxProperties: 256
                          additionalProperties:
                            type: string
                            minLength: 1
                            maxLength: 4096
                        asText:
                          description: Numeric fields that are really codes. They are text, and keep their
                            leading zeros.
                          maxItems: 512
                          type: array
                          items:
                            type: string
                            minLength: 1
                            maxLength: 256
                        allowTrimmed:
                          description: If true, a record may lack its trailing spaces. Otherwise a short
                            record is a dead letter.
                          type: boolean
                    xsd:
                      description: For the format Xml, the files of an XSD that each document must
                        conform to. The main file comes first, and then those
                        that it includes or imports.
                      minItems: 1
                      maxItems: 32
                      type: array
                      items:
                        type: object
                        x-kubernetes-validations:
                          - rule: '[has(self.text), has(self.configMapKeyRef)].exists_one(set, set)'
                            message: set exactly one of text, configMapKeyRef
                        properties:
                          name:
                            description: The file's name, as the schemaLocation of an include or import
                              ends. Defaults to the ConfigMap's key.
                            type: string
                            minLength: 1
                            maxLength: 256
                          text:
                            description: The text itself.
                            type: string
                            minLength: 1
                            maxLength: 1048576
                          configMapKeyRef:
                            description: The ConfigMap key that holds the text. A change to it rolls the
                              pods.
                            type: object
                            required:
                              - name
                              - key
                            properties:
                              name:
                                description: The name of a ConfigMap in the resource's namespace.
                                type: string
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                              key:
                                description: The key within the ConfigMap.
                                type: string
                                maxLength: 253
                                pattern: ^[-._a-zA-Z0-9]+$
                pseudonymKey:
                  description: The key of the function `pseudonym`. It needs at least 32 bytes.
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
                overtaking:
                  description: Whether a dead letter is held back from a replay once a later event
                    with its key has been delivered.
                  default: Refuse
                  type: string
                  enum:
                    - Refuse
                    - Ignore
                startFrom:
                  description: 'Where a new resource starts to read its Kafka topic: Earliest,
                    Latest, or an RFC 3339 time. Defaults to Earliest. It is
                    resolved once, so changing it does not move a resource that
                    has a position.'
                  type: string
                  maxLength: 40
                  pattern: ^(Earliest|Latest|(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d))$
                deadLetterTopic:
                  description: The topic for events that cannot be routed. Defaults to ID.dlq,
                    where ID is the application id.
                  type: string
                  maxLength: 249
                  pattern: ^(\.{0,2}[a-zA-Z0-9_-]|\.{3})[a-zA-Z0-9._-]*$
                haltAfterDeadLetters:
                  description: After this many dead letters in a row, a partition waits at its
                    next failing event. If unset, none waits.
                  type: integer
                  minimum: 1
                  maximum: 2147483647
                  format: int64
                replicas:
                  description: The number of processor pods that share the input.
                  default: 1
                  type: integer
                  minimum: 0
                  maximum: 1000
                  format: int64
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
                processed:
                  description: The total number of input events that were routed or dead-lettered.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                lag:
                  description: The number of input events waiting. It is exact up to 1,000 per
                    partition, and an upper bound past that or an open
                    transaction.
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
                tombstonesDropped:
                  description: The total number of tombstones that `input.tombstones` has left
                    out.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                missedOffsets:
                  description: The total number of input offsets that retention removed before
                    they were read.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                webhookMissedOffsets:
                  description: The total number of offsets that retention removed before a webhook
                    posted them.
                  type: integer
                  minimum: 0
                  maximum: 9007199254740991
                  format: int64
                routes:
                  description: The number of records that each route has written, including
                    replayed dead letters.
                  type: array
                  items:
                    type: object
                    required:
                      - name
                      - count
                    properties:
                      name:
                        description: The route's name.
                        type: string
                      count:
                        description: The route's total. For a route with `drop`, it counts the events
                          that were dropped.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      empty:
                        description: The total number of events for which the route's `forEach` was
                          empty.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                webhooks:
                  description: The progress of each webhook.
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
                        description: The route's name.
                        type: string
                      delivered:
                        description: The total number of records that the subscriber has accepted.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      lag:
                        description: The number of records waiting in the route's topic, counted like
                          `status.lag`.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                      deadLetters:
                        description: The total of its dead letters. `status.deadLetters` includes them.
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                        format: int64
                replicas:
                  description: The current number of processor pods.
                  type: integer
                  minimum: -2147483648
                  maximum: 2147483647
                  format: int64
                selector:
                  description: The label selector of the processor pods, for autoscalers.
                  type: string
              default:
                observedGeneration: -1
