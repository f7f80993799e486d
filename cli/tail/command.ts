import { Option } from 'commander';
import { CliCommand } from '../cli-command.ts';
import { outputFlag, repeated, selectionFlags, wholeNumber } from '../flags.ts';

export const tailCommand = (): CliCommand =>
  selectionFlags(new CliCommand('tail'))
    .summary("print and follow the decoded records of a pipeline's routes")
    .description(
      "Prints the committed records of a pipeline's routes, and decodes CloudEvents and registry formats. The " +
        'records may contain personal data. The command joins no consumer group and writes nothing.',
    )
    .argument('[pipeline]', 'KIND/NAME or a name (default: the only pipeline)')
    .option('-r, --route <name>', 'show only this route; may be repeated (default: all)', repeated)
    .option('--key <key>', 'show only the records with this key')
    .option('--last <count>', 'how many earlier records to print first', wholeNumber, 10)
    .addOption(new Option('--from-beginning', 'print every record that Kafka still has').conflicts('last'))
    .option('--no-follow', 'exit at the end of the topics, and do not wait for new records')
    .addOption(outputFlag(['json']))
    .examples({
      'Follow one route': 'lifeline tail clients --route business',
      "Print one key's history as JSON lines": 'lifeline tail --key 101012 --from-beginning --no-follow -o json',
    })
    .lazyAction(async () => (await import('./tail.ts')).tail);
