import { InvalidArgumentError, Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import {
  addressFlag,
  clusterFlags,
  duration,
  filenameFlag,
  outputFlag,
  repeated,
  sandboxFlag,
  wholeNumber,
} from '../flags.ts';

function count(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError('Give at least 1.');
  return Number(text);
}

export const diffCommand = (): CliCommand =>
  clusterFlags(
    new CliCommand('diff')
      .optionsGroup('Which resources:')
      .addOption(filenameFlag().makeOptionMandatory())
      .option('--against <path>', 'take the live spec from these manifests, not the cluster; may be repeated', repeated)
      .option('-n, --namespace <name>', `the namespace (default: the context's, or "default" with --against)`),
  )
    .addOption(addressFlag())
    .addOption(sandboxFlag("with --against, use the sandbox's brokers in place of those in the files"))
    .optionsGroup('Options:')
    .summary('show what a new spec would change, on recent input')
    .description(
      "Runs a pipeline's recent input through its live spec and through the new one in -f, with the real tables, and " +
        'sums up what would change. It writes nothing. As with kubectl diff, the exit code is 0 if nothing would ' +
        'change, 1 if something would, and 2 after an error.',
    )
    .argument('[pipeline...]', 'KIND/NAME, a kind or a name (default: every pipeline in -f)')
    .option('--last <count>', 'compare this many of the newest input records', count, 1000)
    .addOption(
      new Option('--since <duration>', 'compare every input record of this period')
        .argParser(duration)
        .conflicts('last'),
    )
    .option('--values', "show the examples' old and new values, which may be personal data")
    .addOption(outputFlag(['json', 'yaml']))
    .examples({
      'See what an edit would change in the cluster': 'lifeline diff -f claims/',
      'Compare two files on the last hour, with values':
        'lifeline diff -f new.yaml --against flow.yaml --since 1h --values',
    })
    .lazyAction(async () => (await import('./diff.ts')).diff);
