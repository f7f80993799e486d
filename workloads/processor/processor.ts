import type { ClientPipeline } from '../../crds/client-pipeline.ts';
import { applicationId } from '../../crds/identity.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import { FlowMetrics } from '../../lib/service/flow-metrics.ts';
import { persist } from '../../lib/service/retry.ts';
import { untilStopped } from '../../lib/service/shutdown.ts';
import type { Surroundings, Workload } from '../../lib/service/workload.ts';
import { ReplayDesk } from '../dead-letters/replay-desk.ts';
import { topicNeeds } from '../domain/topic-needs.ts';
import { sharePartitions } from '../group/share-partitions.ts';
import { Outputs } from '../state/outputs.ts';
import { StateTable } from '../state/state-table.ts';
import { CategoryTable } from './category-table.ts';
import { processPartition, type Processing } from './partition-task.ts';

export function createProcessor(surroundings: Surroundings<ClientPipeline>): Workload {
  const { resource: pipeline, secrets, log, health, metrics, signal } = surroundings;
  const { inputTopic, categoriesTopic } = pipeline.spec;
  const group = applicationId(pipeline);
  const kafka = connectKafka(pipeline.spec.kafka, { clientId: group, secrets, log });
  const categories = new CategoryTable(kafka, categoriesTopic, health);
  const parts = { kafka, health, state: new StateTable(kafka, pipeline), outputs: new Outputs(kafka, pipeline) };
  const shared: Processing = {
    ...parts,
    pipeline,
    categories,
    desk: new ReplayDesk(pipeline, parts),
    flow: new FlowMetrics(metrics),
  };

  async function followCategories(): Promise<void> {
    const activity = health.activity('following categories');
    await persist(activity, signal, async () => {
      await categories.catchUp(signal);
      activity.waiting();
      await categories.follow(signal);
    });
  }

  const sharing = { kafka, group, topic: inputTopic, needs: topicNeeds(pipeline), health, log, signal };
  return {
    run: () =>
      Promise.all([
        untilStopped(followCategories(), signal),
        sharePartitions(sharing, (tenure) => processPartition(shared, tenure)),
      ]),
    close: () => kafka.close(),
  };
}
