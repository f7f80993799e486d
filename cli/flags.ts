// The flags that commands share. They are spelt as in kubectl.
import { InvalidArgumentError, Option, type Command } from 'commander';

export interface ClusterFlags {
  context?: string;
  kubeconfig?: string;
}

/** Selects resources from files or, without -f, from the cluster. */
export interface Selection extends ClusterFlags {
  filename?: string[];
  namespace?: string;
  /** The namespace of documents that name none, when `namespace` is not given. */
  defaultNamespace?: string;
  allNamespaces?: boolean;
  selector?: string;
  address?: Addresses;
  /** Connects to the sandbox's brokers, in place of those that the files name. */
  sandbox?: boolean;
}

/** Maps a broker's HOST:PORT to the address to connect to instead. */
export type Addresses = ReadonlyMap<string, string>;

const hostAndPort = String.raw`(?:[\w.-]+|\[[\da-f:]+\]):\d{1,5}`;
const addressPair = new RegExp(`^(${hostAndPort})=(${hostAndPort})$`, 'i');

function addresses(list: string, earlier: Addresses = new Map()): Addresses {
  const pairs = list.split(',').filter(Boolean);
  const entries = pairs.map((pair): [string, string] => {
    const [, from, to] = addressPair.exec(pair.trim()) ?? [];
    if (!from || !to) throw new InvalidArgumentError('Give HOST:PORT=HOST:PORT, such as kafka:9092=127.0.0.1:19092.');
    return [from, to];
  });
  return new Map([...earlier, ...entries]);
}

/** Parses a flag that may be given more than once. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

const unitMs = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Parses 90s, 5m or 1h30m into milliseconds. */
export function duration(text: string): number {
  const part = /(\d+)(ms|s|m|h|d)/g;
  if (!text || text.replace(part, '')) throw new InvalidArgumentError('Give a duration such as 90s, 5m or 1h30m.');
  return [...text.matchAll(part)].reduce((ms, [, n, unit]) => ms + Number(n) * unitMs[unit as keyof typeof unitMs], 0);
}

export const filenameFlag = (): Option =>
  new Option('-f, --filename <path>', 'a manifest file, a folder of them, or - for standard input').argParser(repeated);

export const addressFlag = (): Option =>
  new Option('--address <from=to>', 'connect to a broker at another HOST:PORT; may be repeated')
    .env('LIFELINE_ADDRESSES')
    .argParser(addresses);

export const sandboxFlag = (
  description = "with -f, use the sandbox's brokers in place of those in the files",
): Option => new Option('--sandbox', description);

export const clusterFlags = <C extends Command>(command: C): C =>
  command
    .option('--context <name>', 'the kubeconfig context to use')
    .option('--kubeconfig <path>', 'the kubeconfig file to use');

/** Adds the flags of a `Selection`. The command declares its own KIND/NAME argument. */
export function selectionFlags<C extends Command>(command: C, { brokers = true } = {}): C {
  command
    .optionsGroup('Which resources:')
    .addOption(filenameFlag())
    .option('-n, --namespace <name>', `the namespace (default: the context's, or "default" with -f)`)
    .addOption(new Option('-A, --all-namespaces', 'look in every namespace').conflicts('namespace'))
    .addOption(new Option('-l, --selector <labels>', 'select resources in the cluster by label').conflicts('filename'));
  clusterFlags(command);
  if (brokers) command.addOption(addressFlag()).addOption(sandboxFlag());
  return command.optionsGroup('Options:');
}

export interface OutputFlags {
  output?: 'json' | 'yaml' | 'wide';
}

export const outputFlag = (formats: readonly string[] = ['json', 'yaml', 'wide']): Option =>
  new Option('-o, --output <format>', 'the output format').choices(formats);
