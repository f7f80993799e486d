import { setTimeout as sleep } from 'node:timers/promises';
import type { Command, Option } from 'commander';
import type { Resource } from '../../crds/resource.ts';
import type { Selection } from '../flags.ts';

interface Cursor {
  command: Command;
  /** The values of the flags so far. */
  values: Map<string, string[]>;
  /** The flag whose value comes next. */
  flag?: Option;
}

const clusterTimeoutMs = 3000;

function walk(program: Command, typed: readonly string[]): Cursor {
  const cursor: Cursor = { command: program, values: new Map() };
  for (const word of typed) {
    const { command, values, flag } = cursor;
    if (flag) values.set(flag.attributeName(), [...(values.get(flag.attributeName()) ?? []), word]);
    else cursor.command = command.commands.find((child) => child.name() === word) ?? command;
    cursor.flag = flag
      ? undefined
      : command.options.find((each) => each.required && [each.short, each.long].includes(word));
  }
  return cursor;
}

function selectionOf({ values }: Cursor): Selection {
  const [namespace, context, kubeconfig] = ['namespace', 'context', 'kubeconfig'].map((name) =>
    values.get(name)?.at(-1),
  );
  return { filename: values.get('filename')?.filter((path) => path !== '-'), namespace, context, kubeconfig };
}

/** The names that `namesOf` finds in the resources. A slow cluster gives none. */
async function namesInResources(cursor: Cursor, namesOf: (resource: Resource) => string[]): Promise<string[]> {
  const { withScope } = await import('../resources/scope.ts');
  const listed = withScope([], selectionOf(cursor), async (scope) => [
    ...new Set((await scope.list()).flatMap(namesOf)),
  ]);
  return Promise.race([listed, sleep(clusterTimeoutMs, [])]);
}

async function resourceNames(cursor: Cursor, onlyPipelines: boolean): Promise<string[]> {
  const { isPipeline } = await import('../../crds/pipeline.ts');
  const { nameOf } = await import('../resources/names.ts');
  return namesInResources(cursor, (resource) => (isPipeline(resource) || !onlyPipelines ? [nameOf(resource)] : []));
}

async function routeNames(cursor: Cursor, which: 'topicRoutes' | 'webhookRoutes'): Promise<string[]> {
  const { isPipeline, [which]: routesOf } = await import('../../crds/pipeline.ts');
  return namesInResources(cursor, (resource) =>
    isPipeline(resource) ? routesOf(resource).map(({ name }) => name) : [],
  );
}

async function reasonNames(cursor: Cursor): Promise<string[]> {
  const { reasons } = await import('../../crds/dead-letter-reasons.ts');
  const ofChecks = namesInResources(cursor, ({ kind, spec }) =>
    kind === 'EventPipeline' ? (spec.checks ?? []).map(({ reason }) => reason) : [],
  );
  return [...(await ofChecks.catch(() => [])), ...reasons];
}

async function contextNames(cursor: Cursor): Promise<string[]> {
  const { readKubeConfig } = await import('../resources/kube-config.ts');
  return readKubeConfig(selectionOf(cursor).kubeconfig).contexts.map(({ name }) => name);
}

async function candidates(cursor: Cursor, word: string): Promise<readonly string[] | 'files'> {
  const { command, flag } = cursor;
  if (flag?.long === '--context') return contextNames(cursor);
  if (flag?.long === '--to') return ['Earliest'];
  if (flag?.long === '--webhook') return routeNames(cursor, 'webhookRoutes');
  if (flag?.long === '--route') return routeNames(cursor, 'topicRoutes');
  if (flag?.long === '--reason') return reasonNames(cursor);
  if (flag) return flag.argChoices ?? (/<(path|file)/.test(flag.flags) ? 'files' : []);
  const help = command.createHelp();
  if (word.startsWith('-')) return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  if (command.commands.length > 0) return help.visibleCommands(command).map((child) => child.name());
  const [argument] = command.registeredArguments;
  if (argument?.name() === 'resource') return resourceNames(cursor, false);
  if (argument?.name() === 'pipeline') return resourceNames(cursor, true);
  return argument ? (argument.argChoices ?? 'files') : [];
}

/** Prints the candidates for the last word. After an error it offers none. */
export async function complete(program: Command, words: readonly string[]): Promise<void> {
  const word = words.at(-1) ?? '';
  const found = await candidates(walk(program, words.slice(0, -1)), word).catch(() => []);
  // The shell inserts a candidate without quoting it, so leave out any that has special characters.
  const fits = (candidate: string): boolean => candidate.startsWith(word) && /^[\w@:./-]+$/.test(candidate);
  const lines = found === 'files' ? [':0'] : [...found.filter(fits), ':4'];
  process.stdout.write(`${lines.join('\n')}\n`);
}
