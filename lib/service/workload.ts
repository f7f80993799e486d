import { Registry } from 'prom-client';
import type { z } from 'zod';
import type { Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import type { Report } from './workload-contract.ts';
import { Health } from './health.ts';
import { IdentityGuard } from './identity-guard.ts';
import type { Log } from './log.ts';
import { serveProbes } from './probes.ts';
import { buildReport } from './report.ts';
import { identitiesFromEnv, listenAddress, resourceFromEnv, secretsFromEnv } from './settings.ts';
import { runProcess, untilStopped } from './shutdown.ts';

/** How long the batch in flight may take after SIGTERM. Abandoning it is safe, and only causes a redelivery. */
const shutdownTimeoutMs = 5_000;

export interface WorkloadContext<R> {
  resource: R;
  secrets: Secrets;
  log: Log;
  health: Health;
  metrics: Registry;
  /** Without it, the workload uses whatever server an address leads to. */
  guard?: IdentityGuard;
  /** Aborts when the workload should stop taking new work. */
  signal: AbortSignal;
}

export interface Workload {
  /** Works until the signal aborts. */
  run(): Promise<unknown>;
  /** Counts the messages waiting at a source that the operator cannot reach itself. */
  lag?(): Promise<number | undefined>;
  /** Closes every connection, which returns any messages still in flight to the broker. */
  close(): Promise<unknown>;
}

/** Runs a workload's process: reads its resource, serves the probes, does the work and shuts down. */
export function runWorkload<R extends Resource>(
  program: string,
  schema: z.ZodType<R>,
  create: (context: WorkloadContext<R>) => Workload,
): Promise<never> {
  return runProcess(program, async (log, signal) => {
    const resource = resourceFromEnv(schema, process.env);
    const health = new Health(log);
    const { namespace, name } = resource.metadata;
    const metrics = new Registry();
    metrics.setDefaultLabels({ kind: resource.kind, resource_namespace: namespace, name });
    const guard = new IdentityGuard(resource, identitiesFromEnv(process.env), health);
    const secrets = secretsFromEnv(process.env, resource.spec);
    const workload = create({ guard, resource, secrets, log, health, metrics, signal });
    log.info({ namespace, resource: name }, 'starting');

    const report = async (): Promise<Report> => {
      const lag = await workload.lag?.().catch(() => undefined);
      return { ...buildReport(health.problem, health.conditions, lag), identities: guard.observed };
    };
    const overdue = new Promise((resolve) =>
      signal.addEventListener('abort', () => setTimeout(resolve, shutdownTimeoutMs)),
    );
    // Start the work before serving the probes, because a process with no activities yet would report that it is ready.
    const work = Promise.race([untilStopped(workload.run(), signal), overdue]);
    try {
      await Promise.all([work, serveProbes(listenAddress(process.env), { health, metrics, report })]);
    } finally {
      await workload.close();
    }
  });
}
