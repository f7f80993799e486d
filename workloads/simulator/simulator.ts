import { simulatorCheckpoint, type SimulatorCheckpoint } from '../../crds/checkpoints.ts';
import { applicationId, runId } from '../../crds/identity.ts';
import type { SimulatorRun } from '../../crds/simulator-run.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import type { Kafka, OutgoingRecord, Transactor } from '../../lib/kafka/port.ts';
import { connectMq } from '../../lib/mq/connect.ts';
import type { Mq, Sender } from '../../lib/mq/port.ts';
import { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import type { Activity } from '../../lib/service/health.ts';
import { pause, persist } from '../../lib/service/retry.ts';
import type { Surroundings, Workload } from '../../lib/service/workload.ts';
import { generateEvent } from '../domain/generated-event.ts';
import { topicNeeds } from '../domain/topic-needs.ts';
import { StateTable } from '../state/state-table.ts';
import { Pacer } from './pacer.ts';
import { missingCategories } from './standard-categories.ts';

/** Also the most that a restart repeats on a broker without duplicate detection. */
const batchSize = 500;

interface Simulation {
  run: SimulatorRun;
  kafka: Kafka;
  mq: Mq;
  state: StateTable;
  flow: FlowMetrics;
  activity: Activity;
  signal: AbortSignal;
}

export function createSimulator(surroundings: Surroundings<SimulatorRun>): Workload {
  const { resource: run, secrets, log, health, metrics, signal } = surroundings;
  const options = { clientId: applicationId(run), secrets, log };
  const kafka = connectKafka(run.spec.kafka, options);
  const mq = connectMq(run.spec.mq, options);
  const activity = health.activity('sending');
  const state = new StateTable(kafka, run);
  const simulation = { run, kafka, mq, state, flow: new FlowMetrics(metrics), activity, signal };
  return {
    async run() {
      await persist(activity, signal, () => resume(simulation));
      activity.waiting();
      // A Deployment restarts a process that exits, so a completed run waits to be removed.
      while (!signal.aborted) await pause(3_600_000, signal);
    },
    close: () => Promise.all([kafka.close(), mq.close()]),
  };
}

async function resume(simulation: Simulation): Promise<void> {
  const { run, kafka, mq, state, signal } = simulation;
  await kafka.ensureTopics(topicNeeds(run));
  const transactor = await kafka.transactor(`${applicationId(run)}.simulator`);
  try {
    await state.catchUp(signal);
    const stored = state.get(simulatorCheckpoint, simulatorCheckpoint.key(runId(run)));
    const { sent = 0, sentInvalid = 0 } = stored ?? {};
    const progress = { sent, sentInvalid, completed: sent >= (run.spec.events ?? Infinity) };
    if (stored?.completed && progress.completed) return;

    const categories = await missingCategories(kafka, run.spec.categoriesTopic, signal);
    await transactor.commit({ records: [...categories, checkpoint(simulation, progress)] });
    const sender = await mq.sender(run.spec.queue);
    await sendRest(simulation, { sender, transactor }, progress).finally(() => sender.close());
  } finally {
    transactor.close();
  }
}

/** The queue first and the checkpoint second: a crash between them repeats a batch under the same message ids. */
async function sendRest(
  simulation: Simulation,
  { sender, transactor }: { sender: Sender; transactor: Transactor },
  from: SimulatorCheckpoint,
): Promise<void> {
  const { run, flow, activity, signal } = simulation;
  const id = runId(run);
  const total = run.spec.events ?? Infinity;
  const pacer = new Pacer(run.spec.ratePerSecond);
  let { sent, sentInvalid } = from;
  while (sent < total && !signal.aborted) {
    const { count, waitMs } = pacer.take(Math.min(batchSize, total - sent), performance.now());
    if (count === 0) {
      await pause(waitMs, signal);
      continue;
    }
    const events = Array.from({ length: count }, (_, index) => generateEvent(run.spec, sent + index));
    await sender.send(
      events.map(({ clientId, body }, index) => ({
        messageId: `ID:${id}-${sent + index}`,
        correlationId: clientId,
        body,
      })),
    );
    sent += count;
    sentInvalid += events.filter(({ invalid }) => invalid).length;
    await transactor.commit({ records: [checkpoint(simulation, { sent, sentInvalid, completed: sent >= total })] });
    flow.delivered(count);
    activity.progressed();
  }
}

function checkpoint({ run, state }: Simulation, progress: SimulatorCheckpoint): OutgoingRecord {
  return state.record(simulatorCheckpoint, simulatorCheckpoint.key(runId(run)), progress);
}
