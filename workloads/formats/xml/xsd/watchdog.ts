// Cuts short a call into libxml2. Its patterns and content models backtrack, and it has no limit of its own on the work.
import { createContext, Script } from 'node:vm';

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
export function bounded<T>(maxCpuMs: number, work: () => T, recover: () => void): { result: T } | undefined {
  for (let timeout = Math.ceil(1.25 * maxCpuMs); ; timeout *= 2) {
    const before = cpuMs();
    context.work = work;
    try {
      return { result: script.runInContext(context, { timeout }) as T };
    } catch (error) {
      const { code, name } = error as NodeJS.ErrnoException;
      const crashed = name === 'RuntimeError' || (name === 'RangeError' && code === undefined);
      if (!crashed && code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      const isSpent = cpuMs() - before >= maxCpuMs;
      recover();
      if (crashed || isSpent) return undefined;
    } finally {
      context.work = undefined;
    }
  }
}
