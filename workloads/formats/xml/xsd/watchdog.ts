// Cuts short a call into libxml2. Its patterns and content models backtrack, and it has no limit of its own on the work.
import { createContext, Script } from 'node:vm';

/** A valid document of the largest size takes a small part of this. */
export const maxCpuMs = 1000;

const context = createContext({ work: undefined });
const script = new Script('work()');

const cpuMs = (): number => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
};

/**
 * Returns nothing if the work took too long or crashed, and calls `recover` each time that it is cut short. Only the
 * CPU's time counts, so a process that was starved or frozen tries again, and never blames a good document.
 */
export function bounded<T>(work: () => T, recover: () => void): { result: T } | undefined {
  for (let timeout = 1.25 * maxCpuMs; ; timeout *= 2) {
    const before = cpuMs();
    context.work = work;
    try {
      return { result: script.runInContext(context, { timeout }) as T };
    } catch (error) {
      const { code, name } = error as NodeJS.ErrnoException;
      const crashed = name === 'RuntimeError' || name === 'RangeError';
      if (!crashed && code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      recover();
      if (crashed || cpuMs() - before >= maxCpuMs) return undefined;
    } finally {
      context.work = undefined;
    }
  }
}
