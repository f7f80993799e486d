// Checks the schema registry and the webhooks. It only reads from the registry, and it connects to a webhook without
// sending a request, because the subscriber might act on any request.
import { topicRoutes, webhookRoutes, type Pipeline, type WebhookRoute } from '../../crds/pipeline.ts';
import type { Secrets } from '../../crds/secret.ts';
import { Endpoint } from '../../lib/http/endpoint.ts';
import { Registry } from '../../workloads/formats/schema-registry.ts';
import { subjectOf } from '../../workloads/formats/schemas.ts';
import { signingKeys } from '../../workloads/processor/webhook/signature.ts';
import { webhookLabels } from '../../workloads/processor/webhook/subscriber.ts';
import type { Addresses } from '../flags.ts';
import type { Scope } from '../resources/scope.ts';
import { findingsOf, passed, warning, type Finding } from './finding.ts';

export async function httpFindings(pipeline: Pipeline, scope: Scope): Promise<Finding[]> {
  const secrets = await scope.secrets(pipeline);
  const findings = await Promise.all([
    findingsOf('registry', () => subjects(pipeline, secrets, scope.addresses)),
    ...webhookRoutes(pipeline).map((route) => webhook(route, secrets, scope.addresses)),
  ]);
  return findings.flat();
}

async function subjects(pipeline: Pipeline, secrets: Secrets, addresses: Addresses): Promise<Finding[]> {
  const { spec } = pipeline;
  if (!spec.output?.registry) return [];
  const registry = new Registry({ ...spec.output.registry, addresses }, secrets, new AbortController().signal);
  const findings: Finding[] = [];
  for (const subject of new Set(topicRoutes(pipeline).map(subjectOf))) {
    const state = (await registry.has(subject)) ? 'exists' : 'has no schema yet';
    findings.push(passed('registry', `subject ${subject} ${state}`));
  }
  return findings;
}

function webhook(route: WebhookRoute, secrets: Secrets, addresses: Addresses): Promise<Finding[]> {
  const labels = webhookLabels(route);
  return findingsOf('webhook', async () => {
    signingKeys(secrets(route.webhook.secret).toString(), route.name);
    const endpoint = new Endpoint({ ...route.webhook, addresses }, labels, secrets);
    const reached = await endpoint.tryConnect(route.webhook.timeoutSeconds * 1000);
    if (reached === 'server') return [passed('webhook', `connects to ${labels.server}`)];
    return [warning('webhook', `${labels.server} was not tested, because the proxy opens no tunnel to its port`)];
  });
}
