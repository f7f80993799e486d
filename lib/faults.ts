/** Users see these in conditions and on the command line, so each spelling is public (docs/troubleshooting.md). */
export type FaultReason =
  // Logins and TLS, with any server.
  | 'AuthenticationFailed'
  | 'InvalidCertificate'
  | 'NotAuthorized'
  | 'TlsFailed'
  | 'UntrustedCertificate'
  // Kafka.
  | 'Cancelled'
  | 'EmptyToken'
  | 'Fenced'
  | 'GroupInUse'
  | 'KafkaChanged'
  | 'KafkaRefused'
  | 'KafkaUnavailable'
  | 'KafkaUnreachable'
  | 'LogTruncated'
  | 'OpenTransaction'
  | 'PositionPastEnd'
  | 'QuotaExceeded'
  | 'RecordRefused'
  | 'RecordTooLarge'
  | 'TokenUnavailable'
  | 'TopicRecreated'
  | 'TransactorSpent'
  | 'UnknownTopic'
  | 'UnreadableBatch'
  | 'UnsupportedKafka'
  // IBM MQ and AMQP brokers.
  | 'IbmClientFailed'
  | 'IbmClientMissing'
  | 'InvalidChannel'
  | 'InvalidSelector'
  | 'MessageRefused'
  | 'MessageTooLarge'
  | 'MqClosed'
  | 'MqRefused'
  | 'MqRolledBack'
  | 'MqUnreachable'
  | 'QueueFull'
  | 'QueueInhibited'
  | 'QueueInUse'
  | 'QueueManagerChanged'
  | 'SendersBusy'
  | 'SubscriptionChanged'
  | 'UnknownQueue'
  | 'UnknownQueueManager'
  | 'Unsupported'
  // Schema registries and webhooks.
  | 'IncompatibleSchema'
  | 'InvalidSigningKey'
  | 'InvalidUrl'
  | 'RegistryUnavailable'
  | 'SchemaRefused'
  | 'SubscriberGone'
  | 'SubscriberRefusing'
  | 'SubscriberUnavailable'
  // The resource and its stored state.
  | 'AlreadyDelivered'
  | 'DamagedState'
  | 'Halted'
  | 'EmptyTable'
  | 'InvalidAddress'
  | 'InvalidConfigMap'
  | 'InvalidExpression'
  | 'InvalidSchema'
  | 'InvalidSpec'
  | 'InvalidWindow'
  | 'MissingConfigMap'
  | 'MissingSecret'
  | 'NewerState'
  | 'NoCategories'
  | 'SpecTooLarge'
  | 'Starting'
  | 'TableTooLarge'
  // The operator.
  | 'ApiRefused'
  | 'ApiUnreachable'
  | 'InvalidSetting'
  | 'LeaseLost'
  // The command line and the sandbox.
  | 'MissingTool'
  | 'NoCluster'
  | 'NotBuilt'
  | 'PortInUse'
  | 'SandboxFailed'
  | 'SandboxRunning'
  | 'ServerFailed'
  | 'ToolFailed'
  | 'WrongChecksum';

/** A failure that users see. Its message says what to change, and never holds a secret or a message's content. */
export abstract class Fault extends Error {
  readonly reason: FaultReason;

  constructor(reason: FaultReason, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.reason = reason;
  }
}

/** The failure may end by itself, as an outage does. The caller retries with back-off. */
export class Unavailable extends Fault {}

/** A person has to fix the failure. The resource becomes Stalled, and the caller retries slowly. */
export class Misconfigured extends Fault {}

export const hasReason = (error: unknown, ...reasons: FaultReason[]): error is Fault =>
  error instanceof Fault && reasons.includes(error.reason);
