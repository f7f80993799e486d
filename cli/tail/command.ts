import { Command, Option } from 'commander';
import { outputFlag, repeated, selectionFlags, wholeNumber, type OutputFlags, type Selection } from '../flags.ts';
import { examples } from '../help.ts';

export interface TailFlags extends Selection, OutputFlags {
  route?: string[];
  key?: string;
  last: number;
  fromBeginning?: boolean;
  follow: boolean;
}

export const tailCommand = (): Command =>
  selectionFlags(new Command('tail'))
    .summary("follow a pipeline's routes, decoded")
    .description(
      'Prints the committed records of routes, with CloudEvents and registry formats decoded. They hold personal ' +
        'data. It joins no group and writes nothing.',
    )
    .argument('[pipeline]', 'the ClientPipeline (default: the only one)')
    .option('-r, --route <name>', 'the route; may be repeated (default: all)', repeated)
    .option('--key <id>', 'only the records of this client')
    .option('--last <count>', 'how many earlier records to print first', wholeNumber, 10)
    .addOption(new Option('--from-beginning', 'print every record that Kafka still has').conflicts('last'))
    .option('--no-follow', 'stop at the end, and wait for nothing more')
    .addOption(outputFlag(['json']))
    .addHelpText(
      'after',
      examples({
        'Follow one route': 'lifeline tail clients --route business',
        "One client's history, as a line of JSON each":
          'lifeline tail --key 101012 --from-beginning --no-follow -o json',
      }),
    )
    .action(async (name: string | undefined, flags: TailFlags) => (await import('./tail.ts')).tail(name, flags));
