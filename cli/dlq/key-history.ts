import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { webhookRoutes, type Pipeline } from '../../crds/pipeline.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { isWebhookReason } from '../../lib/state/dead-letters.ts';
import { bridgeHistory } from '../../workloads/connector/key-history.ts';
import { historyNeedsTables, planHistory } from '../../workloads/plan/history.ts';
import { clientIdOf } from '../../workloads/presets/client/event.ts';
import type { DeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { inputHistory, webhookHistory, type KeyHistory } from '../../workloads/runtime/dead-letters/key-history.ts';
import { Failure } from '../errors.ts';
import { nameOf } from '../resources/names.ts';
import type { Scope } from '../resources/scope.ts';

type Owner = MqKafkaBridge | Pipeline;

/**
 * The history that the workload will search. A webhook's dead letters use its route's topic while that webhook exists.
 * An EventPipeline's events have no keys here, since only its plan knows them. That is enough to address a request.
 */
export function keyHistoryOf(resource: Owner, { reason, origin }: DeadLetter): KeyHistory {
  if (resource.kind === 'MqKafkaBridge') return bridgeHistory(resource.spec);
  const from = isWebhookReason(reason) && 'topic' in origin ? origin.topic : undefined;
  const route = webhookRoutes(resource).find(({ topic }) => topic === from);
  if (route) return webhookHistory(route.topic);
  return inputHistory(resource.spec.inputTopic, resource.kind === 'ClientPipeline' ? clientIdOf : () => undefined);
}

/** Completes a result of `keyHistoryOf`, so that it can be searched for newer events. That may compile the spec. */
export async function searchable(history: KeyHistory, resource: Owner, scope: Scope): Promise<KeyHistory> {
  if (resource.kind !== 'EventPipeline') return history;
  const { inputTopic, overtaking, routes } = resource.spec;
  if (history.topic !== inputTopic || overtaking === 'Ignore') return history;

  const { loadTables, planOf, realSchemas } = await import('../preview/plan.ts');
  const secrets = await scope.secrets(resource);
  const plan = await planOf(await scope.inlined(resource), {
    openSchemas: realSchemas(secrets, scope.addresses),
    // Any pseudonym key tells equal keys from different ones. Only whether an event is dropped can depend on the real one.
    secrets: routes.some(({ drop }) => drop) ? secrets : undefined,
  }).catch((error: unknown) => {
    if (!(error instanceof Misconfigured)) throw error;
    const problem = `cannot tell which dead letters are overtaken, because the spec of ${nameOf(resource)} is wrong`;
    throw new Failure(`${problem}: ${error.message}`, 'Correct the spec, and then replay.');
  });
  const kafka = await scope.kafka(resource);
  if (historyNeedsTables(plan)) await loadTables(plan.tables, kafka);
  return planHistory(inputTopic, plan);
}
