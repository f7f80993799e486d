import { webhookRoutes, type Pipeline } from '../../crds/pipeline.ts';
import type { MqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { isWebhookReason } from '../../lib/state/dead-letters.ts';
import { bridgeHistory } from '../../workloads/connector/key-history.ts';
import { clientIdOf } from '../../workloads/presets/client/event.ts';
import type { DeadLetter } from '../../workloads/runtime/dead-letters/dead-letter.ts';
import { inputHistory, webhookHistory, type KeyHistory } from '../../workloads/runtime/dead-letters/key-history.ts';

/** The history that the workload will search. A webhook's dead letters use its route's topic while that webhook exists. */
export function keyHistoryOf(resource: MqKafkaBridge | Pipeline, { reason, origin }: DeadLetter): KeyHistory {
  if (resource.kind === 'MqKafkaBridge') return bridgeHistory(resource.spec);
  const from = isWebhookReason(reason) && 'topic' in origin ? origin.topic : undefined;
  const route = webhookRoutes(resource).find(({ topic }) => topic === from);
  return route ? webhookHistory(route.topic) : inputHistory(resource.spec.inputTopic, clientIdOf);
}
