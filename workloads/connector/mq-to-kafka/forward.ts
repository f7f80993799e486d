import type { Fault } from '../../../lib/faults.ts';
import type { Source } from '../../../lib/mq/port.ts';
import { backOffAfter, retryForever } from '../../../lib/service/retry.ts';
import { afterInputs } from '../../../lib/state/recent-inputs.ts';
import { batchTimes } from '../../../lib/state/violations.ts';
import { refuse } from '../../formats/refusal.ts';
import { defaultBackoutThreshold, deliver, isolate, type Delivery } from '../../runtime/poison.ts';
import { beforeRedelivery } from '../redelivery.ts';
import { numberMessages, planBatch, type BridgeBatch, type InFlightMessage, type PlannedRecord } from './batch.ts';
import type { CheckpointWriter } from './checkpoint-writer.ts';
import type { SourceTask } from './context.ts';
import type { HashedMessage } from './identity.ts';

interface ForwardContext {
  task: SourceTask;
  source: Source;
  writer: CheckpointWriter;
}

interface Rejection {
  fault: Fault;
  /** Whether the transaction that Kafka refused held a dead letter. */
  hadDeadLetter: boolean;
}

/**
 * Returns once Kafka has committed the messages, however long that takes. They normally share one transaction.
 * A message goes alone if it has reached the backout threshold, or if Kafka refuses it.
 */
export async function forward(context: ForwardContext, messages: readonly HashedMessage[]): Promise<void> {
  const { task, source, writer } = context;
  const threshold = task.bridge.spec.backoutThreshold ?? source.backoutThreshold;
  const suspect = ({ message }: InFlightMessage): boolean => (message.backoutCount ?? 0) >= (threshold ?? Infinity);
  const delivery: Delivery<InFlightMessage, Rejection> = {
    threshold: threshold ?? defaultBackoutThreshold,
    offer: (part) => commit(context, part),
    backOff: (refusals) => beforeRedelivery(refusals, task),
    giveUp: (poison, rejection) => deadLetter(context, poison, rejection),
  };
  const inFlight = numberMessages(messages, writer.nextSequence);
  for (const part of isolate(inFlight, suspect)) await deliver(part, delivery);
}

const lacksKey = ({ record, reason }: PlannedRecord): boolean => !reason && record.keyHash === undefined;

async function commit(context: ForwardContext, part: readonly InFlightMessage[]): Promise<Rejection | undefined> {
  const { task, writer } = context;
  const { forwarded, deadLetters, withoutId, recent } = writer.checkpoint;
  while (true) {
    const batch = await planAndPark(context, part);
    const counts = {
      forwarded: forwarded + batch.forwarded,
      deadLetters: deadLetters + batch.dead.length,
      withoutId: withoutId + batch.withoutId,
      recent: afterInputs(recent, batch.planned, ({ reason }) => reason),
      ...batchTimes({ withoutId: batch.withoutId > 0, withoutKey: batch.planned.some(lacksKey) }, Date.now()),
    };
    const records = batch.planned.map(({ record }) => record);
    const result = await writer.commit({ records, logEntries: batch.logEntries, counts });
    if (result.outcome === 'aborted') continue;
    if (result.outcome === 'refused') return { fault: result.fault, hadDeadLetter: batch.dead.length > 0 };
    task.activity.progressed();
    task.flow.delivered(batch.forwarded);
    task.flow.deadLettered(batch.dead);
    task.flow.committed(part[0]?.message.putTime);
    task.receipts?.send(part, batch.planned, result.positions);
    return undefined;
  }
}

/** Before parking a message, this reloads the topics' size limits, because they may have been raised. */
async function planAndPark({ task, source }: ForwardContext, part: readonly InFlightMessage[]): Promise<BridgeBatch> {
  const { bridge, outputs, activity, signal } = task;
  for (let reloaded = false; ; reloaded = true) {
    const plan = planBatch(part, bridge.spec, outputs);
    if (plan.outcome === 'ready') return plan.batch;
    if (!reloaded) await retryForever(activity, signal, () => outputs.loadLimits());
    else for (const one of plan.messages) one.parked = await source.park(one.message);
  }
}

/** If Kafka refuses the dead letter too, its topic is at fault. The task retries until someone fixes the topic. */
async function deadLetter(context: ForwardContext, message: InFlightMessage, first: Rejection): Promise<void> {
  for (let rejection: Rejection | undefined = first; rejection; rejection = await commit(context, [message])) {
    if (rejection.hadDeadLetter) await backOffAfter(context.task.activity, rejection.fault, context.task.signal);
    else message.poison = refuse('Refused', rejection.fault.message);
  }
}
