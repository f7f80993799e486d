import { hasReason } from '../../../lib/faults.ts';
import type { KafkaRecord } from '../../../lib/kafka/port.ts';
import { unpackAll } from '../../../lib/kafka/records/stored-record.ts';
import type { OutgoingMessage } from '../../../lib/mq/port.ts';
import type { SenderPool } from '../../../lib/mq/sender-pool.ts';
import { afterInputs } from '../../../lib/state/recent-inputs.ts';
import { refuse, type Refusal } from '../../formats/refusal.ts';
import type { CheckpointedPartition } from '../../runtime/checkpointed-partition.ts';
import type { AssignedPartition } from '../../runtime/consumer-group.ts';
import type { Replay } from '../../runtime/dead-letters/replay.ts';
import type { ReplayRound } from '../../runtime/dead-letters/replayer.ts';
import { defaultBackoutThreshold, deliver } from '../../runtime/poison.ts';
import { commitDeliveries, type Task } from '../../runtime/task.ts';
import type { ConnectorContext } from '../context.ts';
import { destinationOf } from '../endpoint.ts';
import { beforeRedelivery } from '../redelivery.ts';
import { recordMessage, stableId } from './record-to-message.ts';

export interface SinkContext extends ConnectorContext {
  senders: SenderPool;
  checkDropPolicy: () => Promise<void>;
  /**
   * By partition, the duplicate ids that the broker has stored since the last Kafka commit. The map outlives a
   * failed task, because a commit that kept failing would otherwise fill the queue with copies.
   */
  uncommitted: Map<number, Set<string>>;
}

type SinkMessage = OutgoingMessage & { duplicateId: string };

/**
 * Sends one partition's records to the broker. It commits the offset only after the broker has stored a batch, so a
 * crash between the two sends that batch again, with the same message ids.
 */
export class SinkTask implements Task {
  readonly #context: SinkContext;
  readonly #input: CheckpointedPartition;
  readonly #assigned: AssignedPartition;
  readonly #suffix: string;

  /** `suffix` turns a message id into its duplicate id. */
  constructor(context: SinkContext, input: CheckpointedPartition, assigned: AssignedPartition, suffix: string) {
    this.#suffix = suffix;
    this.#context = context;
    this.#input = input;
    this.#assigned = assigned;
  }

  async poll(waitMs: number): Promise<void> {
    const { bridge, uncommitted, flow } = this.#context;
    const { partition, signal, fetchBytes } = this.#assigned;
    await this.#context.checkDropPolicy();
    const polled = await this.#input.poll(waitMs, fetchBytes());
    if (!polled) return;
    const unsent = unpackAll(polled.records);
    do {
      const batch = unsent.splice(0, bridge.spec.batchSize);
      const refusals = await this.#sendRecords(batch);
      const results = batch.map((record) => ({ record, refusal: refusals.get(record) }));
      const position = unsent[0]?.offset ?? polled.after.position;
      const recent = afterInputs(this.#input.checkpoint.recent, results, ({ refusal }) => refusal?.reason);
      await commitDeliveries(this.#context, this.#input, results, { ...polled.after, position, recent });
      uncommitted.delete(partition);
      flow.delivered(batch.length - refusals.size);
      flow.committed(batch[0]?.timestamp);
    } while (unsent.length > 0 && !signal.aborted);
  }

  replayOptions(): { replay: Replay } {
    const { bridge, outputs } = this.#context;
    return {
      replay: async ({ id, original }, earlierRequest) => {
        const made = recordMessage(original, stableId(outputs.author.applicationId, id), bridge.spec);
        if (made.outcome === 'dead') return made;
        // Artemis may remember the duplicate id of an earlier replay that it refused.
        const attempt = earlierRequest === undefined ? '' : `/after-${earlierRequest}`;
        return (await this.#send([this.#withDuplicateId(made.message, attempt)])) ?? { outcome: 'delivered' };
      },
    };
  }

  async commitReplay({ records, counts, delivered }: ReplayRound): Promise<void> {
    await this.#input.commit(records, { ...counts, processed: this.#input.checkpoint.processed + delivered });
    this.#context.uncommitted.delete(this.#assigned.partition);
    this.#context.flow.delivered(delivered);
  }

  /** Returns the records that could not be sent, each with the reason. */
  async #sendRecords(records: readonly KafkaRecord[]): Promise<Map<KafkaRecord, Refusal>> {
    const { bridge, outputs } = this.#context;
    const { topic, backoutThreshold = defaultBackoutThreshold } = bridge.spec;
    const refusals = new Map<KafkaRecord, Refusal>();
    const sendable: { record: KafkaRecord; message: SinkMessage }[] = [];
    for (const record of records) {
      const origin = { topic, partition: this.#assigned.partition, offset: record.offset, timestamp: record.timestamp };
      const made = recordMessage(record, stableId(outputs.author.applicationId, origin), bridge.spec);
      if (made.outcome === 'dead') refusals.set(record, made);
      else sendable.push({ record, message: this.#withDuplicateId(made.message) });
    }
    await deliver(sendable, {
      threshold: backoutThreshold,
      offer: (part) => this.#send(part.map(({ message }) => message)),
      backOff: (count) => beforeRedelivery(count, this.#assigned),
      giveUp: ({ record }, refusal) => void refusals.set(record, refusal),
    });
    return refusals;
  }

  #withDuplicateId(message: OutgoingMessage, attempt = ''): SinkMessage {
    return Object.assign(message, { duplicateId: message.messageId + this.#suffix + attempt });
  }

  /** Returns a refusal if the broker rejects one of the messages. Any other failure is thrown. */
  async #send(messages: SinkMessage[]): Promise<Refusal | undefined> {
    const { bridge, senders, uncommitted } = this.#context;
    const { partition, activity, signal } = this.#assigned;
    const stored = uncommitted.get(partition) ?? new Set();
    const unsent = messages.filter(({ duplicateId }) => !stored.has(duplicateId));
    if (unsent.length === 0) return undefined;
    try {
      await senders.send(destinationOf(bridge.spec), unsent);
      for (const { duplicateId } of unsent) stored.add(duplicateId);
      uncommitted.set(partition, stored);
      activity.progressed();
      return undefined;
    } catch (error) {
      if (hasReason(error, 'MessageRefused', 'MessageTooLarge')) return refuse('Refused', error.message);
      if (!hasReason(error, 'QueueFull') || unsent.length === 1) throw error;
    }
    // IBM MQ stores all of a batch or none of it, so a batch that is larger than the queue would never fit.
    for (const message of unsent) {
      signal.throwIfAborted();
      const refusal = await this.#send([message]);
      if (refusal) return refusal;
    }
    return undefined;
  }
}
