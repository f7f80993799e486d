import { topicRoutes, webhookRoutes, type Pipeline } from '../../crds/pipeline.ts';
import { connectKafka } from '../../lib/kafka/connect.ts';
import type { OutgoingRecord } from '../../lib/kafka/port.ts';
import type { Activity } from '../../lib/service/health.ts';
import { retryForever } from '../../lib/service/retry.ts';
import { untilStopped } from '../../lib/service/shutdown.ts';
import type { Workload, WorkloadContext } from '../../lib/service/workload.ts';
import { destinationRecords } from '../../lib/state/destinations.ts';
import { applicationId } from '../../lib/state/identity.ts';
import { StateTable } from '../../lib/state/state-table.ts';
import { topicNeeds } from '../../lib/state/topic-needs.ts';
import { planHistory } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { consumeInGroup, type Serve } from '../runtime/consumer-group.ts';
import { Replayer } from '../runtime/dead-letters/replayer.ts';
import { FlowMetrics } from '../runtime/flow-metrics.ts';
import { Outputs } from '../runtime/outputs.ts';
import { watchSharedDestinations } from '../runtime/shared-destinations.ts';
import { StartPosition } from '../runtime/start-position.ts';
import { inputTaskIds, runTask } from '../runtime/task.ts';
import { BatchMemory } from './batch-limits.ts';
import { prepareRouting } from './prepare-routing.ts';
import { StreamTask } from './stream-task.ts';
import { TableLoader } from './table-loader.ts';

/** Runs a plan on a pipeline's topics. */
export function createProcessor(workload: WorkloadContext<Pipeline>, compile: () => Promise<Plan>): Workload {
  const { resource: pipeline, secrets, log, health, metrics, signal } = workload;
  const { inputTopic: topic, startFrom, haltAfterDeadLetters } = pipeline.spec;
  const needs = topicNeeds(pipeline);
  const group = applicationId(pipeline);
  const verifyCluster = workload.guard?.verifyCluster;
  const kafka = connectKafka(pipeline.spec.kafka, { clientId: group, secrets, log, health, verifyCluster });
  const outputTopics = topicRoutes(pipeline).map((route) => route.topic);
  const outputs = new Outputs(kafka, pipeline, outputTopics);
  const shared = { kafka, health, outputs, state: new StateTable(kafka, pipeline), flow: new FlowMetrics(metrics) };

  async function run(): Promise<void> {
    const preparing = health.activity('preparing the routes');
    const plan = await retryForever(preparing, signal, compile);
    shared.flow.declareReasons(plan.reasons ?? []);
    const tables = TableLoader.forTables(plan.tables, kafka, health);
    const running = [...tables.map((table) => table.run(signal)), consume(plan, tables, preparing)];
    await Promise.all(running.map((one) => untilStopped(one, signal)));
  }

  /** It joins the group only once the routes are ready, so that a broken spec takes no partition from a working pod. */
  async function consume(plan: Plan, tables: TableLoader[], preparing: Activity): Promise<void> {
    const { routing, webhooks } = await retryForever(preparing, signal, async () => {
      const routing = { ...(await prepareRouting(pipeline, plan)), to: outputs };
      if (webhookRoutes(pipeline).length === 0) return { routing };
      const { Webhooks } = await import('./webhook/webhooks.ts');
      return { routing, webhooks: new Webhooks(workload, plan) };
    });
    const replayer = new Replayer(pipeline, shared, planHistory(topic, plan));
    const context = { ...shared, replayer, routing, tables, haltAfterDeadLetters, memory: new BatchMemory() };
    const start = new StartPosition({ ...shared, group, topic, startFrom, signal });
    const sendsTo = [...new Set(outputTopics)].map((name) => ({ name: `topic ${name}` }));
    const withFirstCommit = (): OutgoingRecord[] => destinationRecords(shared.state, topic, sendsTo);
    void watchSharedDestinations({ kafka, resource: pipeline, topic, health, log, signal }, sendsTo);
    const serve: Serve = async (assigned) => {
      await kafka.ensureTopics(needs);
      await start.ensureStored();
      const ids = { ...inputTaskIds(group, topic, assigned.partition), withFirstCommit };
      await runTask(context, ids, assigned, (input) => StreamTask.start(context, input, assigned));
    };
    // Nor does a pod take a partition while its tables are loading, or if they do not fit.
    const tasks = Promise.all(tables.map((table) => table.whenWhole(signal))).then(() =>
      consumeInGroup({ kafka, group, topic, needs, health, log, signal }, serve),
    );
    const posting = webhooks?.run(context, needs);
    preparing.end();
    await Promise.all([tasks, posting]);
  }

  return { run, close: () => kafka.close() };
}
