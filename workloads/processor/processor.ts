import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { applicationId } from '../../crds/identity.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import type { Membership } from '../../lib/kafka/port.ts';
import { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import type { Health } from '../../lib/service/health.ts';
import { pause, persist } from '../../lib/service/retry.ts';
import { untilStopped } from '../../lib/service/shutdown.ts';
import type { Surroundings, Workload } from '../../lib/service/workload.ts';
import { ReplayDesk } from '../dead-letters/replay-desk.ts';
import { topicNeeds } from '../domain/topic-needs.ts';
import { Outputs } from '../state/outputs.ts';
import { StateTable } from '../state/state-table.ts';
import { Assignment } from './assignment.ts';
import { CategoryTable } from './category-table.ts';
import { processPartition, type Processing } from './partition-task.ts';

const bytesInHand = 3 << 20;
const maxFetchBytes = 1 << 20;
const rebalanceMs = 200;

export function createProcessor(surroundings: Surroundings<ClientPipeline>): Workload {
  const { resource: pipeline, secrets, log, health, metrics, signal } = surroundings;
  const { inputTopic, categoriesTopic } = pipeline.spec;
  const kafka = connectKafka(pipeline.spec.kafka, { clientId: applicationId(pipeline), secrets, log });
  const membership = kafka.membership(applicationId(pipeline), inputTopic);
  const categories = new CategoryTable(kafka, categoriesTopic, health);
  const parts = { kafka, health, state: new StateTable(kafka, pipeline), outputs: new Outputs(kafka, pipeline) };
  const shared: Processing = {
    ...parts,
    pipeline,
    categories,
    desk: new ReplayDesk(pipeline, parts),
    flow: new FlowMetrics(metrics),
    fetchBytes: () => Math.min(maxFetchBytes, Math.ceil(bytesInHand / assignment.size)),
  };
  const assignment = new Assignment((partition, revoked) => serve(shared, membership, partition, health, revoked));

  async function followCategories(): Promise<void> {
    const activity = health.activity('following categories');
    await persist(activity, signal, async () => {
      await categories.catchUp(signal);
      activity.waiting();
      await categories.follow(signal);
    });
  }

  async function stayInGroup(left: AbortSignal): Promise<void> {
    const activity = health.activity('group membership');
    await persist(activity, left, async () => {
      await kafka.ensureTopics(topicNeeds(pipeline));
      await membership.run((partitions) => {
        if (signal.aborted) return;
        log.info({ partitions }, 'assigned');
        assignment.change(partitions);
        activity.waiting();
      }, left);
    });
  }

  return {
    async run() {
      // The group is left last, so that a successor need not fence a commit that is under way.
      const leaving = new AbortController();
      const member = untilStopped(stayInGroup(leaving.signal), leaving.signal);
      await untilStopped(followCategories(), signal);
      await assignment.release();
      leaving.abort();
      await member;
    },
    close: () => kafka.close(),
  };
}

/** The assignment is confirmed before every fence, or two processors would go on fencing each other. */
async function serve(
  shared: Processing,
  membership: Membership,
  partition: number,
  health: Health,
  revoked: AbortSignal,
): Promise<void> {
  const activity = health.activity(`partition ${partition}`);
  await persist(activity, revoked, async () => {
    while (!(await membership.owns(partition))) {
      await pause(rebalanceMs, revoked);
      revoked.throwIfAborted();
    }
    await processPartition(shared, partition, activity, revoked);
  }).finally(() => activity.end());
}
