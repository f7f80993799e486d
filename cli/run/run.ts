import type { Resource } from '../../crds/resource.ts';
import { shutdownSignal } from '../../lib/service/shutdown.ts';
import type { OutputFlags, Selection } from '../flags.ts';
import type { Files } from '../resources/files.ts';
import { nameOf } from '../resources/names.ts';
import { withScope } from '../resources/scope.ts';
import { readinessOf } from '../status/conditions.ts';
import { pollStatus } from '../status/source.ts';
import { statusView } from '../status/status-view.ts';
import { isTerminal } from '../terminal/text.ts';
import { startLocalRun } from './local-run.ts';

type RunFlags = Pick<Selection, 'filename' | 'namespace' | 'address' | 'sandbox'> & OutputFlags;

const isOver = (resource: Resource): boolean => ['Completed', 'Stopped'].includes(readinessOf(resource).reason);

const clock = (): string => new Date().toTimeString().slice(0, 8);

export async function run(names: string[], flags: RunFlags): Promise<void> {
  if (!flags.sandbox) return runResources(names, flags);
  const { withSandbox } = await import('../sandbox/borrow.ts');
  return withSandbox(() => runResources(names, flags));
}

function runResources(names: string[], flags: RunFlags): Promise<void> {
  return withScope(names, flags, async (scope) => {
    const signal = shutdownSignal();
    const view = statusView(flags);
    // The command requires -f.
    const source = await startLocalRun(scope, scope.origin as Files, (resource, { text }) => {
      view.log(`${clock()} ${nameOf(resource)}: ${text}`);
    });
    try {
      const intervalMs = isTerminal(process.stdout) ? source.intervalMs : 1000;
      for await (const resources of pollStatus({ ...source, intervalMs }, signal)) {
        view.show(resources);
        if (resources.every(isOver)) {
          view.log('Every resource is Completed or Stopped.');
          return;
        }
      }
      view.clear();
      view.log('Stopping the workloads. Ctrl-C again kills them, which loses nothing.');
    } finally {
      await source.close();
    }
  });
}
