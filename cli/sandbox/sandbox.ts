import { findDetached, startDetached, stopDetached } from '../../sandbox/detached.ts';
import { sandboxEnv, type Addresses, type SandboxOptions } from '../../sandbox/sandbox.ts';
import { Failure } from '../errors.ts';
import { withProgress } from '../terminal/live.ts';
import { note, print } from '../terminal/output.ts';
import { exampleAddresses, exportsOf } from './shell.ts';

export { serveDetached } from '../../sandbox/detached.ts';

function printEnv(servers: Addresses): void {
  const pairs = [...exampleAddresses(servers)].map((pair) => pair.join('='));
  print(exportsOf({ ...sandboxEnv(servers), LIFELINE_ADDRESSES: pairs.join() }));
}

export function startInBackground({ cluster }: SandboxOptions = {}): Promise<Addresses> {
  const argv = [process.argv[1] ?? '', 'sandbox', 'serve', ...(cluster ? ['--cluster'] : [])];
  return withProgress(process.stderr, (progress) => startDetached(argv, { progress }));
}

export async function up({ cluster }: SandboxOptions): Promise<void> {
  const running = await findDetached();
  if (running && cluster && !running.cluster) {
    throw new Failure('a sandbox without Kubernetes is already up', '"lifeline sandbox down" stops it.');
  }
  printEnv(running ?? (await startInBackground({ cluster })));
  note(`The sandbox is ${running ? 'already up' : 'up'}. "lifeline sandbox down" stops it.`);
}

export async function env(): Promise<void> {
  const running = await findDetached();
  if (!running) throw new Failure('no sandbox is up', '"lifeline sandbox up" starts one.');
  printEnv(running);
}

export async function down(): Promise<void> {
  note((await stopDetached()) ? 'The sandbox has stopped, and its data is gone.' : 'No sandbox was up.');
}
