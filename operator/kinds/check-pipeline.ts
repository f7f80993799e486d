import { registries, tableTopics, topicRoutes, webhookRoutes, type Pipeline } from '../../crds/pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { compileClientCondition } from '../../lib/expressions/client-condition.ts';
import { Misconfigured } from '../../lib/faults.ts';
import { urlProblem } from '../../lib/http/link-local.ts';
import { deadLetterTopic } from '../../lib/state/identity.ts';
import { compilePlan } from '../../workloads/plan/compile.ts';

export async function checkPipeline(pipeline: Pipeline, secrets?: Secrets): Promise<void> {
  const { kind, spec } = pipeline;
  // The CRD's rules can check deadLetterTopic only when it is set, so check the default here.
  const dlq = deadLetterTopic(pipeline);
  if ([spec.inputTopic, ...tableTopics(pipeline), ...topicRoutes(pipeline).map(({ topic }) => topic)].includes(dlq)) {
    throw new Misconfigured('InvalidSpec', `${dlq} is the pipeline's dead-letter topic, and can have no other use`);
  }
  const urls = [
    ...webhookRoutes(pipeline).map(({ name, webhook }) => ({ field: `route ${name}: webhook.url`, url: webhook.url })),
    ...registries(pipeline).map(({ field, connection }) => ({ field: `${field}.url`, url: connection.url })),
  ];
  for (const { field, url } of urls) {
    const problem = urlProblem(url);
    if (problem) throw new Misconfigured('InvalidUrl', `${field} ${problem}`);
  }
  if (kind === 'EventPipeline') await compilePlan(spec, { secrets });
  else for (const route of spec.routes) if (route.when) compileClientCondition(route);
}
