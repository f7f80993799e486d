// Runs resources without a cluster. The operator's code builds each Deployment and status, and runner/ runs the pods.
import type { Resource } from '../../crds/resource.ts';
import { secretValues, type Secrets } from '../../crds/secret.ts';
import { desiredReplicas, specProblem } from '../../operator/kinds/catalog.ts';
import { conflictOf } from '../../operator/kinds/conflicts.ts';
import { startParts, type Stoppable } from '../../runner/parts.ts';
import type { PodObjects } from '../../runner/pod/pod-objects.ts';
import { Failure, UsageError } from '../errors.ts';
import { redirect } from '../resources/addresses.ts';
import type { Files } from '../resources/files.ts';
import { nameOf } from '../resources/names.ts';
import type { Scope } from '../resources/scope.ts';
import { Observer } from '../status/observer.ts';
import type { StatusSource } from '../status/source.ts';
import { LocalDeployment } from './local-deployment.ts';
import { readLogLine, type LogLine } from './log-line.ts';
import { announceRun } from './run-socket.ts';

export type OnLog = (resource: Resource, line: LogLine) => void;

interface LocalResource {
  /** The resource as its workload sees it, after --address has been applied. */
  resource: Resource;
  secrets: Secrets;
}

function missingSecret({ resource, secrets }: LocalResource): Error | undefined {
  try {
    secretValues(resource.spec).forEach(secrets);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** Throws for problems that a cluster would show in the status. Files are read only once, so no fix could arrive. */
async function rejectInvalid(locals: readonly LocalResource[]): Promise<void> {
  const all = locals.map(({ resource }) => resource);
  const errors: string[] = [];
  for (const local of locals) {
    const { resource } = local;
    const needed = desiredReplicas(resource) > 0;
    const invalid = (await specProblem(resource)) ?? conflictOf(resource, all);
    const problem = invalid ?? (needed ? missingSecret(local) : undefined);
    if (problem) errors.push(`${nameOf(resource)}: ${problem.message}`);
  }
  if (errors.length > 0) throw new UsageError(errors.join('\n'), 'Nothing was started.');
}

function objectsFor({ metadata: { namespace } }: Resource, { manifests }: Files): PodObjects {
  return {
    secret: (name) => Promise.resolve(manifests.data('Secret', namespace, name)),
    configMap: (name) => Promise.resolve(manifests.data('ConfigMap', namespace, name)),
  };
}

async function lockResource(resource: Resource, pods: LocalDeployment): Promise<Stoppable> {
  const server = await announceRun(resource, () => pods.inspect());
  if (!server) {
    throw new Failure(`another "lifeline run" on this machine already has ${nameOf(resource)}`, 'Stop that one first.');
  }
  return { stop: () => Promise.resolve(void server.close()) };
}

function reconcile({ resource, secrets }: LocalResource, pods: LocalDeployment, scope: Scope): Observer {
  const scale = (): void =>
    void pods.scale(resource.spec.suspend ? 0 : desiredReplicas(observer.current(), observer.measured));
  const { pool } = scope.brokers;
  const observer = new Observer(resource, {
    pool,
    secrets,
    inspect: () => pods.inspect(),
    changed: scale,
    identified: (identities) => (pods.identities = identities),
  });
  scale();
  return observer;
}

/** Starts the scope's resources. Closing the result stops each workload within its grace period. */
export async function startLocalRun(scope: Scope, files: Files, onLog: OnLog): Promise<StatusSource> {
  const locals = await Promise.all(
    (await scope.some()).map(async (original) => {
      const resource = redirect(await scope.inlined(original), scope.addresses);
      const onLine = (line: string): void => onLog(resource, readLogLine(line));
      const pods = new LocalDeployment(resource, objectsFor(resource, files), onLine);
      return { resource, pods, secrets: await scope.secrets(resource) };
    }),
  );
  await rejectInvalid(locals);
  const locks = await startParts(undefined, (parts) =>
    Promise.all(locals.map(({ resource, pods }) => parts.add(lockResource(resource, pods)))),
  );
  const observers = locals.map((local) => reconcile(local, local.pods, scope));
  return {
    intervalMs: 250,
    read: () => Promise.resolve(observers.map((observer) => observer.current())),
    async close() {
      await Promise.all(observers.map((observer) => observer.close()));
      await Promise.all(locals.map(({ pods }) => pods.scale(0)));
      await locks.stop();
    },
  };
}
