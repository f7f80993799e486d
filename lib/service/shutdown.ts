import { setMaxListeners } from 'node:events';

/** Aborts on the first SIGTERM or SIGINT. A second of the same kind ends the process at once. */
export function shutdownSignal(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  for (const name of ['SIGTERM', 'SIGINT']) process.once(name, () => controller.abort());
  return controller.signal;
}

/** Waits for work that ends only by being told to stop, and so takes the signal's abort for success. */
export async function untilStopped(work: Promise<unknown>, signal: AbortSignal): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
