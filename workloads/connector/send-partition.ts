import { Fault } from '../../crds/faults.ts';
import { applicationId } from '../../crds/identity.ts';
import type { KafkaRecord } from '../../lib/kafka/port.ts';
import type { OutgoingMessage } from '../../lib/mq/port.ts';
import type { SenderPool } from '../../lib/mq/sender-pool.ts';
import { fitDeadLetter, label } from '../domain/dead-letter.ts';
import { destinationOf } from '../domain/endpoint.ts';
import { defaultBackoutThreshold, deliver } from '../domain/poison.ts';
import { recordMessage, stableId } from '../domain/record-message.ts';
import { refuse, type Refusal } from '../domain/refusal.ts';
import type { FiledLetter } from '../domain/timeline.ts';
import { Cursor, type Stretch } from '../group/cursor.ts';
import type { Tenure } from '../group/share-partitions.ts';
import type { Parts } from './lane.ts';
import { beforeRedelivery } from './redelivery.ts';

const waitMs = 2_000;

export interface Sending extends Parts {
  senders: SenderPool;
}

interface Task extends Sending, Tenure {
  cursor: Cursor;
}

/**
 * Sends one partition's committed records to the broker, until something fails or the signal aborts. The position
 * moves only after the broker has stored a batch, so a failure between the two repeats it, under the same ids.
 */
export async function sendPartition(sending: Sending, tenure: Tenure): Promise<void> {
  const { bridge, senders, desk } = sending;
  // So that an idle bridge is not ready with a wrong password or queue.
  await senders.send(destinationOf(bridge.spec), []);
  const cursor = await Cursor.open({ ...sending, group: applicationId(bridge), topic: bridge.spec.topic }, tenure);
  const task = { ...sending, ...tenure, cursor };
  try {
    for (let wait = 0; !tenure.signal.aborted; wait = waitMs) {
      const stretch = await cursor.read(wait);
      if (stretch) await sendStretch(task, stretch);
      if (await desk.requests.hasFrom(cursor.checkpoint.nextRequest)) await serveRequests(task);
      tenure.activity.progressed();
    }
  } finally {
    cursor.close();
  }
}

async function sendStretch(task: Task, { records, moved }: Stretch): Promise<void> {
  do {
    const batch = records.splice(0, task.bridge.spec.batchSize);
    await sendBatch(task, { records: batch, moved: { ...moved, position: records[0]?.offset ?? moved.position } });
  } while (records.length > 0 && !task.signal.aborted);
}

async function sendBatch(task: Task, { records, moved }: Stretch): Promise<void> {
  const { outputs, cursor, flow } = task;
  const { topic, partition, processed, deadLetters } = cursor.checkpoint;
  const refusals = await sendRecords(task, records);
  if (refusals.size > 0) await outputs.measure();
  const letters = records.flatMap((record) => {
    const refusal = refusals.get(record);
    if (!refusal) return [];
    const about = label(outputs.author, refusal, { topic, partition, offset: record.offset });
    return { topic: outputs.deadLetterTopic, ...fitDeadLetter(record, about, outputs.limit(outputs.deadLetterTopic)) };
  });
  await cursor.commit(letters, {
    ...moved,
    processed: processed + records.length,
    deadLetters: deadLetters + letters.length,
    routes: sentSoFar(task, records.length - letters.length),
  });
  flow.delivered(records.length - letters.length);
  flow.died([...refusals.values()].map(({ reason }) => reason));
  flow.committed(records[0]?.timestamp);
}

/** Says which of the records could not be sent, and why. */
async function sendRecords(task: Task, records: readonly KafkaRecord[]): Promise<Map<KafkaRecord, Refusal>> {
  const { bridge, outputs, partition, activity, signal } = task;
  const { topic, backoutThreshold = defaultBackoutThreshold } = bridge.spec;
  const refusals = new Map<KafkaRecord, Refusal>();
  const sendable: { record: KafkaRecord; message: OutgoingMessage }[] = [];
  for (const record of records) {
    const { offset, timestamp } = record;
    const id = stableId(outputs.author.applicationId, { topic, partition, offset, timestamp });
    const made = recordMessage(record, id, bridge.spec);
    if (made.outcome === 'dead') refusals.set(record, made);
    else sendable.push({ record, message: made.message });
  }
  await deliver(sendable, {
    threshold: backoutThreshold,
    async offer(part) {
      const refusal = await send(task, part.map(({ message }) => message));
      activity.progressed();
      return refusal;
    },
    backOff: (count) => beforeRedelivery(count, signal),
    giveUp: ({ record }, refusal) => void refusals.set(record, refusal),
  });
  return refusals;
}

async function send({ bridge, senders }: Task, messages: OutgoingMessage[]): Promise<Refusal | undefined> {
  try {
    await senders.send(destinationOf(bridge.spec), messages);
    return undefined;
  } catch (error) {
    if (error instanceof Fault && error.reason === 'MessageRefused') return refuse('Refused', error.message);
    throw error;
  }
}

async function serveRequests(task: Task): Promise<void> {
  const { bridge, outputs, desk, cursor, flow, partition, signal } = task;
  const { position, nextRequest, deadLettersClosed } = cursor.checkpoint;
  const replay = async ({ id, original }: FiledLetter): Promise<{ outcome: 'sent' } | Refusal> => {
    const made = recordMessage(original, stableId(outputs.author.applicationId, id), bridge.spec);
    return made.outcome === 'dead' ? made : ((await send(task, [made.message])) ?? { outcome: 'sent' });
  };
  const handled = [...Array<undefined>(partition), position];
  const round = await desk.round({ owner: partition, nextRequest, replay, handled, signal });
  await cursor.commit(round.records, {
    nextRequest: round.nextRequest,
    deadLettersClosed: deadLettersClosed + round.closed,
    routes: sentSoFar(task, round.sent.length),
  });
  flow.delivered(round.sent.length);
}

/** To its checkpoint, the bridge is a pipeline with a single route. */
const sentSoFar = ({ cursor }: Task, more: number): Cursor['checkpoint']['routes'] => [
  { name: 'mq', count: (cursor.checkpoint.routes[0]?.count ?? 0) + more },
];
