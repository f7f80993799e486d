// Checks the schema registries and the webhooks. It only reads from a registry, and it connects to a webhook without
// sending a request, because the subscriber might act on any request.
import type { RegistryConnection } from '../../crds/output.ts';
import { registries, topicRoutes, webhookRoutes, type Pipeline, type WebhookRoute } from '../../crds/pipeline.ts';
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
  const { addresses } = scope;
  const secrets = await scope.secrets(pipeline);
  const findings = await Promise.all([
    ...registries(pipeline).map(({ field, connection }) =>
      findingsOf('registry', () => {
        const registry = new Registry({ ...connection, addresses }, secrets, new AbortController().signal, field);
        return subjects(registry, topicsUsing(pipeline, connection));
      }),
    ),
    ...webhookRoutes(pipeline).map((route) => webhook(route, secrets, addresses)),
  ]);
  return findings.flat();
}

/** The topics whose values are read or written with the schemas of this registry. */
function topicsUsing(pipeline: Pipeline, connection: RegistryConnection): { topic: string }[] {
  const { kind, spec } = pipeline;
  const read = kind === 'EventPipeline' ? [{ ...spec.input, topic: spec.inputTopic }, ...(spec.lookups ?? [])] : [];
  const written = topicRoutes(pipeline).map(({ topic, output }) => ({ topic, registry: output?.registry }));
  return [...read, ...written].filter(({ registry }) => registry === connection);
}

async function subjects(registry: Registry, topics: readonly { topic: string }[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const subject of new Set(topics.map(subjectOf))) {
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
