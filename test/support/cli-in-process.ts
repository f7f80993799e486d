// Runs a `lifeline` command from its source, in the test's own process. It needs no build, and starts at once.
import { vi } from 'vitest';
import { exitCodeOf, explain } from '../../cli/errors.ts';
import { createProgram } from '../../cli/program.ts';

/** For a command that ends by itself. It takes over the process's streams, so its tests must not be concurrent. */
export async function lifelineInProcess(...args: string[]) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => ((printed[name] += String(text)), true)),
  );
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return { code: process.exitCode ?? 0, ...printed };
  } catch (error) {
    return { code: exitCodeOf(error), stdout: printed.stdout, stderr: printed.stderr + explain(error) };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
