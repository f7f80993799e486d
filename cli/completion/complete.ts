import { setTimeout as sleep } from 'node:timers/promises';
import type { Command, Option } from 'commander';
import type { Selection } from '../flags.ts';

interface Place {
  command: Command;
  /** The values of the flags so far. */
  values: Map<string, string[]>;
  /** The flag whose value comes next. */
  flag?: Option;
}

const clusterMs = 3000;

function walk(program: Command, typed: readonly string[]): Place {
  const place: Place = { command: program, values: new Map() };
  for (const word of typed) {
    const { command, values, flag } = place;
    if (flag) values.set(flag.attributeName(), [...(values.get(flag.attributeName()) ?? []), word]);
    else place.command = command.commands.find((child) => child.name() === word) ?? command;
    place.flag = flag
      ? undefined
      : command.options.find((each) => each.required && [each.short, each.long].includes(word));
  }
  return place;
}

function selectionOf({ values }: Place): Selection {
  const [namespace, context, kubeconfig] = ['namespace', 'context', 'kubeconfig'].map((name) =>
    values.get(name)?.at(-1),
  );
  return { filename: values.get('filename')?.filter((path) => path !== '-'), namespace, context, kubeconfig };
}

async function resourceNames(place: Place): Promise<string[]> {
  const [{ withScope }, { nameOf }] = await Promise.all([
    import('../resources/scope.ts'),
    import('../resources/names.ts'),
  ]);
  const listed = withScope([], selectionOf(place), async (scope) => (await scope.list()).map(nameOf));
  return Promise.race([listed, sleep(clusterMs, [])]);
}

async function contextNames(place: Place): Promise<string[]> {
  const { readKubeConfig } = await import('../resources/kube-config.ts');
  return readKubeConfig(selectionOf(place).kubeconfig).contexts.map(({ name }) => name);
}

async function candidates(place: Place, word: string): Promise<readonly string[] | 'files'> {
  const { command, flag } = place;
  if (flag?.long === '--context') return contextNames(place);
  if (flag) return flag.argChoices ?? (/<(path|file)/.test(flag.flags) ? 'files' : []);
  const help = command.createHelp();
  if (word.startsWith('-')) return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  if (command.commands.length > 0) return help.visibleCommands(command).map((child) => child.name());
  const [argument] = command.registeredArguments;
  if (argument?.name() === 'resource') return resourceNames(place);
  return argument ? (argument.argChoices ?? 'files') : [];
}

/** The last of the words is the one to complete. A failure only means that there is nothing to offer. */
export async function complete(program: Command, words: readonly string[]): Promise<void> {
  const word = words.at(-1) ?? '';
  const found = await candidates(walk(program, words.slice(0, -1)), word).catch(() => []);
  // The shell puts a candidate on the command line as it is.
  const fits = (candidate: string): boolean => candidate.startsWith(word) && /^[\w@:./-]+$/.test(candidate);
  const lines = found === 'files' ? [':0'] : [...found.filter(fits), ':4'];
  process.stdout.write(`${lines.join('\n')}\n`);
}
