// The built `lifeline` command as a process. It never sees the user's kubeconfig.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { packageRoot } from '../../runner/paths.ts';
import { tether } from '../../runner/tether.ts';

export const cliPath = join(packageRoot(), 'dist', 'cli', 'lifeline.js');

export interface CliOptions {
  input?: string | Buffer;
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** The program and its first arguments, in place of `node dist/cli/lifeline.js`. */
  program?: string[];
}

/** For a command that keeps running. Stop it before the test ends. */
export function startLifeline(args: string[], options: CliOptions = {}) {
  const { input, cwd, program: [command, ...first] = [process.execPath, cliPath] } = options;
  const env = { ...process.env, KUBECONFIG: '/dev/null', LIFELINE_ADDRESSES: undefined, ...options.env };
  const printed = { stdout: '', stderr: '' };
  const onLine = (line: string, stream: 'stdout' | 'stderr') => void (printed[stream] += `${line}\n`);
  const { child, exited, stop } = tether(command, [...first, ...args], { env, cwd, onLine });
  child.stdin.end(input);
  const ended = exited.then((code) => ({ code, ...printed }));
  return {
    pid: child.pid,
    stdout: () => printed.stdout,
    stderr: () => printed.stderr,
    /** Gives `{ code, stdout, stderr }`. */
    ended,
    /** Ctrl-C. */
    interrupt: () => (child.kill('SIGINT'), ended),
    /** Resolves with the match once standard output has one, and rejects if the command ends first. */
    async printed(pattern: RegExp) {
      let over = false;
      void ended.then(() => (over = true));
      while (!pattern.test(printed.stdout)) {
        if (over) throw new Error(`it ended without printing ${pattern}:\n${printed.stdout}${printed.stderr}`);
        await Promise.race([once(child.stdout, 'data'), ended]);
      }
      return pattern.exec(printed.stdout);
    },
    /** SIGKILL. Safe to call on a process that has ended. */
    kill: () => stop().then(() => ended),
  };
}

/** Runs a command to its end, and gives `{ code, stdout, stderr }`. */
export const lifeline = (args: string[], options?: CliOptions) => startLifeline(args, options).ended;

/** Manifests as one YAML text, for `-f -` and `input`. */
export const yamlOf = (...manifests: object[]) => manifests.map((manifest) => stringify(manifest)).join('---\n');

/** A folder that goes when the test ends. A concurrent test passes its context's `onTestFinished`. */
export function testFolder(onFinished = onTestFinished): string {
  const folder = mkdtempSync(join(tmpdir(), 'cli-test-'));
  onFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder with these files, by their paths within it, which goes when the test ends. */
export function folderOf(files: Record<string, string | Buffer>): string {
  const folder = testFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The path of a file with these manifests, which goes when the test ends. */
export function manifestFile(manifests: object[], onFinished = onTestFinished): string {
  const path = join(testFolder(onFinished), 'flow.yaml');
  writeFileSync(path, yamlOf(...manifests));
  return path;
}
