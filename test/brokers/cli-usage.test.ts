import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../../cli/program.ts';
import manifest from '../../package.json' with { type: 'json' };
import { cliPath, lifeline, manifestFile, testFolder, yamlOf } from '../support/cli.ts';
import { clientPipeline, eventPipeline, mqKafkaBridge } from '../support/manifests.ts';
import { systemProgram } from '../support/system-package.ts';

const visible = (command, path: string[] = []) =>
  command
    .createHelp()
    .visibleCommands(command)
    .filter((child) => child.name() !== 'help')
    .flatMap((child) => [{ child, path: [...path, child.name()] }, ...visible(child, [...path, child.name()])]);

function helpOf(command): string {
  let text = '';
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

const commands = visible(createProgram()).map(({ child, path }) => [path.join(' '), child]);

test.each(commands.filter(([, { commands }]) => commands.length === 0))(
  '"%s" has examples in its help and a place in docs/cli.md',
  (path, command) => {
    expect(helpOf(command)).toMatch(new RegExp(`Examples:\\n[^]*lifeline ${path}`));
    expect(readFileSync('docs/cli.md', 'utf8')).toContain(`lifeline ${path}`);
  },
);

test('--help loads no library but commander', () => {
  const imports = (path: string) =>
    [...readFileSync(path, 'utf8').matchAll(/^(?:import|\} from)[^"\n]*"(.+)";$/gm)].flatMap(([, from]) =>
      from.startsWith('.') ? imports(join(dirname(path), from)) : from,
    );
  expect(new Set(imports(cliPath).filter((name) => !name.startsWith('node:')))).toEqual(new Set(['commander']));
});

test('--version is that of the package', async () => {
  expect(await lifeline(['--version'])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
});

test.each([
  [['statsu'], 2, 'Did you mean status?'],
  [['run'], 2, 'Run "lifeline run --help"'],
  [['status', '-o', 'xml'], 2, 'json, yaml, wide'],
  [['status', '--address', 'kafka'], 2, 'Give HOST:PORT=HOST:PORT'],
  [['status', '--context', 'nowhere'], 2, 'the kubeconfig has no context "nowhere"'],
  [['stop'], 2, 'Give KIND/NAME, a name, -l, -f or --all.'],
  [['status'], 1, 'error: no cluster is configured\nName a cluster with --kubeconfig'],
])('%j exits %i with a next step and no stack', async (args, code, text) => {
  const result = await lifeline(args);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(text) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

describe('run starts nothing, and exits 2', () => {
  test('for a wrong field', async () => {
    const path = manifestFile([clientPipeline(), mqKafkaBridge({ topics: 'raw' })]);
    const { code, stderr } = await lifeline(['run', '-f', path]);
    expect(code).toBe(2);
    expect(stderr).toMatch(
      new RegExp(`^error: ${path}:\\d+: MqKafkaBridge/clients: spec.topics: is not a known field`),
    );
  });

  test('for a missing Secret, and for two bridges on one queue', async () => {
    const password = { secretKeyRef: { name: 'mq', key: 'password' } };
    const mq = { amqp: { url: 'amqp://127.0.0.1:5672', username: 'app', password } };
    const input = yamlOf(mqKafkaBridge({ mq }, { name: 'a' }), mqKafkaBridge({}, { name: 'b' }));
    const { code, stderr } = await lifeline(['run', '-f', '-'], { input });
    expect(code).toBe(2);
    expect(stderr).toContain('mqkafkabridge/a: add the Secret mq in default, with the key password');
    expect(stderr).toContain('mqkafkabridge/b: MqKafkaBridge default/a already has the queue RAWTX');
  });
});

describe('completion', () => {
  const offered = async (...words: string[]) => (await lifeline(['__complete', '--', ...words])).stdout.split('\n');

  test('offers flags, their choices, files and the names of resources', async () => {
    expect(await offered('stop', '--dr')).toEqual(['--dry-run', '--drain', ':4', '']);
    expect(await offered('status', '-o', 'y')).toEqual(['yaml', ':4', '']);
    const webhook = { url: 'https://crm.example', secret: { secretKeyRef: { name: 'hook', key: 'key' } } };
    const hooked = manifestFile([clientPipeline({ routes: [{ name: 'crm', topic: 'a', webhook }] })]);
    expect(await offered('rewind', '-f', hooked, '--webhook', '')).toEqual(['crm', ':4', '']);
    const routes = [
      { name: 'trials', drop: true },
      { name: 'crm', topic: 'a', webhook },
    ];
    const events = manifestFile([
      mqKafkaBridge(),
      eventPipeline({ routes, checks: [{ rule: 'true', reason: 'NoAmount' }] }, { name: 'claims' }),
    ]);
    const asked = [
      offered('rewind', '-f', events, '--webhook', ''),
      offered('tail', '-f', events, '--route', ''),
      offered('tail', '-f', events, ''),
      offered('dlq', 'list', '-f', events, '--reason', 'No'),
    ];
    expect((await Promise.all(asked)).map((lines) => lines.slice(0, -2))).toEqual([
      ['crm'],
      ['crm'],
      ['eventpipeline/claims'],
      ['NoAmount', 'NoRoute'],
    ]);
    expect(await offered('run', '-f', '')).toEqual([':0', '']);
    expect(await offered('status', '-f', 'examples/clients.yaml', 'mq')).toEqual(['mqkafkabridge/clients', ':4', '']);
  });

  const scripts = {
    bash: 'eval "$(lifeline completion bash)"; COMP_WORDS=(lifeline sandbox ""); COMP_CWORD=2; _lifeline; echo "${COMPREPLY[@]}"',
    zsh: 'compdef() {}; compadd() { shift; echo "$@" }; eval "$(lifeline completion zsh)"; words=(lifeline sandbox ""); CURRENT=3; _lifeline',
    fish: 'lifeline completion fish | source; echo (complete -C "lifeline sandbox ")',
  };

  test.for(Object.keys(scripts))('works in %s', async (shell, context) => {
    const folder = testFolder();
    symlinkSync(cliPath, join(folder, 'lifeline'));
    const env = { PATH: `${folder}:${process.env.PATH}`, HOME: folder };
    const { stdout } = await promisify(execFile)(systemProgram(context, shell), ['-c', scripts[shell]], { env });
    expect(stdout.trim().split(' ').sort()).toEqual(['down', 'env', 'help', 'up']);
  });
});

test('a command whose reader has closed standard error still ends with its own code', async ({ onTestFinished }) => {
  const child = spawn(process.execPath, [cliPath, 'status', '-f', 'no-such-file.yaml']);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stderr.destroy();
  const [[code], heard] = await Promise.all([once(child, 'exit'), lifeline(['status', '-f', 'no-such-file.yaml'])]);
  expect(code).toBe(heard.code);
  expect(code).not.toBe(0);
});
