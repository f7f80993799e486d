// The operator's probes and metrics, without a cluster.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from 'prom-client';
import { expect, onTestFinished } from 'vitest';
import { registerMetrics } from '../../operator/controller/metrics.ts';
import { bundleOf } from '../../runner/pod/image.ts';
import { freePort, loopback } from '../../runner/ports.ts';
import { tether } from '../../runner/tether.ts';
import { testFolder } from '../support/cli.ts';
import { startWebServer } from '../support/web-server.ts';

/** Gives the URL of the built operator's probes. Its API server refuses every request, so it stays on standby. */
export async function startStandbyOperator(): Promise<string> {
  const apiServer = await startWebServer({ onTestFinished }, (_request, response) => response.writeHead(503).end());
  const kubeconfig = join(testFolder(), 'kubeconfig');
  const config = {
    clusters: [{ name: 'test', cluster: { server: apiServer.url, 'insecure-skip-tls-verify': true } }],
    users: [{ name: 'test', user: {} }],
    contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
    'current-context': 'test',
  };
  writeFileSync(kubeconfig, JSON.stringify(config));
  const port = await freePort();
  const env = { KUBECONFIG: kubeconfig, LIFELINE_PORT: String(port) };
  const { stop } = tether(process.execPath, [bundleOf('operator')], { env });
  onTestFinished(async () => void (await stop()));
  await expect.poll(() => apiServer.requests.length).toBeGreaterThan(0);
  return `http://${loopback}:${port}`;
}

/** The metrics that an operator adds once it leads, for one resource whose counts are all known. */
export function leaderMetrics(): Promise<string> {
  const registry = new Registry();
  const snapshot = {
    resource: { kind: 'MqKafkaBridge', metadata: { namespace: 'default', name: 'clients' } },
    status: { lag: 0, deadLettersPending: 0, conditions: [{ type: 'Ready', status: 'True', reason: 'Running' }] },
  };
  registerMetrics(registry, { snapshots: () => [snapshot], queueDepth: () => 0, serves: () => true });
  return registry.metrics();
}
