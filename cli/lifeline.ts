#!/usr/bin/env node
import { exitCodeOf, explain } from './errors.ts';
import { createProgram } from './program.ts';

async function exit(code: number | string | undefined): Promise<never> {
  // Node writes to a pipe asynchronously, so flush both streams before exiting.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(code);
}

function fail(error: unknown): Promise<never> {
  process.stderr.write(explain(error));
  // A command for which 1 is a result sets a higher code in advance.
  return exit(Math.max(exitCodeOf(error), Number(process.exitCode ?? 0)));
}

// It is not an error if the reader closes the pipe early, as `head` does.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  void fail(error);
});
// Reporting that stderr has failed would fail in turn, for ever.
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => void fail(error));

await createProgram().parseAsync().catch(fail);
await exit(process.exitCode);
