import type { QueueMessage, Source } from '../../lib/mq/port.ts';
import { persist } from '../../lib/service/retry.ts';
import { bridgeReplay, planBatch, type BridgeBatch, type InHand } from '../domain/bridge-batch.ts';
import { Recovery } from '../domain/recovery.ts';
import { Journal } from './journal.ts';
import type { Lane } from './lane.ts';

const batchBytes = 4 << 20;
const waitMs = 1_000;

const unverified = {
  reason: 'BrokerWillNotSay',
  message: 'the broker does not say whether the queue has another consumer; order holds only if it has none',
};

/**
 * Forwards messages over one connection to the queue, until that fails or the signal aborts.
 * The queue is claimed before the fence, so that a connector that is only waiting its turn disturbs nobody.
 */
export async function drain(lane: Lane): Promise<void> {
  const source = await lane.mq.source(lane.bridge.spec);
  try {
    lane.health.notice('ExclusivityUnknown', source.exclusive ? undefined : unverified);
    const journal = await Journal.open(lane);
    await forwardAll(lane, source, journal).finally(() => journal.close());
  } finally {
    await source.close();
  }
}

async function forwardAll(lane: Lane, source: Source, journal: Journal): Promise<void> {
  const { bridge, activity, signal } = lane;
  const recovery = new Recovery(journal.ledger);
  let backlog = false;
  // The first receive does not wait, so that an idle connector is ready at once.
  for (let wait = 0; !signal.aborted; wait = waitMs) {
    if (!recovery.over && !backlog && (await source.isEmpty())) recovery.end();
    const maxMessages = bridge.spec.batchSize;
    const messages = await source.receive({ maxMessages, maxBytes: batchBytes, waitMs: wait, signal });
    backlog = messages.length === maxMessages;
    if (messages.length > 0) {
      const { fresh, toParkAgain } = recovery.sift(messages);
      for (const message of toParkAgain) await source.park(message);
      if (fresh.length > 0) await forward(lane, source, journal, fresh);
      await source.commit();
    }
    await serveRequests(lane, journal);
    activity.progressed();
  }
}

/** Returns once Kafka has committed the messages, however long that takes. */
async function forward(lane: Lane, source: Source, journal: Journal, messages: QueueMessage[]): Promise<void> {
  const { forwarded, deadLetters, withoutId } = journal.checkpoint;
  const inHand = { messages, sequence: forwarded + deadLetters, parked: new Map<QueueMessage, string>() };
  while (true) {
    const batch = await planParking(lane, source, inHand);
    const counts = {
      forwarded: forwarded + batch.forwarded,
      deadLetters: deadLetters + batch.dead.length,
      withoutId: withoutId + batch.withoutId,
    };
    if (!(await journal.write({ records: batch.records, identities: batch.entries, counts }))) continue;
    lane.flow.delivered(batch.forwarded);
    lane.flow.died(batch.dead);
    return;
  }
}

async function planParking(
  { bridge, outputs, activity, signal }: Lane,
  source: Source,
  inHand: InHand & { parked: Map<QueueMessage, string> },
): Promise<BridgeBatch> {
  for (let measured = false; ; measured = true) {
    const plan = planBatch(inHand, bridge.spec, outputs);
    if (plan.outcome === 'ready') return plan.batch;
    if (!measured) await persist(activity, signal, () => outputs.measure());
    else for (const message of plan.messages) inHand.parked.set(message, await source.park(message));
  }
}

/** Kafka's failures are waited out here too: closing the source would count against what it has fetched ahead. */
async function serveRequests(lane: Lane, journal: Journal): Promise<void> {
  const { bridge, kafka, outputs, desk, number, activity, signal } = lane;
  const { nextRequest, forwarded, deadLettersClosed } = journal.checkpoint;
  const round = await persist(activity, signal, async () => {
    if (!(await desk.requests.hasFrom(nextRequest))) return undefined;
    const handled = (await kafka.bounds(bridge.spec.topic)).map(({ end }) => end);
    return desk.round({ owner: number, nextRequest, replay: bridgeReplay(bridge.spec, outputs), handled, signal });
  });
  if (!round) return;
  const counts = {
    nextRequest: round.nextRequest,
    forwarded: forwarded + round.sent.length,
    deadLettersClosed: deadLettersClosed + round.closed,
  };
  if (await journal.write({ records: round.records, counts })) lane.flow.delivered(round.sent.length);
}
