// One workload's bundle as a process, given what the operator would give its pod. Nothing restarts it.
import { readFile } from 'node:fs/promises';
import { report, secretEnvName, workloadEnv, type Report } from '../../lib/service/workload-contract.ts';
import { bundleOf, nodeEnv, nodeFlags } from '../../runner/pod/image.ts';
import { freePort, loopback } from '../../runner/ports.ts';
import { tether, type Tethered } from '../../runner/tether.ts';

const workloads = {
  SimulatorRun: 'simulator',
  MqKafkaBridge: 'connector',
  ClientPipeline: 'processor',
  EventPipeline: 'processor',
};

export interface WorkloadOptions {
  /** Values by Secret and key. */
  secrets?: Record<string, Record<string, string>>;
  env?: Record<string, string>;
  /** Arguments for `node` in place of the bundle. */
  program?: string[];
  /** Starts something other than `node`, such as a container, which it must give the variables. */
  launch?: (env: NodeJS.ProcessEnv, onLine: (line: string) => void) => Tethered;
}

export type Workload = Awaited<ReturnType<typeof startWorkload>>;

/** Resolves once the process exists, which is before it is ready. */
export async function startWorkload(resource: { kind: keyof typeof workloads }, options: WorkloadOptions = {}) {
  const port = await freePort();
  const url = `http://${loopback}:${port}`;
  const secrets = Object.entries(options.secrets ?? {}).flatMap(([name, values]) =>
    Object.entries(values).map(([key, value]) => [secretEnvName({ secretKeyRef: { name, key } }), value]),
  );
  const env = {
    PATH: process.env.PATH,
    ...nodeEnv,
    [workloadEnv.resource]: JSON.stringify(resource),
    [workloadEnv.host]: loopback,
    [workloadEnv.port]: String(port),
    ...Object.fromEntries(secrets),
    ...options.env,
  };
  const lines: string[] = [];
  const program = options.program ?? [...nodeFlags, bundleOf(workloads[resource.kind])];
  const onLine = (line: string) => lines.push(line);
  const { child, exited, stop } = options.launch?.(env, onLine) ?? tether(process.execPath, program, { env, onLine });
  const get = (path: string) => fetch(url + path, { signal: AbortSignal.timeout(10_000) }).catch(() => undefined);

  return {
    url,
    pid: child.pid,
    /** The exit code, or 128 plus the number of a fatal signal. */
    exited,
    /** SIGKILL. Safe to call on a process that has ended. */
    kill: () => stop(),
    /** SIGTERM, and SIGKILL after a pod's default grace period. */
    terminate: () => stop(30_000),
    /** SIGSTOP. */
    freeze: () => void child.kill('SIGSTOP'),
    /** SIGCONT. */
    thaw: () => void child.kill('SIGCONT'),
    /** Everything that it has printed. */
    log: () => lines.join('\n'),
    ready: async () => (await get('/readyz'))?.ok ?? false,
    live: async () => (await get('/healthz'))?.ok ?? false,
    metrics: async () => (await get('/metrics'))?.text(),
    /** Undefined while it does not respond. */
    async report(): Promise<Report | undefined> {
      const response = await get('/report');
      return response && report.parse(await response.json());
    },
  };
}

/** The environment for a workload that is to find this memory limit, since a test cannot make a cgroup. */
export const memoryLimit = (bytes: number) => ({
  NODE_OPTIONS: `--import=data:text/javascript,process.constrainedMemory=()=>${bytes}`,
});

/** The most memory that the process has had resident, in bytes. It needs Linux. */
export async function peakMemory(pid: number | undefined) {
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${pid}/status`, 'utf8'))![1]);
}
